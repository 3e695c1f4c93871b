#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/mesh/elements.h>
#include <vms/mesh/mesh_file.h>

#include <deal.II/base/mpi.h>

#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

namespace vms
{
  template <int space_dim>
  CoarseMesh<space_dim> FileMesh::as_coarse_mesh() const
  {
    CoarseMesh<space_dim> mesh;
    mesh.patches = patches;
    mesh.first_added_vertex = first_added_vertex;
    mesh.cells.resize(vertices.size() / mesh.n_corners);
    for (std::size_t i = 0; i < vertices.size(); ++i)
      mesh.cells[i / mesh.n_corners][i % mesh.n_corners] = vertices[i];
    for (const auto &[cell, face, patch] : boundary)
      mesh.boundary.push_back({cell, face, patch});

    std::vector<Point<space_dim>> places(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      places[i] = to_point<space_dim>(points[i]);
    mesh.chart = polynomial_chart(std::move(places), order);
    return mesh;
  }

  FileMesh read_mesh_file(const Name &file, MPI_Comm comm)
  {
    FileMesh mesh;
    on_root(comm,
            [&]
            {
              require_readable(file.value, file.origin);
              const std::string extension = normalised(Path(file.value).extension());
              try
              {
                if (extension.rfind(".msh", 0) == 0 || extension == ".geo")
                  with_gmsh_elements(file.value, [&](const Elements &elements)
                                     { mesh = to_tensor_cells(elements); });
                else
                  mesh = to_tensor_cells(read_other_elements(file.value));
              }
              catch (const InputError &error)
              {
                throw InputError(file.origin + ": " + file.value + ": " + error.what());
              }
            });

    for (unsigned int *number : {&mesh.dim, &mesh.order, &mesh.first_added_vertex})
      MPI_Bcast(number, 1, MPI_UNSIGNED, 0, comm);
    mpi::broadcast(mesh.vertices, comm);
    mpi::broadcast(mesh.points, comm);
    mpi::broadcast(mesh.boundary, comm);
    mesh.patches.labels = dealii::Utilities::MPI::broadcast(comm, mesh.patches.labels);
    return mesh;
  }

  template CoarseMesh<2> FileMesh::as_coarse_mesh() const;
  template CoarseMesh<3> FileMesh::as_coarse_mesh() const;
} // namespace vms
