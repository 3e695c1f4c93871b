#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/time/steady_detector.h>

namespace vms
{
  namespace
  {
    /// Whether it has far to go, however slowly it goes. The slowing of its rate tells how far.
    bool is_only_slow(const Change &change, const double n_steps)
    {
      constexpr double large_share = 0.05;
      const double first = change.differences[0], second = change.differences[1];
      const double far = large_share * change.greatest_size + 10 * change.noise;
      // A faster transient may hide the slowing, but not that it has come this far at this rate.
      return first * n_steps > 2 * far ||
             (change.order > 1 && first * first > far * (second + 1e-14 * change.size));
    }
  } // namespace

  template <int dim>
  bool SteadyDetector<dim>::has_settled(const FlowState &state, const std::vector<Change> &changes)
  {
    if (time.steady_tolerance.value == 0 || state.time < next_change)
      return false;
    // It takes three steps to tell the slow from the steady.
    for (const Change &change : changes)
      if (change.largest_rate >= time.steady_tolerance.value ||
          (state.step < 3 && change.largest_rate > 0))
        return false;

    const double dt = state.steps[0];
    if (const auto change_time = forcing.next_change(state.time, dt, time.end))
    {
      next_change = *change_time;
      return false;
    }

    for (const Change &change : changes)
      if (is_only_slow(change, state.time / dt))
        warn(time.steady_tolerance.origin + ": is met at t = " + to_text(state.time) + ", but " +
               change.name + " is still changing fast for its size of " + to_text(change.size, 3) +
               ". The tolerance is a rate of change, in the run's own units: lower it.",
             "only slow");
    return true;
  }

  template <int dim>
  void SteadyDetector<dim>::warn_if_awaited(const FlowState &state) const
  {
    if (time.steady_tolerance.value > 0)
      warn(time.steady_tolerance.origin +
           ": is not met by Time/End, at t = " + to_text(state.time) +
           ", so this is no steady state yet. Raise Time/End, and go on with --resume.");
  }

  template class SteadyDetector<2>;
  template class SteadyDetector<3>;
} // namespace vms
