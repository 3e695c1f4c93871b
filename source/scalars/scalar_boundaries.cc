#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/scalars/scalar_boundaries.h>
#include <vms/weak_form/shifted_boundary.h>

#include <numeric>

namespace vms
{
  namespace
  {
    bool may_cross(const BoundaryCondition &wall)
    {
      return wall.is_open() || (wall.is_prescribed() && wall.value.given());
    }
  } // namespace

  template <int dim>
  ScalarBoundaries<dim>::ScalarBoundaries(const ScalarParameters &parameters,
                                          const Equations<dim> &flow)
    : flow(flow)
    , parameters(parameters)
    , kappa(parameters.diffusivity)
    , of_patch(flow.conditions.size())

  {
    for (const ScalarCondition &condition : parameters.conditions)
      for (const unsigned int patch : flow.space.mesh.patches.find_physical(condition.boundary))
        if (condition.value.given() && flow.conditions.has_condition(patch))
          of_patch[patch] = &condition;
    find_fixed_nodes();
  }

  template <int dim>
  void ScalarBoundaries<dim>::find_fixed_nodes()
  {
    fixing_patch.assign(flow.nodes().halo.n_local(), -1);
    fixed_nodes.clear();

    for (const ScalarCondition &condition : parameters.conditions)
      if (const auto patch = std::find(of_patch.begin(), of_patch.end(), &condition);
          patch != of_patch.end() && condition.type == ScalarCondition::Type::value)
      {
        const Vector is_on =
          nodes_on_faces(flow.space, flow.faces,
                         [&](const BoundaryFace<dim> &face)
                         { return of_patch[face.patch] == &condition && holds_nodes(face); });
        for (std::size_t node = 0; node < is_on.size(); ++node)
          fixing_patch[node] = is_on[node] > 0 ? int(patch - of_patch.begin()) : fixing_patch[node];
      }
    for (unsigned int node = 0; node < fixing_patch.size(); ++node)
      if (is_fixed(node))
        fixed_nodes.push_back(node);
  }

  template <int dim>
  void ScalarBoundaries<dim>::yield_to_outflow(const Vector &x)
  {
    // Above this Peclet number of a cell, Galerkin's method ripples. The share is more than a
    // moving wall's polygon lets through.
    constexpr double rippling_peclet = 2, least_share = 0.1;
    std::set<const BoundaryFace<dim> *> found;
    for (const auto &face : flow.faces)
      if (has_given_value(face.patch) && !face.is_shifted() &&
          may_cross(flow.conditions[face.patch]))
      {
        const auto local = flow.space.cell_values(face.cell, x);
        const auto leaves_fast = [&](const FacePoint<dim> &point)
        {
          const Tensor<1, dim> u = point.fields(local.data()).u;
          return u * point.wall.n >
                 std::max(rippling_peclet * kappa / point.wall.first_node, least_share * u.norm());
        };
        if (std::all_of(face.points.begin(), face.points.end(), leaves_fast))
          found.insert(&face);
      }
    if (!mpi::any(found != yielding_faces, flow.space.mesh.comm))
      return;
    yielding_faces = std::move(found);
    find_fixed_nodes();
  }

  template <int dim>
  double ScalarBoundaries<dim>::penalty_flux(const BoundaryFace<dim> &face,
                                             const FacePoint<dim> &point, const double time,
                                             const double T) const
  {
    return nitsche_penalty(point) *
           (T - of_patch[face.patch]->value.preview(point.x.begin_raw(), dim, time)[0]);
  }

  template <int dim>
  void ScalarBoundaries<dim>::impose(Vector &T) const
  {
    collectively(flow.space.mesh.comm,
                 [&]
                 {
                   for (const unsigned int node : fixed_nodes)
                     T[node] = of_patch[fixing_patch[node]]->value(flow.space.node_points[node],
                                                                   flow.step.time)[0];
                 });
  }

  template <int dim>
  void ScalarBoundaries<dim>::constrain(Vector &T) const
  {
    for (const unsigned int node : fixed_nodes)
      T[node] = 0;
  }

  template <int dim>
  template <typename Evaluate>
  auto ScalarBoundaries<dim>::coefficients_of(const unsigned int patch,
                                              const Evaluate &evaluate) const -> Coefficients
  {
    const ScalarCondition *condition = of_patch[patch];
    if (condition == nullptr)
      return {};
    if (condition->type == ScalarCondition::Type::value)
      return {0, 0, 0, evaluate(condition->value)};
    if (condition->type == ScalarCondition::Type::flux)
      return {0, evaluate(condition->value), 0};
    const double h = evaluate(condition->coefficient);
    return {h, h * evaluate(condition->value), 0};
  }

  template <int dim>
  double ScalarBoundaries<dim>::outward_flux(const unsigned int patch, const Point<dim> &x,
                                             const double time, const double T) const
  {
    const Coefficients at =
      coefficients_of(patch, [&](const Function &function)
                      { return function.preview(x.begin_raw(), dim, time)[0]; });
    return at.h * T - at.q;
  }

  template <int dim>
  void ScalarBoundaries<dim>::begin_step(const Vector &x)
  {

    active_faces.clear();
    collectively(
      flow.space.mesh.comm,
      [&]
      {
        for (const auto &face : flow.faces)
        {
          const bool may_enter = may_cross(flow.conditions[face.patch]);
          if (!face.is_shifted() &&
              (holds_nodes(face) || (of_patch[face.patch] == nullptr && !may_enter)))
            continue;

          const auto local = flow.space.cell_values(face.cell, x);
          ActiveFace active{&face, {}};
          bool is_active = of_patch[face.patch] != nullptr || face.is_shifted();
          for (const auto &point : face.points)
          {
            const auto fields = point.fields(local.data());
            const double inflow = -(fields.u * point.wall.n);
            active.at_points.push_back(
              coefficients_of(face.patch, [&](const Function &function)
                              { return function(point.x + point.wall.gap.d, flow.step.time)[0]; }));
            if (active.at_points.back().h < 0)
              throw InputError(of_patch[face.patch]->coefficient.origin + ": is negative at " +
                               point_text(point.x.begin_raw(), dim) +
                               ", so the scalar would flow from low to high. Give 0 or more.");
            Coefficients &here = active.at_points.back();
            here.penalty = may_enter && inflow > 0 ? inflow_gradient_penalty * point.wall.height *
                                                       point.wall.height * inflow :
                                                     0;
            if (yielding_faces.count(&face) > 0)
            {
              here.h = nitsche_penalty(point);
              here.q = here.h * here.value;
              here.kappa = kappa;
            }
            here.inflow = inflow;
            here.gap_flow =
              gap_flow<dim, double>(at_wall(flow.step.scheme, point.wall), point.wall, fields);
            is_active |= here.penalty > 0;
          }
          if (is_active)
            active_faces.push_back(std::move(active));
        }
      });
  }

  template <int dim>
  std::vector<double> ScalarBoundaries<dim>::integrate(const ActiveFace &active,
                                                       const std::vector<double> &local,
                                                       const bool with_sources) const
  {
    if (active.face->is_shifted())
      return integrate_shifted(active, local, with_sources);
    std::vector<double> result(local.size());
    for (std::size_t k = 0; k < active.at_points.size(); ++k)
    {
      const FacePoint<dim> &point = active.face->points[k];
      const Coefficients &at = active.at_points[k];
      const auto [T, dT_dn] = value_and_slope(point, local);
      for (std::size_t i = 0; i < result.size(); ++i)
        result[i] +=
          (point.shapes.values[i] * (at.h * T - at.kappa * dT_dn - (with_sources ? at.q : 0)) +
           at.penalty * (point.shapes.gradients[i] * point.wall.n) * dT_dn) *
          point.JxW;
    }
    return result;
  }

  template <int dim>
  std::vector<double> ScalarBoundaries<dim>::integrate_shifted(const ActiveFace &active,
                                                               const std::vector<double> &local,
                                                               const bool with_sources) const
  {
    const auto sum = [&](const auto &shapes, const auto zero)
    { return std::inner_product(local.begin(), local.end(), shapes.begin(), zero); };
    std::vector<double> result(local.size());
    for (std::size_t k = 0; k < active.at_points.size(); ++k)
    {
      const FacePoint<dim> &point = active.face->points[k], &across = active.face->across_gap[k];
      const Coefficients &at = active.at_points[k];
      const Tensor<1, dim> grad_T = sum(point.shapes.gradients, Tensor<1, dim>()),
                           &n = point.wall.n;

      // The factors of w, dw/dn and S w.
      double w = 0, dw_dn = 0, shifted_w = 0;
      if (has_given_value(active.face->patch))
      {
        const double mismatch = sum(point.shifted_values, 0.) - (with_sources ? at.value : 0);
        const double penalty = kappa * shifted_penalty(point.wall),
                     carried = std::max(0., -(point.wall.value * n));
        const double excess = std::max(0., at.inflow + point.wall.value * n - penalty);
        w = -kappa * (grad_T * n) + carried * mismatch +
            excess * (sum(point.shapes.values, 0.) - (with_sources ? at.value : 0));
        dw_dn = kappa * mismatch;
        shifted_w = penalty * mismatch;
      }
      else
        w = (at.h * sum(across.shapes.values, 0.) - (with_sources ? at.q : 0)) * across.JxW /
              point.JxW +
            at.gap_flow * grad_T;

      for (std::size_t i = 0; i < result.size(); ++i)
        result[i] += (w * point.shapes.values[i] + dw_dn * (point.shapes.gradients[i] * n) +
                      shifted_w * point.shifted_values[i]) *
                     point.JxW;
    }
    return result;
  }

  template <int dim>
  double ScalarBoundaries<dim>::flux_into_body(const unsigned int patch, const Vector &T) const
  {
    double flux = 0;
    std::vector<double> local(flow.nodes().nodes_per_cell);
    for (const ActiveFace &active : active_faces)
      if (active.face->patch == patch)
      {
        flow.nodes().gather(active.face->cell, T.data(), 1, local.data());
        const auto rows = integrate_shifted(active, local, true);
        flux += std::accumulate(rows.begin(), rows.end(), 0.);
        // What the gap's flow loses on its way has gone into the body too.
        for (std::size_t k = 0; k < active.at_points.size(); ++k)
          for (std::size_t i = 0; i < local.size(); ++i)
            flux -= local[i] *
                    (active.face->points[k].shapes.gradients[i] * active.at_points[k].gap_flow) *
                    active.face->points[k].JxW;
      }
    return flux;
  }

  template <int dim>
  void ScalarBoundaries<dim>::add_residual(const Vector &T, Vector &r,
                                           const bool with_sources) const
  {
    std::vector<double> local(flow.nodes().nodes_per_cell);
    for (const ActiveFace &active : active_faces)
    {
      flow.nodes().gather(active.face->cell, T.data(), 1, local.data());
      flow.nodes().scatter_add(active.face->cell, integrate(active, local, with_sources).data(), 1,
                               r.data());
    }
  }

  template <int dim>
  void ScalarBoundaries<dim>::add_matrix(const unsigned int cell, std::vector<double> &matrix) const
  {
    const std::size_t n = flow.nodes().nodes_per_cell;
    auto active = std::partition_point(active_faces.begin(), active_faces.end(),
                                       [&](const ActiveFace &a) { return a.face->cell < cell; });
    for (; active != active_faces.end() && active->face->cell == cell; ++active)
      for (std::size_t j = 0; j < n; ++j)
      {
        std::vector<double> unit(n);
        unit[j] = 1;
        const auto column = integrate(*active, unit, false);
        for (std::size_t i = 0; i < n; ++i)
          matrix[i * n + j] += column[i];
      }
  }

  template class ScalarBoundaries<2>;
  template class ScalarBoundaries<3>;
} // namespace vms
