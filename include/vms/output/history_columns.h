#pragma once

#include <vms/output/postprocessor.h>

namespace vms
{
  /// The L2 errors against whichever of the exact velocity and pressure is given.
  template <int dim>
  void add_errors(const Flow<dim> &flow, Row &row);

  /// The terms of the discrete energy identity in the last step, and its defect.
  template <int dim>
  void add_energy_budget(const Flow<dim> &flow, Row &row);
} // namespace vms
