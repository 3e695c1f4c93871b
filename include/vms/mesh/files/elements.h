#pragma once

#include <vms/mesh/mesh_parameters.h>

#include <functional>
#include <set>

namespace vms
{
  /// A set of faces or cells that the user can name.
  struct Group
  {
    int number = 0;
    std::string name; ///< May be empty.

    /// False in a Gmsh file without physical groups, whose curves, surfaces and volumes stand in.
    bool is_physical = true;

    bool operator<(const Group &other) const { return number < other.number; }
    bool operator==(const Group &other) const { return number == other.number; }
  };

  /// The elements of a mesh file as they stand, of any shape and order.
  struct Elements
  {
    /// Elements of one shape, order and set of groups.
    struct Block
    {
      unsigned int dim = 0, order = 1;
      unsigned int n_corners = 0; ///< They come first among an element's nodes, in Gmsh's order.
      unsigned int n_nodes = 0;   ///< Of one element.
      std::vector<unsigned int> nodes;  ///< Positions in Elements::nodes.
      std::vector<std::size_t> numbers; ///< As the file has them, for messages.
      std::vector<Group> groups;

      /// Above order 1: the weight of each node at the point with these weights of the corners.
      std::function<std::vector<double>(const std::vector<double> &)> basis;
    };

    std::vector<Coordinates> nodes;
    std::vector<Block> blocks;
    std::vector<std::string> warnings;
  };

  /// Whether it is a .geo file: the only kind that may run commands.
  bool is_gmsh_script(const Path &file);

  /// Reads a .msh file, or meshes a .geo file. Gmsh stays open until @p use returns.
  void with_gmsh_elements(const Path &file, const std::function<void(Elements)> &use);

  /// Reads one of the formats of dealii::GridIn.
  Elements read_other_elements(const Path &file);
} // namespace vms
