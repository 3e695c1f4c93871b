#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/time/steady_detector.h>

namespace vms
{
  template <int dim>
  SteadyDetector<dim>::SteadyDetector(const TimeParameters &time, const Space<dim> &space,
                                      const ForcingInTime<dim> &forcing,
                                      const Scalars<dim> &scalars)
    : time(time)
    , space(space)
    , forcing(forcing)
    , scalars(scalars)
  {
  }

  template <int dim>
  bool SteadyDetector<dim>::has_settled(const FlowState &state)
  {
    if (time.steady_tolerance.value == 0 || state.time < next_change)
      return false;

    std::array<double, 3> largest{};
    auto &[change, speed, speed_before] = largest;
    for (std::size_t i = 0; i < space.nodes.n_owned_unknowns(); ++i)
      if (Layout<dim>::is_velocity(i))
      {
        change = std::max(change, std::abs(state.levels[0][i] - state.levels[1][i]));
        speed = std::max(speed, std::abs(state.levels[0][i]));
        speed_before = std::max(speed_before, std::abs(state.levels[1][i]));
      }
    mpi::reduce_each(largest, MPI_MAX, space.mesh.comm);
    const double dt = state.steps[0], rate = change / dt;
    if (rate >= time.steady_tolerance.value)
      return false;

    for (const Scalar<dim> &scalar : scalars)
    {
      Vector difference = scalar.T;
      combine(difference.data(), 1, {-1},
              {state.fields.at(scalar.parameters.level_name(1)).values.data()}, difference.size());
      if (const auto [fall, rise] = scalar.extremes(difference);
          std::max(-fall, rise) / dt >= time.steady_tolerance.value)
        return false;
    }
    if (const auto change_time = forcing.next_change(state.time, dt, time.end))
    {
      next_change = *change_time;
      return false;
    }

    // A flow that has come this far at about its present rate is only slow, not steady.
    constexpr double large_share = 0.1;
    if (speed >= speed_before && rate * state.time > large_share * speed)
      warn(time.steady_tolerance.origin + ": is met at t = " + to_text(state.time) +
           ", but the flow is still changing fast for its speed of " + to_text(speed, 3) +
           ". The tolerance is an acceleration, in the run's own units: lower it.");
    return true;
  }

  template class SteadyDetector<2>;
  template class SteadyDetector<3>;
} // namespace vms
