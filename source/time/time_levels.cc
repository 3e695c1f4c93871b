#include <vms/base/mpi.h>
#include <vms/time/bdf.h>
#include <vms/time/time_levels.h>

#include <deal.II/lac/full_matrix.h>

namespace vms
{
  namespace
  {
    using Matrix = dealii::FullMatrix<double>;

    /// Row j has the weights of the levels in what the extrapolation of order j + 2 adds to that of
    /// order j + 1.
    Matrix corrections(const std::vector<double> &steps, const double step, const unsigned int n)
    {
      Matrix result(n, n + 1);
      for (unsigned int j = 0; j < n; ++j)
      {
        const auto lower = extrapolation(steps, step, j + 1),
                   higher = extrapolation(steps, step, j + 2);
        for (unsigned int k = 0; k < higher.size(); ++k)
          result(j, k) = higher[k] - (k < lower.size() ? lower[k] : 0);
      }
      return result;
    }

    /// The weights of the levels for some components, by least squares on a sample of the nodes.
    /// The newest level
    /// is taken as it is unless the fit would have been @p least_gain times nearer.
    std::vector<double> fitted_weights(const std::deque<Vector> &levels,
                                       const std::vector<double> &steps, const double dt,
                                       const NodeMap &nodes, const unsigned int first_component,
                                       const unsigned int end_component, const double least_gain)
    {
      // A prime, so that the sample follows no grid line.
      constexpr std::size_t sample_stride = 37;

      if (levels.size() < 3)
        return {1};
      const unsigned int n = levels.size() - 2;
      const Matrix last = corrections({steps.begin() + 1, steps.end()}, steps[0], n);

      // The normal equations, with the newest change as a last row and column.
      std::vector<double> products((n + 1) * (n + 1)), terms;
      for (std::size_t node = 0; node < nodes.halo.n_owned; node += sample_stride)
        for (std::size_t i = node * nodes.n_components + first_component, c = first_component;
             c < end_component; ++c, ++i)
        {
          terms.assign(n, 0);
          for (unsigned int k = 1; k <= n; ++k)
            for (unsigned int j = 0; j < n; ++j)
              terms[j] += last(j, k) * (levels[k + 1][i] - levels[1][i]);
          terms.push_back(levels[0][i] - levels[1][i]);
          for (unsigned int j = 0; j <= n; ++j)
            for (unsigned int k = 0; k <= n; ++k)
              products[j * (n + 1) + k] += terms[j] * terms[k];
        }
      mpi::reduce_each(products, MPI_SUM, nodes.halo.comm);

      // A flow with a single mode would leave the fit undetermined, so the diagonal is stiffened.
      constexpr double stiffening = 1e-6;
      Matrix normal(n, n);
      std::vector<double> scale(n);
      for (unsigned int j = 0; j < n; ++j)
      {
        const double size = products[j * (n + 2)];
        scale[j] = size > 0 && std::isfinite(size) ? 1 / std::sqrt(size) : 0;
      }
      for (unsigned int j = 0; j < n; ++j)
        for (unsigned int k = 0; k < n; ++k)
          normal(j, k) = j == k ? 1 + stiffening : scale[j] * products[j * (n + 1) + k] * scale[k];
      normal.gauss_jordan();

      const Matrix next = corrections(steps, dt, n);
      std::vector<double> weights(n + 1);
      weights[0] = 1;
      double left = products.back();
      for (unsigned int j = 0; j < n; ++j)
      {
        double factor = 0;
        for (unsigned int k = 0; k < n; ++k)
          factor += scale[j] * normal(j, k) * scale[k] * products[k * (n + 1) + n];

        left -= factor * products[j * (n + 1) + n];

        // Only a jolt to the flow asks for much more, and the next step will have none.
        constexpr double largest_factor = 3;
        if (!(std::abs(factor) < largest_factor))
          return {1};
        for (unsigned int k = 0; k <= n; ++k)
          weights[k] += factor * next(j, k);
      }
      return left * least_gain * least_gain <= products.back() ? weights : std::vector{1.};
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

    combine_levels(x, fitted_weights(state.levels, state.steps, dt, nodes, 0, nodes.dim, 1),
                   state.levels);

    // At small steps the pressure holds the solver's error over dt, and extrapolation feeds that
    // back amplified. So the fit must promise a large gain.
    constexpr double least_pressure_gain = 50;
    const auto weights =
      fitted_weights(state.levels, state.steps, dt, nodes, nodes.pressure_component,
                     nodes.pressure_component + 1, least_pressure_gain);
    for (unsigned int k = 0; k < weights.size(); ++k)
    {
      const double *level = state.levels[k].data();
      for (std::size_t i = nodes.pressure_component; i < x.size(); i += nodes.n_components)
        x[i] = (k == 0 ? 0 : x[i]) + weights[k] * level[i];
    }
  }

  void extrapolate_scalar_guess(const std::deque<Vector> &levels, const std::vector<double> &steps,
                                const double dt, const NodeMap &nodes, Vector &T)
  {
    combine_levels(T, fitted_weights(levels, steps, dt, nodes, 0, 1, 1), levels);
  }
} // namespace vms
