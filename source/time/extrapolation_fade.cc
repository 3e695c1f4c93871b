#include <vms/base/mpi.h>
#include <vms/time/extrapolation_fade.h>

#include <array>
#include <cmath>

namespace vms
{
  namespace
  {
    const char *const theta_name = "extrapolation.theta";

    /// Up to this Courant number the extrapolation is stable, and is left alone.
    constexpr double harmless_courant = 2;

    /// A swing of N steps a period turns the change by 360 / N degrees in each step. So order 2 is
    /// kept down to 14 steps a period, and is gone at 6.
    constexpr double resolved_cosine = 0.9, swinging_cosine = 0.5;

    /// Of the angle between the last two changes of the velocity. All nodes count alike, for the
    /// swings start where the cells are smallest.
    double cosine_of_turn(const Vector &x, const FlowState &state, const NodeMap &nodes)
    {
      std::array<double, 3> sums{};
      for (std::size_t node = 0; node < nodes.halo.n_owned; ++node)
        for (std::size_t d = 0, k = node * nodes.n_components; d < nodes.dim; ++d, ++k)
        {
          const double newer = x[k] - state.levels[0][k];
          const double older = state.levels[0][k] - state.levels[1][k];
          sums = {{sums[0] + newer * older, sums[1] + newer * newer, sums[2] + older * older}};
        }
      mpi::reduce_each(sums, MPI_SUM, nodes.halo.comm);
      const double lengths = std::sqrt(sums[1]) * std::sqrt(sums[2]);
      return lengths > 0 ? sums[0] / lengths : 1;
    }
  } // namespace

  void choose_fade(const Vector &x, const double courant, const NodeMap &nodes, FlowState &state)
  {
    const double cosine =
      courant > harmless_courant && state.levels.size() > 1 ? cosine_of_turn(x, state, nodes) : 1;
    state.number(theta_name) =
      std::clamp((cosine - swinging_cosine) / (resolved_cosine - swinging_cosine), 0., 1.);
  }

  void fade(std::vector<double> &weights, const FlowState &state)
  {
    const auto theta = state.numbers.find(theta_name);
    if (theta == state.numbers.end() || weights.size() < 2)
      return;
    weights[1] *= theta->second[0];
    weights[0] = 1 - weights[1];
  }
} // namespace vms
