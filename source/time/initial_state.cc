#include <vms/base/errors.h>
#include <vms/checkpoint/checkpoint.h>
#include <vms/time/initial_state.h>

namespace vms
{
  namespace
  {
    /// The SplitMix64 finaliser (Steele, Lea and Flood, 2014): each bit stirs all others.
    std::uint64_t mixed(std::uint64_t z)
    {
      z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
      z = (z ^ z >> 27) * 0x94d049bb133111eb;
      return z ^ z >> 31;
    }

    /// Uniform in [-1, 1] in each component, and a function of the position alone.
    template <int dim>
    Tensor<1, dim> noise_at(const Point<dim> &x, const Mesh<dim> &mesh)
    {
      // Rounding hides the last digits; the odd offset keeps grid lines from falling on a tie.
      std::uint64_t seed = 1;
      for (unsigned int d = 0; d < dim; ++d)
        seed =
          mixed(seed + std::llround(1e7 * (x[d] - mesh.lower[d]) / (mesh.upper[d] - mesh.lower[d]) +
                                    0.1234567));
      Tensor<1, dim> noise;
      for (unsigned int d = 0; d < dim; ++d)
        noise[d] = std::ldexp(double(mixed(seed + d + 1) >> 11), -52) - 1;
      return noise;
    }
  } // namespace

  template <int dim>
  FlowState initial_state(const FlowParameters &flow, const Equations<dim> &equations,
                          std::ostream &log)
  {
    const Space<dim> &space = equations.space;
    FlowState state;
    Vector &x = state.levels.emplace_back(space.nodes.zero_vector());
    const bool from_run = !flow.initial_solution.value.empty();
    if (from_run)
    {
      const Checkpoint<dim> other(flow.initial_solution.value, flow.initial_solution.origin,
                                  space.mesh.comm);
      if (!other.file.fallback_note.empty())
        log << other.file.fallback_note << '\n';
      x = other.interpolate_to(space);
    }

    collectively(space.mesh.comm,
                 [&]
                 {
                   for (std::size_t node = 0; node < space.node_points.size(); ++node)
                   {
                     const Point<dim> &at = space.node_points[node];
                     Tensor<1, dim> u = flow.initial_noise * equations.constraints.project(
                                                               node, noise_at(at, space.mesh));
                     if (!from_run)
                       u += flow.initial_velocity(at, 0);
                     for (unsigned int d = 0; d < dim; ++d)
                       x[node * (dim + 1) + d] += u[d];
                   }
                 });
    return state;
  }

  template FlowState initial_state(const FlowParameters &, const Equations<2> &, std::ostream &);
  template FlowState initial_state(const FlowParameters &, const Equations<3> &, std::ostream &);
} // namespace vms
