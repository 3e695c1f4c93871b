#pragma once

#include <vms/parameters/expression.h>
#include <vms/space/space.h>

#include <optional>

namespace vms
{
  /// What the Gauss points miss of a force or a source that has an edge or a peak inside a cell.
  struct Unresolved
  {
    std::string place; ///< Of the worst miss.
    double share;      ///< The integral of what is missed, over that of the function's variation.
    double potential;  ///< The most that is missed, times the distance between nodes there.
  };

  /// Compares the function with the polynomial through its values at the Gauss points, at some
  /// scattered points of each cell. Collective.
  template <int dim>
  std::optional<Unresolved> find_unresolved(const Function &function, const Space<dim> &space,
                                            double t);
} // namespace vms
