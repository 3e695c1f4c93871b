#pragma once

#include <vms/state/flow_state.h>
#include <vms/time/step_report.h>
#include <vms/time/time_parameters.h>

#include <functional>
#include <optional>

namespace vms
{
  /// Chooses the size of each step: ask next(), attempt that step, and ask after_success() or
  /// after_failure() whether to try another size instead.
  ///
  /// tau holds the step, so a sudden short one would jolt the pressure. Therefore a fixed step
  /// never changes, and an adapted one spreads the way to a stop evenly.
  class StepControl
  {
  public:
    struct Step
    {
      double size, end;
    };

    /// Adapted steps land on the multiples of @p output_period, unless that is zero.
    StepControl(const TimeParameters &time, double output_period, FlowState &state);

    bool is_finished() const;

    /// @p present has the rates of the present solution.
    /// @p forcing_change is ForcingInTime::relative_change() for a step of a given size from now.
    Step next(const StepReport &present, const std::function<double(double)> &forcing_change) const;

    /// What to try instead of a step that failed, if anything.
    std::optional<Step> after_failure(const Step &failed, unsigned int n_failures) const;

    /// What to try instead of a step that overshot the Courant number by much, if it did.
    std::optional<Step> after_success(const Step &taken, double crossing_rate) const;

    /// Bounds the next step by the error of the one that has just been accepted.
    void note_error(const StepReport &report);

    /// The least step that the forcing or the error can ask for.
    static double least_step(const TimeParameters &time);

  private:
    Step towards_next_stop(double wanted) const;

    const TimeParameters &time;
    double period;
    FlowState &state;

    /// Fixed steps count from here, so that rounding errors do not add up in the time.
    double anchor_step = 0, anchor_time = 0;
  };
} // namespace vms
