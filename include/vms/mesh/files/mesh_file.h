#pragma once

#include <vms/mesh/generator.h>

namespace vms
{
  /// A mesh file, and how to read it.
  struct MeshFile
  {
    Name name;
    double scale = 1;
    std::vector<std::string> regions; ///< The groups of cells that are fluid; all, if empty.
    std::vector<std::string> names_with_condition; ///< As in MeshParameters.
  };

  /// Rank 0 reads the file, in a process of its own, and all ranks return its cells.
  AnyCoarseMesh read_mesh_file(const MeshFile &file, MPI_Comm comm);
} // namespace vms
