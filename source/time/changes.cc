#include <vms/base/mpi.h>
#include <vms/time/changes.h>

#include <cmath>
#include <utility>

namespace vms
{
  namespace
  {
    const std::string change_prefix = "this_mesh.changes.";
  } // namespace

  struct ChangeMeter::Sums
  {
    double weight = 0, first = 0, second = 0, third = 0, first_third = 0;
    double largest_rate = 0;
  };

  ChangeMeter::ChangeMeter(const Halo &halo, const Vector &mass, const double dt, FlowState &state)
    : halo(halo)
    , mass(mass)
    , state(state)
    , dt(dt)
    , last_dt(state.steps.empty() ? dt : state.steps[0])
  {
    const double earlier_dt = std::exchange(state.number(change_prefix + "earlier step"), last_dt);
    factors = {{1 / dt, 1 / last_dt, 2 / (dt + last_dt), 3 / (dt + last_dt + earlier_dt)}};
  }

  void ChangeMeter::forget(FlowState &state)
  {
    state.forget(change_prefix);
  }

  inline void ChangeMeter::add_value(const Levels &levels, const std::size_t index,
                                     const double weight, double &second, Sums &sums) const
  {
    const double rate = (levels[0][index] - levels[1][index]) * factors[0];
    // The older rate belongs to the same time as the third derivative.
    const double first =
      levels[2] != nullptr ? (levels[1][index] - levels[2][index]) * factors[1] : rate;
    const double before = std::exchange(second, (rate - first) * factors[2]);
    const double third = (second - before) * factors[3];
    sums.first += weight * first * first;
    sums.second += weight * second * second;
    sums.third += weight * third * third;
    sums.first_third += weight * first * third;
    sums.largest_rate = std::max(sums.largest_rate, std::abs(rate));
  }

  void ChangeMeter::add_field(Change change, const Levels &levels, const unsigned int width,
                              const unsigned int stride)
  {
    StateField &seconds = state.fields[change_prefix + change.name];
    seconds.width = width;
    seconds.values.resize(mass.size() * width);
    Sums sums;
    for (std::size_t node = 0; node < mass.size(); ++node)
    {
      const double weight = node < halo.n_owned ? mass[node] : 0;
      sums.weight += weight;
      for (unsigned int c = 0; c < width; ++c)
        add_value(levels, node * stride + c, weight, seconds.values[node * width + c], sums);
    }
    // A rank without nodes cannot tell how many levels there are.
    std::array all = {sums.weight, sums.first,       sums.second,
                      sums.third,  sums.first_third, levels[2] != nullptr ? 1. : 0.};
    mpi::reduce_each(all, MPI_SUM, halo.comm);
    change.is_carried = true;
    finish(std::move(change),
           {all[0], all[1], all[2], all[3], all[4], mpi::max(sums.largest_rate, halo.comm)},
           all[5] > 0);
  }

  void ChangeMeter::add_number(Change change, const Levels &levels)
  {
    Sums sums{1};
    add_value(levels, 0, 1, state.number(change_prefix + change.name), sums);
    finish(std::move(change), sums, levels[2] != nullptr);
  }

  void ChangeMeter::finish(Change change, const Sums &sums, const bool has_third_level)
  {
    // The level that a run or a mesh starts with may not meet the equations, and so the first step
    // may jump. No difference reaches back to it.
    double &n_steps = state.number(change_prefix + "steps of " + change.name);
    n_steps = has_third_level ? n_steps + 1 : 1;
    change.order = std::min(3., n_steps - 1);
    change.largest_rate = sums.largest_rate;
    change.differences = {{dt * std::sqrt(sums.first / sums.weight),
                           dt * dt * std::sqrt(sums.second / sums.weight),
                           dt * dt * dt * std::sqrt(sums.third / sums.weight)}};
    change.first_times_third = std::pow(dt, 4) * sums.first_third / sums.weight;
    double &greatest = state.number("changes.greatest size of " + change.name);
    change.greatest_size = greatest = std::max(greatest, change.size);
    changes.push_back(std::move(change));
  }
} // namespace vms
