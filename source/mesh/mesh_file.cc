#include <vms/base/errors.h>
#include <vms/base/isolated.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/mesh/elements.h>
#include <vms/mesh/mesh_file.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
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

  namespace
  {
    /// Writes or reads, as the archive does.
    template <typename Archive>
    void transfer(Archive &&archive, FileMesh &mesh)
    {
      archive &mesh.dim &mesh.order &mesh.first_added_vertex &mesh.vertices &mesh.points &mesh
        .boundary &mesh.patches.labels;
    }

    /// Gmsh and GridIn may crash or spin on a damaged file, so they run in a process of their own.
    std::string read_as_bytes(const Path &file)
    {
      const std::string extension = normalised(file.extension());
      const auto read = [&]
      {
        FileMesh mesh;
        if (extension.rfind(".msh", 0) == 0 || extension == ".geo")
          with_gmsh_elements(file,
                             [&](const Elements &elements) { mesh = to_tensor_cells(elements); });
        else
          mesh = to_tensor_cells(read_other_elements(file));
        std::ostringstream bytes;
        transfer(boost::archive::binary_oarchive(bytes), mesh);
        return bytes.str();
      };
      // Meshing may take any time; reading takes a second or two a megabyte at worst.
      auto bytes =
        run_isolated(read, extension == ".geo" ? 0 : 3 + std::filesystem::file_size(file) / 20'000);
      if (!bytes)
        throw InputError("its reader crashed or did not end: the file is damaged, or too large for "
                         "the memory. Save it again, or use a coarser mesh.");
      return std::move(*bytes);
    }
  } // namespace

  FileMesh read_mesh_file(const Name &file, MPI_Comm comm)
  {
    std::string bytes;
    on_root(comm,
            [&]
            {
              require_readable(file.value, file.origin);
              try
              {
                bytes = read_as_bytes(file.value);
              }
              catch (const InputError &error)
              {
                throw InputError(file.origin + ": " + file.value + ": " + error.what());
              }
            });
    mpi::broadcast(bytes, comm);

    FileMesh mesh;
    std::istringstream stream(bytes);
    transfer(boost::archive::binary_iarchive(stream), mesh);
    return mesh;
  }

  template CoarseMesh<2> FileMesh::as_coarse_mesh() const;
  template CoarseMesh<3> FileMesh::as_coarse_mesh() const;
} // namespace vms
