#pragma once

#include <vms/output/csv.h>
#include <vms/output/summary.h>
#include <vms/time/time_stepper.h>

namespace vms
{
  /// The run, as an output sees it. The equations are those of the last step.
  template <int dim>
  struct Flow
  {
    const Space<dim> &space() const { return equations.space; }
    MPI_Comm comm() const { return equations.space.mesh.comm; }
    Path file(const std::string &name) const { return parameters.output.directory.value / name; }

    /// The first columns of a row of a StepTable.
    Row row() const { return Row().add("step", state.step).add("time", state.time); }

    const Parameters &parameters;
    const Equations<dim> &equations;
    FlowState &state;
  };

  /// One output on one mesh. Its constructor checks its entries and touches no file. All functions
  /// are collective.
  class Postprocessor
  {
  public:
    virtual ~Postprocessor() = default;

    virtual void after_step(const StepReport & /*report*/, Summary & /*summary*/) {}
    virtual void at_end(Summary & /*summary*/) {}
  };

  using Output = std::unique_ptr<Postprocessor>;

  template <int dim>
  Output make_history(const Flow<dim> &flow);
  template <int dim>
  Output make_probes(const Flow<dim> &flow);
  template <int dim>
  Output make_forces(const Flow<dim> &flow);
  template <int dim>
  Output make_averages(const Flow<dim> &flow);
  template <int dim>
  Output make_lines(const Flow<dim> &flow);
  template <int dim>
  Output make_surfaces(const Flow<dim> &flow);

  /// Those that the parameters ask for.
  template <int dim>
  std::vector<Output> make_outputs(const Flow<dim> &flow)
  {
    const OutputParameters &wanted = flow.parameters.output;
    std::vector<Output> outputs;
    outputs.push_back(make_history(flow));
    if (!wanted.probes.value.empty())
      outputs.push_back(make_probes(flow));
    if (!wanted.forces.empty())
      outputs.push_back(make_forces(flow));
    if (wanted.average_from && !flow.parameters.time.steady)
      outputs.push_back(make_averages(flow));
    if (!wanted.lines.value.empty())
      outputs.push_back(make_lines(flow));
    if (!wanted.surfaces.empty())
      outputs.push_back(make_surfaces(flow));
    return outputs;
  }

  /// Adds the solution to the ParaView series, unless it is there. The fine scales need the
  /// equations of the step that gave it.
  template <int dim>
  void write_fields(const Flow<dim> &flow, bool with_fine_scales);
} // namespace vms
