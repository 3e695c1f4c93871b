#include <vms/assembly/boundary_terms.h>
#include <vms/base/errors.h>
#include <vms/weak_form/dual.h>

namespace vms
{
  template <int dim>
  BoundaryTerms<dim>::BoundaryTerms(const NodeMap &nodes, std::vector<BoundaryFace<dim>> &faces,
                                    const Conditions &conditions)
    : nodes(nodes)
    , conditions(conditions)
  {
    for (auto &face : faces)
      if (!is_prescribed(conditions[face.patch].type))
        natural.push_back(&face);
  }

  template <int dim>
  void BoundaryTerms<dim>::begin_step(const StepData<dim> &data)
  {
    step = &data;
    collectively(nodes.halo.comm,
                 [&]
                 {
                   for (auto *face : natural)
                     for (auto &point : face->points)
                       point.wall.value = conditions[face->patch].value(point.x, data.time);
                 });
  }

  template <int dim>
  void BoundaryTerms<dim>::add_residual(const Vector &x, Vector &r,
                                        const std::set<unsigned int> &except) const
  {
    std::vector<double> local(nodes.unknowns_per_cell()), a = local, result;
    for (const auto *face : natural)
    {
      nodes.gather(face->cell, x.data(), dim + 1, local.data());
      nodes.gather(face->cell, (step->advection != nullptr ? *step->advection : x).data(), dim + 1,
                   a.data());
      result.assign(local.size(), 0);
      for (const auto &point : face->points)
      {
        auto factor_of = boundary_integrand(step->scheme, *conditions[face->patch].type, point.wall,
                                            point.fields(a.data()).u, point.fields(local.data()));
        if (except.count(face->patch) > 0)
          factor_of.v = 0;
        point.integrate(factor_of, result.data());
      }
      nodes.scatter_add(face->cell, result.data(), dim + 1, r.data());
    }
  }

  template <int dim>
  void BoundaryTerms<dim>::linearise(const Vector &x, const Linearisation how)
  {
    a_varies = step->advection == nullptr && how == Linearisation::newton;
    active.clear();
    std::vector<double> local(nodes.unknowns_per_cell()), a = local;
    for (const auto *face : natural)
    {
      const auto type = conditions[face->patch].type;
      nodes.gather(face->cell, x.data(), dim + 1, local.data());
      nodes.gather(face->cell, (step->advection != nullptr ? *step->advection : x).data(), dim + 1,
                   a.data());
      Active candidate{face, {}};
      bool acts = is_impermeable(type);
      for (const auto &point : face->points)
      {
        candidate.a_and_u.emplace_back(point.fields(a.data()).u, point.fields(local.data()).u);
        acts |= type == BoundaryType::outflow && candidate.a_and_u.back().first * point.wall.n < 0;
      }
      if (acts)
        active.push_back(candidate);
    }
  }

  template <int dim>
  void BoundaryTerms<dim>::add_derivative(const Active &at, const double *direction,
                                          double *result) const
  {
    for (unsigned int q = 0; q < at.face->points.size(); ++q)
    {
      const FacePoint<dim> &point = at.face->points[q];
      const Fields<dim, double> along = point.fields(direction);
      // The terms are linear in the gradient, so its value does not enter the derivative.
      Fields<dim, double> x;
      x.u = at.a_and_u[q].second;
      const auto a = dual(at.a_and_u[q].first, a_varies ? along.u : Tensor<1, dim>());
      point.integrate(slope(boundary_integrand(step->scheme, *conditions[at.face->patch].type,
                                               point.wall, a, dual(x, along))),
                      result);
    }
  }

  template <int dim>
  void BoundaryTerms<dim>::vmult_add(Vector &dst, const Vector &src) const
  {
    std::vector<double> direction(nodes.unknowns_per_cell()), result;
    for (const Active &each : active)
    {
      nodes.gather(each.face->cell, src.data(), dim + 1, direction.data());
      result.assign(direction.size(), 0);
      add_derivative(each, direction.data(), result.data());
      nodes.scatter_add(each.face->cell, result.data(), dim + 1, dst.data());
    }
  }

  template <int dim>
  void BoundaryTerms<dim>::add_matrix(const unsigned int cell, std::vector<double> &matrix) const
  {
    const std::size_t n = nodes.unknowns_per_cell();
    auto each = std::partition_point(active.begin(), active.end(),
                                     [&](const Active &a) { return a.face->cell < cell; });
    for (; each != active.end() && each->face->cell == cell; ++each)
      for (std::size_t j = 0; j < n; ++j)
      {
        std::vector<double> direction(n), column(n);
        direction[j] = 1;
        add_derivative(*each, direction.data(), column.data());
        for (std::size_t i = 0; i < n; ++i)
          matrix[i * n + j] += column[i];
      }
  }

  template class BoundaryTerms<2>;
  template class BoundaryTerms<3>;
} // namespace vms
