#pragma once

#include <vms/state/flow_state.h>
#include <vms/time/forcing_in_time.h>
#include <vms/time/step_report.h>
#include <vms/time/time_parameters.h>

namespace vms
{
  /// Says when a marching run has settled, by Time/Steady tolerance. Ask after each step.
  template <int dim>
  class SteadyDetector
  {
  public:
    SteadyDetector(const TimeParameters &time, const ForcingInTime<dim> &forcing)
      : time(time)
      , forcing(forcing)
    {
    }

    /// Collective.
    bool has_settled(const FlowState &state, const std::vector<Change> &changes);

    /// For a run that has come to its end before that.
    void warn_if_awaited(const FlowState &state) const;

  private:
    const TimeParameters &time;
    const ForcingInTime<dim> &forcing;
    double next_change = 0; ///< Of the forcing, as last found. Nothing settles before it.
  };
} // namespace vms
