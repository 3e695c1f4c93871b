#pragma once

#include <vms/mesh/coarse_mesh.h>

namespace vms
{
  /// A cell that curving makes this many times thinner, or thicker, is no longer the cell that the
  /// user drew. Milder changes are left alone.
  constexpr double worst_squeeze = 4;

  /// A Shape, or Gmsh's higher order, curves the faces on a wall and leaves the next layer's
  /// straight. Where the layers are thinner than the wall's bulge, that folds the first one. This
  /// finds such walls, and bends the layers near them too. Other meshes stay exactly as they are.
  template <int dim>
  void bend_wall_layers(CoarseMesh<dim> &mesh);
} // namespace vms
