#include <vms/output/flux_recovery.h>
#include <vms/output/scalar_fluxes.h>

namespace vms
{
  template <int dim>
  ScalarFluxes<dim>::ScalarFluxes(const Scalar<dim> &scalar, Vector values, const double time,
                                  const bool solves_equation)
    : equation(scalar.equation)
    , T(std::move(values))

    , correction_on_body(equation.flow.conditions.size())
    , time(time)
  {
    if (!solves_equation)
      return;
    correct_bodies();

    Vector inflow;
    equation.unconstrained_residual(T, inflow, true);
    correction = flux_correction(
      equation.flow, 1, inflow,
      [&](const auto &face) { return equation.boundaries.holds_nodes(face); },
      [&](const auto &face, const auto &point, double *flux)
      {
        *flux = at(face, point).diffusive;
        return true;
      });
  }

  template <int dim>
  ScalarFluxes<dim>::ScalarFluxes(const Scalar<dim> &scalar, Vector mean, const FlowState &state)
    : ScalarFluxes(scalar, std::move(mean), state.time, false)
  {
    is_mean = true;
    correction = state.values_of(sums_name());
    if (const auto sums = state.numbers.find(sums_name()); sums != state.numbers.end())
      for (std::size_t patch = 0;
           patch + 1 < sums->second.size() && patch < correction_on_body.size(); ++patch)
        correction_on_body[patch] = sums->second[patch + 1] / sums->second[0];
  }

  template <int dim>
  void ScalarFluxes<dim>::add_to_average(FlowState &state, const double weight) const
  {
    add_weighted(state, sums_name(), correction, 1, weight);
    // The duration, and then a sum for each patch.
    std::vector<double> &sums = state.numbers[sums_name()];
    sums.resize(1 + correction_on_body.size());
    sums[0] += weight;
    for (std::size_t patch = 0; patch < correction_on_body.size(); ++patch)
      sums[1 + patch] += weight * correction_on_body[patch];
  }

  template <int dim>
  void ScalarFluxes<dim>::correct_bodies()
  {
    const Space<dim> &space = equation.flow.space;
    const Function &source = equation.parameters.source;
    for (unsigned int patch = space.mesh.patches.first_body; patch < space.mesh.patches.size();
         ++patch)
      if (equation.boundaries.has_given_value(patch))
      {
        double missing = equation.boundaries.flux_into_body(patch, T), area = 0;
        std::vector<double> now(space.nodes.nodes_per_cell), history = now;
        for (const auto &face : equation.flow.faces)
          for (std::size_t q = 0; q < face.points.size() && face.patch == patch; ++q)
          {
            // The body also gets what the gap makes and does not store.
            const FacePoint<dim> &point = face.points[q], &across = face.across_gap[q];
            space.nodes.gather(face.cell, T.data(), 1, now.data());
            space.nodes.gather(face.cell, equation.step.history.data(), 1, history.data());
            const double stored = equation.sigma() * value_and_slope(point, now)[0] -
                                  value_and_slope(point, history)[0];
            missing += (source.preview(point.x.begin_raw(), dim, time)[0] - stored) *
                         point.wall.gap.volume * point.JxW -
                       at(face, across).diffusive * across.JxW;
            area += across.JxW;
          }
        correction_on_body[patch] =
          mpi::sum(missing, space.mesh.comm) / mpi::sum(area, space.mesh.comm);
      }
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
    double flux = -equation.parameters.diffusivity * slope;
    if (face.is_shifted())
      flux += correction_on_body[face.patch];
    else if (is_mean || equation.boundaries.holds_nodes(face))
      flux += weighted_at<1>(equation.nodes(), correction, face, point).value_or(Tensor<1, 1>())[0];
    else
      flux += equation.boundaries.penalty_flux(face, point, time, value);
    return {value, flux};
  }

  template class ScalarFluxes<2>;
  template class ScalarFluxes<3>;
} // namespace vms
