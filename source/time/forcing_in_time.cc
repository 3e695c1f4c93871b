#include <vms/base/hash.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/time/forcing_in_time.h>
#include <vms/time/step_control.h>

namespace vms
{
  namespace
  {
    /// Multiples of this, less their whole parts, spread evenly and fall in step with no period.
    constexpr double golden_ratio = 0.6180339887498949;

    /// Both ends, and @p n times between them.
    std::vector<double> scattered_times(const double from, const double to, const unsigned int n)
    {
      std::vector<double> times = {from, to};
      for (unsigned int k = 1; k <= n; ++k)
        times.push_back(from + (to - from) * std::fmod(k * golden_ratio, 1));
      return times;
    }

    /// Enough to meet any swing that lasts for a fair part of a run.
    constexpr unsigned int samples_of_a_run = 256;
  } // namespace

  template <int dim>
  ForcingInTime<dim>::ForcingInTime(const Equations<dim> &equations, const Scalars<dim> &scalars)
    : comm(equations.space.mesh.comm)
  {
    const Space<dim> &space = equations.space;
    const auto add_in_volume = [&](const Function &function)
    {
      if (function.depends_on_time())
        add(function,
            {space.node_points.begin(), space.node_points.begin() + space.nodes.halo.n_owned},
            space.mesh);
    };
    const auto add_on_patch = [&](const Function &function, const unsigned int patch)
    {
      if (!function.depends_on_time())
        return;
      std::vector<Point<dim>> points;
      for (const auto &face : equations.faces)
        for (std::size_t q = 0; q < face.points.size() && face.patch == patch; ++q)
          points.push_back(face.points[q].x);
      add(function, points, space.mesh);
    };

    add_in_volume(equations.body_force);
    add_in_volume(equations.viscosity.function);
    for (unsigned int patch = 0; patch < equations.conditions.size(); ++patch)
      if (equations.conditions.has_condition(patch))
        add_on_patch(equations.conditions[patch].value, patch);
    for (const Scalar<dim> &scalar : scalars)
    {
      add_in_volume(scalar.parameters.source);
      add_in_volume(scalar.parameters.buoyancy);
      for (unsigned int patch = 0; patch < equations.conditions.size(); ++patch)
        if (const ScalarCondition *condition = scalar.equation.boundaries.condition(patch))
        {
          add_on_patch(condition->value, patch);
          add_on_patch(condition->coefficient, patch);
        }
    }
  }

  template <int dim>
  void ForcingInTime<dim>::add(const Function &function, const std::vector<Point<dim>> &points,
                               const Mesh<dim> &mesh)
  {
    SampledFunction &sampled = functions.emplace_back(SampledFunction{&function, {}});
    if (!function.depends_on_space())
    {
      sampled.points = {mesh.lower};
      return;
    }
    // Few enough to cost little beside a step.
    constexpr double wanted_points = 400;
    const double share = wanted_points / mpi::sum(double(points.size()), comm);
    for (const Point<dim> &x : points)
      if (as_fraction(hash_of_position(x, mesh.lower, mesh.upper)) < share)
        sampled.points.push_back(x);
  }

  template <int dim>
  std::vector<double> ForcingInTime<dim>::SampledFunction::values(const double t) const
  {
    std::vector<double> result;
    result.reserve(dim * points.size());
    for (const Point<dim> &x : points)
      std::copy_n(function->preview(x.begin_raw(), dim, t).begin(), dim,
                  std::back_inserter(result));
    return result;
  }

  template <int dim>
  double ForcingInTime<dim>::SampledFunction::swing(const std::vector<double> &times,
                                                    MPI_Comm comm) const
  {
    std::vector<double> lowest(dim * points.size(), HUGE_VAL), highest(lowest.size(), -HUGE_VAL);
    for (const double t : times)
    {
      const auto now = values(t);
      // A value that is not finite is for the step to report, when it gets there.
      for (std::size_t i = 0; i < now.size(); ++i)
        if (std::isfinite(now[i]))
        {
          lowest[i] = std::min(lowest[i], now[i]);
          highest[i] = std::max(highest[i], now[i]);
        }
    }
    double most = 0;
    for (std::size_t i = 0; i < lowest.size(); ++i)
      if (highest[i] - lowest[i] > 1e-12 * std::abs(highest[i]))
        most = std::max(most, highest[i] - lowest[i]);
    return mpi::max(most, comm);
  }

  template <int dim>
  void ForcingInTime<dim>::warn_if_not_followed(const TimeParameters &time, const double t) const
  {
    for (const SampledFunction &sampled : functions)
      if (time.is_steady)
        warn(sampled.function->origin + ": uses t, but a steady solve takes its value at t = " +
             to_text(t) + ". Remove t, or set Time/Steady = false.");
      else if (is_unresolved(sampled, t, StepControl::least_step(time), time.end))
        warn(sampled.function->origin + ": swings back and forth within a few steps, so the flow "
                                        "cannot follow it. Lower Time/Step.");
  }

  template <int dim>
  double ForcingInTime<dim>::relative_change(const double t, const double dt,
                                             const double shortest) const
  {
    constexpr double steps_each_way = 50;
    constexpr unsigned int samples_about_it = 19;
    const auto samples_of_step = [&](const SampledFunction &sampled)
    {
      return unsigned(
        std::clamp(2 * dt / shortest, 3., sampled.function->depends_on_space() ? 12. : 1000.));
    };
    double largest = 0;
    for (const SampledFunction &sampled : functions)
      if (const double change =
            sampled.swing(scattered_times(t, t + dt, samples_of_step(sampled)), comm);
          change > 0)
      {
        const auto about = scattered_times(std::max(0., t - steps_each_way * dt),
                                           t + steps_each_way * dt, samples_about_it);
        largest = std::max(largest, change / std::max(change, sampled.swing(about, comm)));
      }
    return largest;
  }

  template <int dim>
  bool ForcingInTime<dim>::is_unresolved(const SampledFunction &sampled, const double t,
                                         const double dt, const double end) const
  {
    // Within four steps, a sine of seven or eight steps a period comes back by this share of its
    // swing. A pulse that is shorter than them comes back by all of it, and a jump or a ramp not at
    // all.
    constexpr double window_steps = 4, large_return = 0.55;
    if (end - t < 2 * dt)
      return false;
    const double window = std::min(window_steps * dt, end - t), span = end - t - window;

    // Windows start two steps apart, or in a long run as close as this many evaluations allow.
    constexpr double most_evaluations = 3e5, least_samples = 10, most_samples = 400;
    const double n_times =
      most_evaluations / std::max(1., sampled.function->depends_on_space() ?
                                        mpi::sum(double(sampled.points.size()), comm) :
                                        1);
    const double n_windows =
      std::ceil(std::clamp(2 * span / window, 1., std::max(1., n_times / least_samples)));
    const auto n_samples = unsigned(std::clamp(n_times / n_windows, least_samples, most_samples));

    double largest_return = 0,
           swing = sampled.swing(scattered_times(t, end, samples_of_a_run), comm);
    for (unsigned int k = 0; k <= n_windows; ++k)
    {
      // Unevenly, or all windows might begin at the same phase of a swing.
      const double start =
        t + span * std::min(1., (k + std::fmod(k * golden_ratio, 1)) / n_windows);
      const auto first = sampled.values(start), last = sampled.values(start + window);
      for (const double time : scattered_times(start, start + window, n_samples))
      {
        const auto between = sampled.values(time);
        for (std::size_t i = 0; i < between.size(); ++i)
          if (const double beyond = std::max(between[i] - std::max(first[i], last[i]),
                                             std::min(first[i], last[i]) - between[i]);
              std::isfinite(beyond) && beyond > 1e-12 * std::abs(between[i]))
            largest_return = std::max(largest_return, beyond);
      }
    }
    return mpi::max(largest_return, comm) > large_return * swing;
  }

  template <int dim>
  bool ForcingInTime<dim>::changes_within(const double t, const double dt) const
  {
    return std::any_of(functions.begin(), functions.end(),
                       [&](const SampledFunction &sampled) {
                         return sampled.swing({t, t + dt}, comm) > 0;
                       });
  }

  template <int dim>
  std::optional<double> ForcingInTime<dim>::next_change(const double t, const double dt,
                                                        const double end) const
  {
    // What is left of a decaying transient counts as nothing below this share of its swing.
    constexpr double negligible_share = 1e-6;
    // Every step is looked at for a thousand steps, and then ever fewer, for End may be very far
    // off.
    constexpr double spacing_growth = 1e-3;
    double first_change = HUGE_VAL;
    for (const SampledFunction &sampled : functions)
    {
      const double negligible =
        negligible_share * sampled.swing(scattered_times(0, t, samples_of_a_run), comm);
      const auto now = sampled.values(t);
      for (double later = t; later < std::min(end, first_change);)
      {
        later = std::min(end, later + std::max(dt, spacing_growth * (later - t)));
        const auto then = sampled.values(later);
        for (std::size_t i = 0; i < now.size(); ++i)
          if (!(std::abs(then[i] - now[i]) <= negligible + 1e-12 * std::abs(now[i])))
            first_change = later;
      }
    }
    first_change = mpi::min(first_change, comm);
    return first_change < HUGE_VAL ? std::optional(first_change) : std::nullopt;
  }

  template class ForcingInTime<2>;
  template class ForcingInTime<3>;
} // namespace vms
