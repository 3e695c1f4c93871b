
#include <vms/output/flux_recovery.h>
#include <vms/output/surface_means.h>
#include <vms/output/wall_shear.h>
#include <vms/weak_form/stabilisation.h>

namespace vms
{
  namespace
  {
    const char *const shear_sums_name = "averages.wall_shear";
    const char *const correction_sums_name = "averages.wall_shear_correction";

    /// The state keeps the last correction, for a resumed run may take no further step.
    const char *const correction_name = "this_mesh.wall_shear_correction";
    const char *const corrected_step_name = "this_mesh.wall_shear_step";

    /// p'. On the facets of a curved wall it makes a drag, which is in the reaction but is no
    /// shear.
    template <int dim>
    double fine_pressure(const Space<dim> &space, const Scheme &scheme, const FacePoint<dim> &point,
                         const Fields<dim, double> &x)
    {
      Tensor<2, dim> inverse_jacobian;
      for (std::size_t i = 0; i < space.basis.points.size(); ++i)
        inverse_jacobian += outer_product(space.basis.points[i], point.shapes.gradients[i]);
      return -make_advection(scheme, metric(scheme, inverse_jacobian), x).tau_c * trace(x.grad_u);
    }
  } // namespace

  template <int dim>
  WallShear<dim>::WallShear(const Flow<dim> &flow)
    : flow(flow)
  {
    const Conditions &conditions = flow.equations.conditions;
    for (unsigned int patch = 0; patch < conditions.size(); ++patch)
      if (conditions.has_condition(patch) &&
          (conditions[patch].has_nonlinear_stress ||
           flow.equations.viscosity.function.depends_on_shear_rate() ||
           flow.equations.viscosity.function.depends_on_time()))
        nonlinear_patches.insert(patch);
  }

  template <int dim>
  void WallShear<dim>::recover() const
  {
    if (std::exchange(flow.state.number(corrected_step_name), flow.state.step) == flow.state.step)
      return;
    const Equations<dim> &equations = flow.equations;
    const Vector &solution = flow.state.solution();
    Vector pull = flow.cell_residual();
    equations.boundary_terms.add_residual(solution, pull);
    equations.nodes().halo.reduce(pull.data(), Layout<dim>::n_components);

    const auto is_constrained = [&](const BoundaryFace<dim> &face)
    { return is_corrected(face.patch) || equations.conditions[face.patch].is_impermeable(); };
    const auto load_at =
      [&](const BoundaryFace<dim> &face, const FacePoint<dim> &point, double *load)
    {
      const auto local = flow.space().cell_values(face.cell, solution);
      auto x = point.fields(local.data());
      x.p += fine_pressure(flow.space(), at_wall(equations.step.scheme, point.wall), point, x);
      const Tensor<1, dim> h = is_corrected(face.patch) ?
                                 natural_traction(viscosity(point, local.data()), x, point.wall.n) :
                                 equations.conditions[face.patch].normal_reaction(
                                   at_wall(equations.step.scheme, point.wall), point.wall, x);
      std::transform(h.begin_raw(), h.end_raw(), load, std::negate<>());
      return is_corrected(face.patch);
    };
    flow.state.fields[correction_name] = {
      StateField::Place::nodes, dim + 1,
      smoothed(flux_correction(equations, dim, pull, is_constrained, load_at))};
  }

  template <int dim>
  Vector WallShear<dim>::smoothed(const Vector &correction) const
  {
    std::set<unsigned int> patches;
    for (unsigned int patch = 0; patch < flow.equations.conditions.size(); ++patch)
      if (flow.equations.conditions.has_condition(patch) && is_corrected(patch))
        patches.insert(patch);
    Tensor<1, dim> mean;
    return surface_means(flow.equations, patches, dim + 1,
                         [&](const auto &face, const auto &point, double *values)
                         {
                           if (&point == face.points.data())
                           {
                             double area = 0;
                             mean = 0;
                             for (const auto &each : face.points)
                             {
                               mean += weighted_at<dim>(flow.space().nodes, correction, face, each)
                                         .value_or(Tensor<1, dim>()) *
                                       each.JxW;
                               area += each.JxW;
                             }
                             mean /= area;
                           }
                           *std::copy_n(mean.begin_raw(), dim, values) = 1;
                         });
  }

  template <int dim>
  std::optional<Tensor<1, dim>> WallShear<dim>::along_wall(const std::string &name,
                                                           const BoundaryFace<dim> &face,
                                                           const FacePoint<dim> &point) const
  {
    auto found = weighted_at<dim>(flow.space().nodes, flow.state.values_of(name), face, point);
    if (found)
      *found -= (*found * point.wall.n) * point.wall.n;
    return found;
  }

  template <int dim>
  Tensor<1, dim> WallShear<dim>::at(const BoundaryFace<dim> &face,
                                    const FacePoint<dim> &point) const
  {
    Tensor<1, dim> shear =
      plain_at(face, point, flow.space().cell_values(face.cell, flow.state.solution()).data());
    if (is_corrected(face.patch) && flow.state.number(corrected_step_name) == flow.state.step)
      shear += flow.density() * along_wall(correction_name, face, point).value_or(Tensor<1, dim>());
    return shear;
  }

  template <int dim>
  Tensor<1, dim> WallShear<dim>::plain_at(const BoundaryFace<dim> &face,
                                          const FacePoint<dim> &point, const double *local) const
  {

    const BoundaryCondition &condition = flow.equations.conditions[face.patch];
    const Tensor<1, dim> &n = point.wall.n;
    const auto x = condition.fields_at(point, local);
    Scheme scheme = flow.equations.step.scheme;
    scheme.nu = viscosity(point, local);
    // Where the fluid may slip, the condition sets the shear, and the gradient holds only a part.
    const Tensor<1, dim> load =
      condition.is_impermeable() ?
        condition.evaluate(scheme, point.wall, x.u, x).v - transpose_traction(scheme.nu, x, n) :
        viscous_load(scheme.nu, x, n);
    return flow.density() * (load - (load * n) * n);
  }

  template <int dim>
  double WallShear<dim>::viscosity(const FacePoint<dim> &point, const double *local) const
  {
    const StepData<dim> &step = flow.equations.step;
    return step.scheme.nu_varies ?
             flow.equations.viscosity.at(point.x, flow.state.time, point.fields(local).grad_u) :
             step.scheme.nu;
  }

  template <int dim>
  Vector WallShear<dim>::at_nodes(const std::set<unsigned int> &patches) const
  {
    return surface_means(flow.equations, patches, dim + 1,
                         [&](const auto &face, const auto &point, double *values)
                         { *std::copy_n(at(face, point).begin_raw(), dim, values) = 1; });
  }

  template <int dim>
  void WallShear<dim>::add_to_average(const double weight) const
  {
    if (nonlinear_patches.empty())
      return;
    if (std::any_of(nonlinear_patches.begin(), nonlinear_patches.end(),
                    [&](const unsigned int patch) { return is_corrected(patch); }))
      recover();
    add_weighted(flow.state, shear_sums_name, at_nodes(nonlinear_patches), dim, weight);
  }

  template <int dim>
  void WallShear<dim>::add_correction_to_average(const double weight) const
  {
    recover();
    add_weighted(flow.state, correction_sums_name, flow.state.values_of(correction_name), dim,
                 weight);
  }

  template <int dim>
  Tensor<1, dim> WallShear<dim>::mean_at(const BoundaryFace<dim> &face, const FacePoint<dim> &point,
                                         const double *mean) const
  {
    if (nonlinear_patches.count(face.patch) > 0)
      if (const auto averaged = along_wall(shear_sums_name, face, point))
        return *averaged;
    Tensor<1, dim> shear = plain_at(face, point, mean);
    if (is_corrected(face.patch))
      shear +=
        flow.density() * along_wall(correction_sums_name, face, point).value_or(Tensor<1, dim>());
    return shear;
  }

  template class WallShear<2>;
  template class WallShear<3>;
} // namespace vms
