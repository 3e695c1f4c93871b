#pragma once

#include <vms/mesh/coarse_mesh.h>

namespace vms
{
  struct Declarations;

  void declare_shape_entries(Declarations &entries);
  std::vector<RoundShape> read_round_shapes(const Settings &settings);

  /// Bends the cells at the named boundaries, so that their faces lie on the circles, cylinders or
  /// spheres. The radius is that of the boundary's vertices, which must agree on it.
  template <int dim>
  void follow_round_shapes(CoarseMesh<dim> &mesh, const std::vector<RoundShape> &shapes);
} // namespace vms
