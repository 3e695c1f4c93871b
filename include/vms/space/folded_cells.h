#pragma once

#include <vms/space/space.h>

namespace vms
{
  /// Raises an InputError if the Jacobian of any cell is negative anywhere in it. Collective.
  template <int dim>
  void refuse_folded_cells(const Space<dim> &space);
} // namespace vms
