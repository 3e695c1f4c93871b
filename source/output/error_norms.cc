#include <vms/base/errors.h>
#include <vms/output/history_columns.h>

#include <deal.II/base/quadrature_lib.h>

namespace vms
{
  template <int dim>
  void add_errors(const Flow<dim> &flow, Row &row)
  {
    const Function &exact_u = flow.parameters.flow.exact_velocity;
    const Function &exact_p = flow.parameters.flow.exact_pressure;
    if (!exact_u.given() && !exact_p.given())
      return;

    // One point more than the scheme has, whose points are superconvergent.
    const Space<dim> &space = flow.space();
    const dealii::QGauss<dim> gauss(space.degree + 2);
    std::vector<Shapes<dim>> shapes;
    for (const auto &xi : gauss.get_points())
      shapes.push_back(space.basis.at(xi));

    double u_squared = 0, p_integral = 0, volume = 0;
    std::vector<std::pair<double, double>> p_errors; // With their weights.
    std::vector<double> local(space.nodes.unknowns_per_cell());
    const auto add_cell = [&](const unsigned int cell)
    {
      space.nodes.gather(cell, flow.state.solution().data(), dim + 1, local.data());
      for (unsigned int q = 0; q < shapes.size(); ++q)
      {
        const Point<dim> at = shapes[q].position(space.points_of(cell));
        const double JxW = determinant(shapes[q].jacobian(space.points_of(cell))) * gauss.weight(q);
        const auto x = interpolate<dim>(local.data(), shapes[q]);
        u_squared += (x.u - exact_u(at, flow.state.time)).norm_square() * JxW;
        p_integral += p_errors.emplace_back(x.p - exact_p(at, flow.state.time)[0], JxW).first * JxW;
        volume += JxW;
      }
    };
    collectively(flow.comm(),
                 [&]
                 {
                   for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
                     add_cell(cell);
                 });

    const double constant = flow.equations.is_singular() ?
                              mpi::sum(p_integral, flow.comm()) / mpi::sum(volume, flow.comm()) :
                              0;
    double p_squared = 0;
    for (const auto &[error, JxW] : p_errors)
      p_squared += (error - constant) * (error - constant) * JxW;
    if (exact_u.given())
      row.add("velocity_error_l2", std::sqrt(mpi::sum(u_squared, flow.comm())));
    if (exact_p.given())
      row.add("pressure_error_l2", std::sqrt(mpi::sum(p_squared, flow.comm())));
  }

  template void add_errors(const Flow<2> &, Row &);
  template void add_errors(const Flow<3> &, Row &);
} // namespace vms
