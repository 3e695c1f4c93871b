#pragma once

#include <vms/run/discretisation.h>
#include <vms/run/output_directory.h>
#include <vms/run/progress.h>

namespace vms
{
  /// All that a run leaves behind: its lines in the log, the outputs' files, checkpoints and
  /// summary.json. The Simulation tells it what has happened, and it writes these in an order that
  /// is safe if the run dies at any moment. All functions are collective.
  template <int dim>
  class RunRecord
  {
  public:
    /// Takes hold of the output directory. A new run sets earlier results aside, and one that is
    /// @p resumed_from a checkpoint cuts them back to it. @p clock has run since the start.
    RunRecord(const Parameters &parameters, FlowState &state, const Space<dim> &space,
              const CheckpointFile *resumed_from, const Stopwatch &clock, std::ostream &log);

    void after_step(Discretisation<dim> &discretisation, const StepReport &report);

    /// Whether Output/Checkpoint interval asks for one after so many steps or iterations.
    bool is_checkpoint_due(unsigned int count) const;

    void write_checkpoint(const Space<dim> &space);

    /// Ends a run that is complete, or was @p stopped_by something.
    void finish(Discretisation<dim> &discretisation, const std::string &stopped_by);

    /// Keeps what it can of a failed run, and returns the error to raise. The last good step may be
    /// close to the fault, so it becomes no checkpoint.
    Error fail(std::optional<Discretisation<dim>> &discretisation, const Error &error);

    Progress progress;

  private:
    void write_results(Discretisation<dim> &discretisation, const std::string &status);
    void note_size(const Space<dim> &space);
    void write_summary(const std::string &status);

    const Parameters &parameters;
    FlowState &state;
    const Stopwatch &clock;
    std::ostream &log;
    MPI_Comm comm;
    OutputDirectory directory;
    Summary summary;
    std::optional<unsigned int>
      saved_step; ///< Of the newest checkpoint, if that holds a whole step.
  };
} // namespace vms
