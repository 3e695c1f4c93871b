#pragma once

#include <string>
#include <vector>

namespace vms
{
  /// What was found in a mesh file, and cannot be seen from the finished mesh. --check prints it.
  /// Cells and faces are counted after splitting, and before extrusion and refinement.
  struct MeshSurvey
  {
    struct Item
    {
      std::string name;
      std::size_t count = 0;
      bool is_used = true;

      template <typename Archive>
      void serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &name &count &is_used;
      }
    };

    std::vector<Item> regions;           ///< Elements of each volume group; used if it is fluid.
    std::vector<Item> interior_faces;    ///< Of each group; used if they are a thin wall.
    std::vector<Item> faces_in_overlaps; ///< For each set of groups that have faces in common.
    std::size_t n_touching_faces = 0;    ///< Named boundary faces that lie against other cells.
  };
} // namespace vms
