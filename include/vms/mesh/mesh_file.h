#pragma once

#include <vms/mesh/coarse_mesh.h>

namespace vms
{
  struct Elements;

  /// A file's mesh as quadrilaterals or hexahedra, in flat arrays that can be broadcast.
  struct FileMesh
  {
    static constexpr unsigned int highest_order = 10;

    unsigned int dim = 0, order = 1, first_added_vertex = 0;
    std::vector<unsigned int> vertices;                ///< 2^dim for each cell.
    std::vector<Coordinates> points;                   ///< (order+1)^dim for each cell.
    std::vector<std::array<unsigned int, 3>> boundary; ///< Cell, face and patch.
    Patches patches;

    template <int space_dim>
    CoarseMesh<space_dim> as_coarse_mesh() const;
  };

  /// Splits the elements if any is no quadrilateral or hexahedron, turns mirrored ones over, and
  /// finds the boundary. Raises an InputError for inverted and overlapping ones.
  FileMesh to_tensor_cells(const Elements &elements);

  /// Rank 0 reads the file, and all ranks return it.
  FileMesh read_mesh_file(const Name &file, MPI_Comm comm);
} // namespace vms
