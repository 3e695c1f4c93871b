#pragma once

#include <vms/parameters/parameters.h>
#include <vms/state/flow_state.h>

namespace vms
{
  /// Chooses the steps. tau holds the step, so a sudden short one would jolt the pressure: a fixed
  /// step never changes, and an adapted one spreads the way to a stop evenly.
  class StepControl
  {
  public:
    struct Step
    {
      double size, end;
    };

    /// Moves the state's anchor if the fixed step has changed since it was saved.
    StepControl(const Parameters &parameters, FlowState &state);

    bool is_finished() const;

    /// @p crossing_rate is the Courant number over the step, for the present solution.
    Step next(double crossing_rate) const;

    /// What to try instead of a step that failed, if anything.
    std::optional<Step> after_failure(const Step &failed, unsigned int n_failures) const;

    /// What to try instead of a step that overshot the Courant number by much, if it did.
    std::optional<Step> after_success(const Step &taken, double crossing_rate) const;

    /// Whether the last step reached a multiple of Output/Field period.
    bool is_at_output_time() const;

  private:
    Step towards_next_stop(double wanted) const;

    const TimeParameters &time;
    double period;
    const FlowState &state;
  };
} // namespace vms
