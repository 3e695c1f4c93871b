#pragma once

#include <vms/assembly/equations.h>

namespace vms
{
  /// For --check: the boundaries with their conditions, and the quality of the cells. Collective.
  template <int dim>
  void report_mesh(const Equations<dim> &equations, std::ostream &out);
} // namespace vms
