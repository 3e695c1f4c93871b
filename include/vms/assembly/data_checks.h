#pragma once

#include <vms/assembly/equations.h>

namespace vms
{
  /// Warns of boundary values and forces that are valid, but do not do what they seem to. @p x
  /// holds the prescribed velocities that Equations::evaluate_data() has just set. Functions of t
  /// are
  /// looked at at these @p times. Collective.
  template <int dim>
  void warn_of_misleading_data(const Equations<dim> &equations, const Vector &x,
                               const std::vector<double> &times);
} // namespace vms
