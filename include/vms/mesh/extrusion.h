#pragma once

#include <vms/mesh/coarse_mesh.h>
#include <vms/mesh/grid_lines.h>

namespace vms
{
  struct Declarations;

  /// The cells along z that make a 3D mesh of a 2D one.
  struct Span
  {
    static void declare_entries(Declarations &entries);

    /// Reads Span cells and Span grading, in a 3D run.
    static Span between(double from, double to, const Settings &settings);

    /// The same, from z = 0 to Mesh/Span.
    static Span read(const Settings &settings);

    double from = 0, to = 1;
    unsigned int cells = 1;
    Grading grading;
    std::vector<std::string> changed_entries; ///< The origins of those not at their defaults.
  };

  /// Adds the boundaries zmin and zmax.
  CoarseMesh<3> extrude(const CoarseMesh<2> &plane, const Span &span);
} // namespace vms
