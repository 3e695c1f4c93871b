#include <vms/time/step_control.h>

#include <algorithm>
#include <cmath>

namespace vms
{
  StepControl::StepControl(const Parameters &parameters, FlowState &state)
    : time(parameters.time)
    , period(parameters.output.field_period)
    , state(state)
  {
    if (state.time != state.anchor_time + (state.step - state.anchor_step) * time.step)
    {
      state.anchor_step = state.step;
      state.anchor_time = state.time;
    }
  }

  bool StepControl::is_finished() const
  {
    if (time.courant > 0)
      return state.time >= time.end * (1 - 1e-12);
    return state.step - state.anchor_step >= std::round((time.end - state.anchor_time) / time.step);
  }

  StepControl::Step StepControl::next(const double crossing_rate) const
  {
    if (time.courant == 0)
      return {time.step, state.anchor_time + (state.step + 1 - state.anchor_step) * time.step};
    const double grown = state.steps.empty() ? time.step : time.growth * state.steps[0];
    return towards_next_stop(
      std::min({grown, time.largest_step, time.courant / (crossing_rate + 1e-300)}));
  }

  StepControl::Step StepControl::towards_next_stop(const double wanted) const
  {
    double stop = time.end;
    if (period > 0)
    {
      // An output time just before the end gives way to it.
      const double output = (std::floor(state.time / period + 1e-9) + 1) * period;
      if (output < time.end - 0.5 * std::min(wanted, period))
        stop = output;
    }
    const double n_steps = std::max(1., std::ceil((stop - state.time) / wanted - 1e-9));
    const double size = (stop - state.time) / n_steps;
    return {size, n_steps == 1 ? stop : state.time + size};
  }

  std::optional<StepControl::Step> StepControl::after_failure(const Step &failed,
                                                              const unsigned int n_failures) const
  {
    if (time.courant == 0 || n_failures > 10)
      return std::nullopt;
    return towards_next_stop(failed.size / 2);
  }

  std::optional<StepControl::Step> StepControl::after_success(const Step &taken,
                                                              const double crossing_rate) const
  {
    if (time.courant == 0 || taken.size * crossing_rate <= 1.5 * time.courant)
      return std::nullopt;
    return towards_next_stop(time.courant / crossing_rate);
  }

  bool StepControl::is_at_output_time() const
  {
    if (period == 0 || state.steps.empty())
      return false;
    // A fixed step may miss the time: then the nearest step counts.
    const double dt = state.steps[0], slack = time.courant > 0 ? 1e-6 * dt : 0.5 * dt;
    return std::floor((state.time + slack) / period) >
           std::floor((state.time - dt + slack) / period);
  }
} // namespace vms
