#include <vms/mesh/generator.h>
#include <vms/mesh/periodic_sides.h>
#include <vms/mesh/round_shapes.h>
#include <vms/mesh/wall_layers.h>

#include <deal.II/base/polynomial.h>
#include <deal.II/base/utilities.h>

namespace vms
{
  template <int dim>
  typename CoarseMesh<dim>::Chart polynomial_chart(std::vector<Point<dim>> points,
                                                   const unsigned int order)
  {
    const auto basis = dealii::Polynomials::LagrangeEquidistant::generate_complete_basis(order);
    const unsigned int n = order + 1, n_points = dealii::Utilities::pow(n, dim);
    const auto shared = std::make_shared<const std::vector<Point<dim>>>(std::move(points));
    return [=](const unsigned int cell, const Point<dim> &xi)
    {
      std::array<std::array<double, highest_chart_order + 1>, dim> values{};
      for (unsigned int d = 0; d < dim; ++d)
        for (unsigned int k = 0; k < n; ++k)
          values[d][k] = basis[k].value(xi[d]);
      Point<dim> x;
      for (unsigned int i = 0; i < n_points; ++i)
      {
        double weight = 1;
        for (unsigned int d = 0, rest = i; d < dim; ++d, rest /= n)
          weight *= values[d][rest % n];
        x += weight * (*shared)[std::size_t(cell) * n_points + i];
      }
      return x;
    };
  }

  template <int dim>
  CoarseMesh<dim> make_coarse_mesh(const MeshParameters &parameters, const SizeCheck &check,
                                   MPI_Comm comm)
  {
    const MeshGenerator &generator = *parameters.generator;
    const SizeCheck check_plane = [&](const double n_cells)
    { check(n_cells * generator.span.cells); };
    AnyCoarseMesh made = generator.make({parameters, dim, comm, check, check_plane});

    if (const auto *plane = std::get_if<CoarseMesh<2>>(&made))
    {
      check_plane(plane->cells.size());
      if (dim == 3)
        made = extrude(*plane, generator.span);
    }
    else
      for (const std::string &origin : generator.span.changed_entries)
        warn_of_no_effect(origin, "the mesh is 3D already, and is not extruded");

    CoarseMesh<dim> mesh = std::get<CoarseMesh<dim>>(std::move(made));
    label_periodic_sides(mesh, parameters);
    follow_round_shapes(mesh, parameters.shapes);
    bend_wall_layers(mesh);
    return mesh;
  }

  template CoarseMesh<2>::Chart polynomial_chart(std::vector<Point<2>>, unsigned int);
  template CoarseMesh<3>::Chart polynomial_chart(std::vector<Point<3>>, unsigned int);
  template CoarseMesh<2> make_coarse_mesh(const MeshParameters &, const SizeCheck &, MPI_Comm);
  template CoarseMesh<3> make_coarse_mesh(const MeshParameters &, const SizeCheck &, MPI_Comm);
} // namespace vms
