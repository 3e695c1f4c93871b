#pragma once

#include <vms/mesh/coarse_mesh.h>

namespace vms
{
  /// Boundaries xmin ... zmax.
  template <int dim>
  CoarseMesh<dim> make_box(const MeshParameters &parameters, const SizeCheck &check);

  /// A ring of cells about a circle, inside a graded box. Boundaries xmin ... ymax and cylinder.
  CoarseMesh<2> make_cylinder(const MeshParameters &parameters, const SizeCheck &check);

  /// A C-mesh. Boundaries airfoil, farfield and outlet.
  CoarseMesh<2> make_airfoil(const MeshParameters::Airfoil &foil, const SizeCheck &check);

  /// Adds the boundaries zmin and zmax.
  CoarseMesh<3> extrude(const CoarseMesh<2> &plane, const MeshParameters::Span &span);
} // namespace vms
