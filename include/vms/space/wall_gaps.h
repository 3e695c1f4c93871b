#pragma once

#include <vms/mesh/mesh.h>

namespace vms
{
  /// How far the wall that the user has in mind may lie outside the mesh. Only the coarse faces are
  /// known, so this is judged from the angles between them: nothing on a flat wall or at a corner,
  /// and twice the height of the arc over a chord on a round wall.
  template <int dim>
  class WallGaps
  {
  public:
    explicit WallGaps(const Mesh<dim> &mesh);

    double near(const typename Mesh<dim>::Cell &cell) const;

  private:
    std::map<unsigned int, double> gap_at_vertex;
  };
} // namespace vms
