#pragma once

#include <vms/adaptivity/refinement_parameters.h>
#include <vms/checkpoint/checkpoint.h>
#include <vms/output/outputs.h>
#include <vms/time/initial_state.h>
#include <vms/time/time_stepper.h>

namespace vms
{
  /// All input of a run, as each feature has read and checked its own part. Everything is read at
  /// once, so that a slip shows before a large mesh has been built.
  struct Parameters
  {
    explicit Parameters(const Settings &settings);

    unsigned int dim;
    MeshParameters mesh;
    TimeParameters time;
    EquationParameters equations;
    std::vector<ScalarParameters> scalars;
    InitialParameters initial;
    std::optional<Given<double>> bulk_velocity;
    SolverParameters solver;
    bool starts_coarse;
    RefinementParameters refinement;
    CheckpointParameters checkpoints;
    OutputSetups outputs;
    Given<Path> directory;
    int progress_interval;
    double wall_time_limit;
    double landing_period; ///< Adapted steps land on its multiples.

    std::shared_ptr<const TableUses> table_uses;
    std::string as_prm; ///< Every value, as a file that repeats the run.
  };
} // namespace vms
