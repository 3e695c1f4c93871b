#pragma once

#include <vms/mesh/coarse_mesh.h>

namespace vms
{
  struct Declarations;

  void declare_periodic_entries(Declarations &entries);

  /// The boundaries to join. The direction x stands for the pair xmin, xmax.
  std::vector<std::array<Name, 2>> read_periodic_pairs(const Settings &settings);

  /// Where opposite sides of the bounding box are to be joined, gives their faces the labels xmin,
  /// xmax, ..., whatever groups they are in. That may split a patch.
  template <int dim>
  void label_periodic_sides(CoarseMesh<dim> &mesh, const MeshParameters &parameters);
} // namespace vms
