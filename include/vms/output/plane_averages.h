#pragma once

#include <vms/space/space.h>

namespace vms
{
  /// A nodal field averaged over the periodic directions, on each plane of nodes.
  struct PlaneAverages
  {
    unsigned int axis = 0; ///< The one direction that is not periodic.
    std::vector<double>
      positions;                ///< None unless there is such an axis, with cells in flat layers.
    std::vector<double> values; ///< The field's width for each position.
  };

  /// Collective.
  template <int dim>
  PlaneAverages plane_averages(const Space<dim> &space, const Vector &field, unsigned int width);
} // namespace vms
