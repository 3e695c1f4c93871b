#pragma once

#include <vms/state/flow_state.h>
#include <vms/time/forcing_in_time.h>
#include <vms/time/time_parameters.h>

namespace vms
{
  /// Says when a marching run has settled, by Time/Steady tolerance. Ask after each step.
  template <int dim>
  class SteadyDetector
  {
  public:
    SteadyDetector(const TimeParameters &time, const Space<dim> &space,
                   const ForcingInTime<dim> &forcing, const Scalars<dim> &scalars);

    /// Collective.
    bool has_settled(const FlowState &state);

  private:
    const TimeParameters &time;
    const Space<dim> &space;
    const ForcingInTime<dim> &forcing;
    const Scalars<dim> &scalars;
    double next_change = 0; ///< Of the forcing, as last found. Nothing settles before it.
  };
} // namespace vms
