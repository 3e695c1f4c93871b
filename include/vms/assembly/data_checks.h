#pragma once

#include <vms/assembly/equations.h>

namespace vms
{
  /// Warns of boundary values and forces that are valid, but do not do what they seem to. @p x
  /// holds the prescribed velocities that Equations::evaluate_data() has just set. Collective.
  template <int dim>
  void warn_of_misleading_data(const Equations<dim> &equations, const Vector &x);
} // namespace vms
