#include <vms/time/step_control.h>

#include <algorithm>
#include <cmath>

namespace vms
{
  namespace
  {
    /// How much of its swing the forcing may change by in an adapted step. The first gives a sine a
    /// hundred steps a period, at which BDF2 errs by about 0.1%. A user who sets Largest step has
    /// judged the accuracy, and is overruled only below thirty.
    constexpr double usual_forcing_change = 0.03, most_forcing_change = 0.1;

    /// No step resolves a jump in the forcing, so the step stops shrinking at this share of
    /// Time/Step.
    constexpr double least_step_share = 0.02;

    /// What one step may add to the error, as a share of the solution. Nothing damps the errors of
    /// a free swing, so that gets over 200 steps a period.
    constexpr double allowed_error = 4e-6;

    /// The first step, times the fastest known rate. It stays above this share of Time/Step.
    constexpr double first_angle = 0.02, least_first_share = 1e-3;

    /// The solution depends on the step through tau, by about the mesh's own error. So a step need
    /// not, and cannot, be more exact than this share of that.
    constexpr double share_of_mesh_error = 0.05;

    /// A shorter step would jolt the pressure.
    constexpr double fastest_shrinking = 0.7;

    const char *const error_bound_name = "step_control.error_bound";

    double allowed_forcing_change(const TimeParameters &time)
    {
      return time.has_own_largest_step ? most_forcing_change : usual_forcing_change;
    }

    /// BDF2's error in one step of a sine, which turns by this angle in it.
    double error_of_sine(const double angle)
    {
      return angle * angle * angle / 3;
    }

    /// A step is repeated if its Courant number is this many times the wanted one.
    constexpr double allowed_overshoot = 1.5;

    /// A step that fails at a thousandth of its size has another fault.
    constexpr unsigned int most_step_halvings = 10;
  } // namespace

  StepControl::StepControl(const TimeParameters &time, const double output_period, FlowState &state)
    : time(time)
    , period(output_period)
    , state(state)
  {
    // The anchor moves only if the step has changed since the state was saved.
    std::vector<double> &anchor = state.numbers.try_emplace("step_control.anchor", 2).first->second;
    if (state.time != anchor[1] + (state.step - anchor[0]) * time.step)
      anchor = {double(state.step), state.time};
    anchor_step = anchor[0];
    anchor_time = anchor[1];
  }

  double StepControl::least_step(const TimeParameters &time)
  {
    return time.is_adaptive() ? std::min(least_step_share * time.step, time.largest_step) :
                                time.step;
  }

  bool StepControl::is_finished() const
  {
    if (time.is_adaptive())
      return state.time >= time.end * (1 - 1e-12);
    return state.step - anchor_step >= std::round((time.end - anchor_time) / time.step);
  }

  StepControl::Step StepControl::next(const StepReport &present,
                                      const std::function<double(double)> &forcing_change) const
  {
    if (!time.is_adaptive())
      return {time.step, anchor_time + (state.step + 1 - anchor_step) * time.step};

    // The first steps cannot tell their error, so they go by the rates that are known.
    const double first = std::clamp(first_angle / (present.own_rate + 1e-300),
                                    least_first_share * time.step, time.step);
    const double grown = state.steps.empty() ? first : time.growth * state.steps[0];

    // Buoyancy is extrapolated, and stable up to about one radian of its swing in a step.
    double size =
      std::min({grown, time.largest_step, time.courant / (present.crossing_rate + 1e-300),
                1 / (present.buoyancy_rate + 1e-300)});
    if (const auto bound = state.numbers.find(error_bound_name); bound != state.numbers.end())
      size = std::min(size, std::max(bound->second[0], least_step_share * first));
    const double allowed = allowed_forcing_change(time);
    // In small decrements, because a shorter step also looks less far ahead.
    constexpr double decrement = 0.9;
    while (decrement * size > least_step(time) && forcing_change(size) > allowed)
      size *= decrement;
    return towards_next_stop(size);
  }

  void StepControl::note_error(const StepReport &report)
  {
    if (!time.is_adaptive())
      state.numbers.erase(error_bound_name);
    if (!time.is_adaptive() || report.changes[0].order < 3)
      return;

    // The other bounds have accepted some error already: that of following the forcing, and that
    // of carrying a wave past the nodes, which may be as short as 25 of them.
    const double of_forcing =
      report.is_forced ? 1.5 * error_of_sine(2 * allowed_forcing_change(time)) : 0;
    const double courant = std::min(1., report.dt * report.crossing_rate);
    const double of_convection = error_of_sine(2 * M_PI / 25 * courant);
    const double of_mesh =
      share_of_mesh_error * report.mesh_error / (report.changes[0].size + 1e-300);
    double excess = 0;
    for (const Change &change : report.changes)
    {
      // With this, a swing keeps its scale as it passes through zero.
      const double scale = std::hypot(change.size, change.differences[0] /
                                                     std::cbrt(3 * (allowed_error + of_forcing)));
      // What is carried feels the mesh's error only as far as it is carried.
      const double of_flow =
        of_convection + (&change == report.changes.data() ? 1 : courant) * of_mesh;
      const double allowed =
        (allowed_error + of_forcing + (change.is_carried ? of_flow : 0)) * scale + 2 * change.noise;
      if (change.order == 3 && allowed > 0)
        excess = std::max(excess, change.differences[2] / 3 / allowed);
    }
    state.number(error_bound_name) =
      report.dt * std::clamp(1 / std::cbrt(excess + 1e-300), fastest_shrinking, 1e3);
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
    if (!time.is_adaptive() || n_failures > most_step_halvings)
      return std::nullopt;
    return towards_next_stop(failed.size / 2);
  }

  std::optional<StepControl::Step> StepControl::after_success(const Step &taken,
                                                              const double crossing_rate) const
  {
    if (!time.is_adaptive() || taken.size * crossing_rate <= allowed_overshoot * time.courant)
      return std::nullopt;
    return towards_next_stop(time.courant / crossing_rate);
  }
} // namespace vms
