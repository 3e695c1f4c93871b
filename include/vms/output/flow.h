#pragma once

#include <vms/assembly/equations.h>
#include <vms/base/mpi.h>
#include <vms/output/csv.h>
#include <vms/scalars/scalar.h>
#include <vms/state/flow_state.h>
#include <vms/time/time_parameters.h>

namespace vms
{
  /// The run, as an output sees it. The equations are those of the last step.
  template <int dim>
  class Flow
  {
  public:
    Flow(const Equations<dim> &equations, const Scalars<dim> &scalars, FlowState &state,
         const TimeParameters &time, Path directory);

    const Space<dim> &space() const { return equations.space; }
    double density() const { return equations.step.density; }
    MPI_Comm comm() const { return equations.space.mesh.comm; }
    Path file(const std::string &name) const { return directory / name; }

    /// The first columns of a row of a StepTable.
    Row row() const { return Row().add("step", state.step).add("time", state.time); }

    /// The velocity and the full pressure, in the user's units. What goes back into the equations
    /// is state.solution(), whose pressure lacks the reference and the density.
    const Vector &solution() const;

    ReferencePressure<dim> reference_pressure() const;

    /// This rank's cell terms at the last solution. At a boundary's nodes they leave its reaction.
    const Vector &cell_residual() const;

    /// A scalar's values at the nodes. Its own T may be that of a step that failed.
    const Vector &values_of(const Scalar<dim> &scalar) const
    {
      return state.fields.at(scalar.parameters.level_name(0)).values;
    }

    /// Says that the state has changed since solution() or cell_residual() was last called.
    void refresh() { is_current = has_residual = false; }

    const Equations<dim> &equations;
    const Scalars<dim> &scalars;
    FlowState &state;
    const TimeParameters &time;

  private:
    Path directory;
    mutable Vector full_solution, residual;
    mutable bool is_current = false, has_residual = false;
  };

  /// Over the volume. Collective.
  template <int dim>
  std::pair<Tensor<1, dim>, double> mean_velocity_and_rms_speed(const Space<dim> &space,
                                                                const Vector &x)
  {
    Tensor<1, dim> mean;
    for (unsigned int d = 0; d < dim; ++d)
      mean[d] = space.mean(x, d);
    double squared = 0;
    for (std::size_t node = 0; node < space.nodes.halo.n_owned; ++node)
      squared += space.mass[node] * Layout<dim>::velocity(x, node).norm_square();
    return {mean, std::sqrt(mpi::sum(squared, space.mesh.comm) / space.volume)};
  }
} // namespace vms
