#include <vms/base/mpi.h>
#include <vms/time/bdf.h>
#include <vms/time/time_levels.h>

namespace vms
{
  namespace
  {
    /// For the velocity and for the pressure, judged on a sample of the nodes.
    std::array<unsigned int, 2> best_orders(const FlowState &state, const NodeMap &nodes)
    {
      const std::size_t n = state.levels.size() - 1, width = nodes.n_components;
      // A prime, so that the sample follows no grid line.
      constexpr std::size_t sample_stride = 37;
      if (n == 0)
        return {{1, 1}};

      const std::vector<double> older_steps(state.steps.begin() + 1, state.steps.end());
      std::vector<double> errors(2 * n);
      for (unsigned int order = 1; order <= n; ++order)
      {
        const auto weights = extrapolation(older_steps, state.steps[0], order);
        for (std::size_t node = 0; node < nodes.halo.n_owned; node += sample_stride)
          for (std::size_t c = 0, i = node * width; c < width; ++c, ++i)
          {
            double error = state.levels[0][i];
            for (unsigned int k = 0; k < order; ++k)
              error -= weights[k] * state.levels[k + 1][i];
            errors[(c != nodes.pressure_component ? 0 : n) + order - 1] += error * error;
          }
      }
      mpi::reduce_each(errors, MPI_SUM, nodes.halo.comm);

      // At small steps the pressure holds the solver's error over dt, and extrapolation feeds that
      // back amplified. So the newest pressure is kept unless extrapolation is some 300 times
      // better.
      constexpr double pressure_handicap_squared = 1e5;
      errors[n] /= pressure_handicap_squared;
      const auto best = [&](const double *first)
      { return static_cast<unsigned int>(1 + (std::min_element(first, first + n) - first)); };
      return {{best(errors.data()), best(&errors[n])}};
    }
  } // namespace

  void combine_levels(Vector &result, const std::vector<double> &weights,
                      const std::deque<Vector> &levels)
  {
    std::vector<const double *> terms(std::min(weights.size(), levels.size()));
    for (std::size_t k = 0; k < terms.size(); ++k)
      terms[k] = levels[k].data();
    result.resize(levels[0].size());
    combine(result.data(), 0, weights, terms, result.size());
  }

  void extrapolate_guess(const FlowState &state, const double dt, const NodeMap &nodes, Vector &x)
  {
    const auto [of_velocity, of_pressure] = best_orders(state, nodes);
    combine_levels(x, extrapolation(state.steps, dt, of_velocity), state.levels);
    if (of_pressure == of_velocity)
      return;

    const auto weights = extrapolation(state.steps, dt, of_pressure);
    for (unsigned int k = 0; k < of_pressure; ++k)
    {
      const double *level = state.levels[k].data();
      for (std::size_t i = nodes.pressure_component; i < x.size(); i += nodes.n_components)
        x[i] = (k == 0 ? 0 : x[i]) + weights[k] * level[i];
    }
  }
} // namespace vms
