#include <vms/output/flow.h>
#include <vms/time/time_stepper.h>

namespace vms
{
  template <int dim>
  Flow<dim>::Flow(const Equations<dim> &equations, const Scalars<dim> &scalars, FlowState &state,
                  const TimeParameters &time, Path directory)
    : equations(equations)
    , scalars(scalars)
    , state(state)
    , time(time)
    , directory(std::move(directory))
  {
  }

  template <int dim>
  ReferencePressure<dim> Flow<dim>::reference_pressure() const
  {
    // That of the equations may belong to a step that failed.
    ReferencePressure<dim> reference = equations.pressure_level.reference;
    reference.set_from_numbers(state.numbers.at(reference_pressure_name));
    return reference;
  }

  template <int dim>
  const Vector &Flow<dim>::solution() const
  {
    const std::vector<double> &reference = state.numbers.at(reference_pressure_name);
    if (density() == 1 && equations.step.scheme.coriolis_rate == 0 &&
        std::all_of(reference.begin(), reference.end(),
                    [](const double number) { return number == 0; }))
      return state.solution();
    if (!std::exchange(is_current, true))
    {
      full_solution = state.solution();
      equations.pressure_level.add(reference_pressure(), full_solution);
      for (std::size_t node = 0; node < space().mass.size(); ++node)
        Layout<dim>::pressure(full_solution, node) *= density();
    }
    return full_solution;
  }

  template <int dim>
  const Vector &Flow<dim>::cell_residual() const
  {
    if (!std::exchange(has_residual, true))
    {
      residual.assign(state.solution().size(), 0);
      equations.cell_terms->add_residual(state.solution(), residual);
      equations.boundary_terms.add_left_by_cells(state.solution(), residual);
    }
    return residual;
  }

  template class Flow<2>;
  template class Flow<3>;
} // namespace vms
