#include <vms/output/resolution.h>

namespace vms
{
  template <int dim>
  Resolution measure_resolution(const Flow<dim> &flow)
  {
    const Space<dim> &space = flow.space();
    const auto &shapes = space.gauss_shapes;
    const Scheme &scheme = flow.equations.step.scheme;
    const double step_rate =
      scheme.dynamic_fine_scales ? 0 : 2 * scheme.tau_factors.time * scheme.sigma;
    std::array<double, 7> sums{};
    flow.equations.cell_terms->for_each_point(
      flow.state.solution(),
      [&](const PointState<dim> &at)
      {
        const Tensor<1, dim> &u = at.x.u;
        const Tensor<2, dim> jacobian =
          shapes[at.point % shapes.size()].jacobian(space.points_of(at.cell));
        const double crossing_time = 1 / (space.degree * (invert(jacobian) * u).norm() + 1e-150);
        const double other_rates =
          std::sqrt(std::max(0., 1 - std::pow(step_rate * at.advection.tau_m, 2)));
        const double grad_div = at.advection.tau_c * std::pow(trace(at.x.grad_u), 2);
        const std::array<double, 7> squares = {
          {u * u, std::pow(u * u * crossing_time / at.nu, 2),
           (at.x.grad_u * u * crossing_time).norm_square(),
           fine_velocity(scheme, at.advection, at.x, at.sources).norm_square(),
           at.nu * at.x.grad_u.norm_square(), grad_div * (1 - other_rates),
           grad_div * other_rates}};
        for (std::size_t k = 0; k < sums.size(); ++k)
          sums[k] += squares[k] * at.JxW;
      });
    mpi::reduce_each(sums, MPI_SUM, flow.comm());
    const double squared_speed = sums[0] + 1e-300;
    return {std::sqrt(sums[0] / space.volume),  std::sqrt(sums[1] / space.volume),
            std::sqrt(sums[2] / squared_speed), 2 * sums[5] / squared_speed,
            2 * sums[4] / squared_speed,        sums[5] / (sums[6] + 1e-300),
            std::sqrt(sums[3] / squared_speed)};
  }

  template Resolution measure_resolution(const Flow<2> &);
  template Resolution measure_resolution(const Flow<3> &);
} // namespace vms
