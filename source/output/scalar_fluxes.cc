#include <vms/output/scalar_fluxes.h>

namespace vms
{
  template <int dim>
  ScalarFluxes<dim>::ScalarFluxes(const Scalar<dim> &scalar, Vector values, const double time,
                                  const bool solves_equation)
    : equation(scalar.equation)
    , T(std::move(values))
    , correction(T.size())
    , time(time)
  {
    if (!solves_equation)
      return;

    // For each node, the integrals of its shape function times the gradient's flux, and times one.
    const NodeMap &nodes = equation.nodes();
    Vector integrals(2 * T.size());
    std::vector<double> local;
    for (const auto &face : equation.flow.faces)
      if (equation.boundaries.has_given_value(face.patch))
      {
        local.assign(2 * nodes.nodes_per_cell, 0);
        for (const auto &point : face.points)
        {
          const double flux = at(face, point).diffusive;
          for (std::size_t k = 0; k < local.size(); ++k)
            local[k] += point.shapes.values[k / 2] * point.JxW * (k % 2 == 0 ? flux : 1);
        }
        nodes.scatter_add(face.cell, local.data(), 2, integrals.data());
      }
    nodes.halo.reduce(integrals.data(), 2);

    Vector inflow;
    equation.unconstrained_residual(T, inflow, true);
    for (std::size_t node = 0; node < nodes.halo.n_owned; ++node)
      if (equation.boundaries.is_fixed(node))
        correction[node] = (-inflow[node] - integrals[2 * node]) / integrals[2 * node + 1];
    nodes.halo.update(correction.data(), 1);
  }

  template <int dim>
  typename ScalarFluxes<dim>::Values ScalarFluxes<dim>::at(const BoundaryFace<dim> &face,
                                                           const FacePoint<dim> &point) const
  {
    std::vector<double> local(point.shapes.values.size());
    equation.nodes().gather(face.cell, T.data(), 1, local.data());
    const auto [value, slope] = value_and_slope(point, local);
    if (!equation.boundaries.has_given_value(face.patch))
      return {value, equation.boundaries.outward_flux(face.patch, point.x, time, value)};
    equation.nodes().gather(face.cell, correction.data(), 1, local.data());
    return {value, -equation.parameters.diffusivity * slope + value_and_slope(point, local)[0]};
  }

  template class ScalarFluxes<2>;
  template class ScalarFluxes<3>;
} // namespace vms
