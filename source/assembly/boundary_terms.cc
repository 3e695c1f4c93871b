#include <vms/assembly/boundary_terms.h>
#include <vms/base/errors.h>

namespace vms
{
  namespace
  {
    /// A change of the fields in which no derivative vanishes by chance.
    template <int dim>
    Fields<dim, double> generic_direction()
    {
      Fields<dim, double> direction;
      for (unsigned int i = 0; i < dim; ++i)
      {
        direction.u[i] = std::sin(1. + i);
        for (unsigned int j = 0; j < dim; ++j)
          direction.grad_u[i][j] = std::cos(1. + i + dim * j);
      }
      return direction;
    }
  } // namespace

  template <int dim>
  BoundaryTerms<dim>::BoundaryTerms(const Space<dim> &space, std::vector<BoundaryFace<dim>> &faces,
                                    const Conditions &conditions,
                                    const ReferencePressure<dim> &reference_pressure)
    : space(space)
    , conditions(conditions)
    , reference_pressure(reference_pressure)
  {
    for (auto &face : faces)
      if (!conditions[face.patch].is_prescribed())
        natural_faces.push_back(&face);
  }

  template <int dim>
  void BoundaryTerms<dim>::begin_step(const StepData<dim> &data)
  {
    step = &data;
    collectively(space.mesh.comm,
                 [&]
                 {
                   for (auto *face : natural_faces)
                     for (auto &point : face->points)
                       point.wall.value = conditions[face->patch].value(point.x, data.time);
                 });
  }

  template <int dim>
  void BoundaryTerms<dim>::add_residual(const Vector &x, Vector &r,
                                        const std::set<unsigned int> &except) const
  {
    std::vector<double> result;
    for (const auto *face : natural_faces)
    {
      const BoundaryCondition &condition = conditions[face->patch];
      const auto local = space.cell_values(face->cell, x),
                 a = space.cell_values(face->cell, step->convecting(x));
      result.assign(local.size(), 0);
      for (const auto &point : face->points)
      {
        auto integrand = condition.evaluate(step->scheme, point.wall, point.fields(a.data()).u,
                                            point.fields(local.data()));
        // The condition speaks of the full pressure, and the unknown lacks the reference pressure.
        if (condition.is_open())
          integrand.v -= reference_pressure(space.part_of(face->cell), point.x) * point.wall.n;
        if (except.count(face->patch) > 0)
          integrand.v = 0;
        point.integrate(integrand, result.data());
      }
      space.nodes.scatter_add(face->cell, result.data(), Layout<dim>::n_components, r.data());
    }
  }

  template <int dim>
  void BoundaryTerms<dim>::linearise(const Vector &x, const Linearisation how)
  {
    a_varies = step->advection == nullptr && how == Linearisation::newton;
    linearised_faces.clear();
    const auto direction = generic_direction<dim>();
    for (const auto *face : natural_faces)
    {
      const auto local = space.cell_values(face->cell, x),
                 a = space.cell_values(face->cell, step->convecting(x));
      LinearisedFace linearised{face, {}};
      // Most faces of an outlet add nothing to the matrix, and are left out.
      bool has_derivative = false;
      for (unsigned int q = 0; q < face->points.size(); ++q)
      {
        linearised.a_and_u.emplace_back(face->points[q].fields(a.data()).u,
                                        face->points[q].fields(local.data()).u);
        if (!has_derivative)
        {
          const auto change = derivative(linearised, q, direction);
          has_derivative = change.v.norm_square() + change.grad_v.norm_square() > 0;
        }
      }
      if (has_derivative)
        linearised_faces.push_back(linearised);
    }
  }

  template <int dim>
  Integrand<dim, double> BoundaryTerms<dim>::derivative(const LinearisedFace &at,
                                                        const unsigned int q,
                                                        const Fields<dim, double> &direction) const
  {
    // The terms are linear in the gradient, so its value does not enter the derivative.
    Fields<dim, double> x;
    x.u = at.a_and_u[q].second;
    const auto a = dual(at.a_and_u[q].first, a_varies ? direction.u : Tensor<1, dim>());
    return slope(conditions[at.face->patch].evaluate(step->scheme, at.face->points[q].wall, a,
                                                     dual(x, direction)));
  }

  template <int dim>
  void BoundaryTerms<dim>::add_derivative(const LinearisedFace &at, const double *direction,
                                          double *result) const
  {
    for (unsigned int q = 0; q < at.face->points.size(); ++q)
    {
      const FacePoint<dim> &point = at.face->points[q];
      point.integrate(derivative(at, q, point.fields(direction)), result);
    }
  }

  template <int dim>
  void BoundaryTerms<dim>::vmult_add(Vector &dst, const Vector &src) const
  {
    const NodeMap &nodes = space.nodes;
    std::vector<double> direction(nodes.unknowns_per_cell()), result;
    for (const LinearisedFace &each : linearised_faces)
    {
      nodes.gather(each.face->cell, src.data(), nodes.n_components, direction.data());
      result.assign(direction.size(), 0);
      add_derivative(each, direction.data(), result.data());
      nodes.scatter_add(each.face->cell, result.data(), nodes.n_components, dst.data());
    }
  }

  template <int dim>
  void BoundaryTerms<dim>::add_matrix(const unsigned int cell, std::vector<double> &matrix) const
  {
    const std::size_t n = space.nodes.unknowns_per_cell();
    auto each = std::partition_point(linearised_faces.begin(), linearised_faces.end(),
                                     [&](const LinearisedFace &a) { return a.face->cell < cell; });
    for (; each != linearised_faces.end() && each->face->cell == cell; ++each)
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
