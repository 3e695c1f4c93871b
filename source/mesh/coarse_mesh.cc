#include <vms/base/errors.h>
#include <vms/mesh/generators.h>
#include <vms/mesh/mesh_file.h>
#include <vms/mesh/round_shapes.h>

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
      std::array<std::array<double, FileMesh::highest_order + 1>, dim> values{};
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
    const auto check_plane = [&](const double n_cells)
    { check(n_cells * (dim == 3 ? parameters.span.cells : 1)); };
    const auto from_plane = [&](const CoarseMesh<2> &plane)
    {
      check_plane(plane.cells.size());
      if constexpr (dim == 2)
        return plane;
      else
        return extrude(plane, parameters.span);
    };

    CoarseMesh<dim> mesh;
    if (parameters.type == MeshParameters::box)
      mesh = make_box<dim>(parameters, check);
    else if (parameters.type == MeshParameters::cylinder)
      mesh = from_plane(make_cylinder(parameters, check_plane));
    else if (parameters.type == MeshParameters::airfoil)
      mesh = from_plane(make_airfoil(parameters.foil, check_plane));
    else
    {
      const FileMesh file = read_mesh_file(parameters.file_name, comm);
      if (file.dim > dim)
        throw InputError(parameters.file_name.origin + ": " + parameters.file_name.value +
                         " is a 3D mesh. Set Dimension = 3.");
      mesh = file.dim == 2 ? from_plane(file.as_coarse_mesh<2>()) : file.as_coarse_mesh<dim>();
      check(mesh.cells.size());
    }
    follow_round_shapes(mesh, parameters.shapes);
    return mesh;
  }

  template CoarseMesh<2>::Chart polynomial_chart(std::vector<Point<2>>, unsigned int);
  template CoarseMesh<3>::Chart polynomial_chart(std::vector<Point<3>>, unsigned int);
  template CoarseMesh<2> make_coarse_mesh(const MeshParameters &, const SizeCheck &, MPI_Comm);
  template CoarseMesh<3> make_coarse_mesh(const MeshParameters &, const SizeCheck &, MPI_Comm);
} // namespace vms
