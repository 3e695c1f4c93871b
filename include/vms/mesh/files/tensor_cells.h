#pragma once

#include <vms/mesh/coarse_mesh.h>
#include <vms/mesh/files/elements.h>

namespace vms
{
  /// A file's mesh as quadrilaterals or hexahedra, while it is being read. to_tensor_cells() makes
  /// it, make_boundaries() completes its mesh, and read_mesh_file() sends that to all ranks.
  template <int dim>
  struct TensorCells
  {
    static constexpr unsigned int no_cell = -1;

    struct CellFace
    {
      unsigned int cell = no_cell, number = 0;
    };

    /// The groups that the file puts a face in.
    const std::vector<Group> &groups_of(const CellFace &face) const
    {
      static const std::vector<Group> none;
      const auto found = face_groups.find(mesh.face_key(face.cell, face.number));
      return found == face_groups.end() ? none : found->second;
    }

    void make_charts()
    {
      mesh.chart = polynomial_chart(points, order);
      mesh.straight_chart = order == 1 ? mesh.chart : polynomial_chart(straight_corners, 1);
    }

    CoarseMesh<dim> mesh;
    unsigned int order = 1;
    std::vector<Point<dim>> points;           ///< (order+1)^dim for each cell.
    std::vector<Point<dim>> straight_corners; ///< Above order 1: 2^dim for each cell.
    std::vector<CellFace> outer_faces;
    std::vector<std::array<CellFace, 2 * dim>> neighbours; ///< Each face, seen from its other side.
    std::map<typename CoarseMesh<dim>::FaceKey, std::vector<Group>> face_groups;
  };

  /// Splits the elements if any is no quadrilateral or hexahedron, turns mirrored ones over, and
  /// finds their neighbours. Raises an InputError for inverted ones.
  template <int dim>
  TensorCells<dim> to_tensor_cells(const Elements &elements);

  /// Sorts the outer faces into patches, refuses cells that touch by mistake, and makes thin walls
  /// of the interior faces that have a condition.
  template <int dim>
  void make_boundaries(TensorCells<dim> &cells,
                       const std::vector<std::string> &names_with_condition,
                       std::vector<std::string> &warnings);

  /// Raises an InputError where cells overlap, or where a boundary face lies against another cell
  /// and its patch is not among @p named_patches. Returns how many faces of those patches do.
  template <int dim>
  std::size_t check_touching(const TensorCells<dim> &cells,
                             const std::set<unsigned int> &named_patches);

  /// Gives the two sides of these interior faces vertices of their own, except on the wall's free
  /// rim, where the fluid goes round it. Each face becomes two of the boundary.
  template <int dim>
  void cut_thin_walls(TensorCells<dim> &cells,
                      const std::vector<typename CoarseMesh<dim>::Face> &walls);
} // namespace vms
