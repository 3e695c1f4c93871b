#pragma once

#include <vms/base/files.h>
#include <vms/output/signal.h>
#include <vms/output/summary.h>

#include <deal.II/base/tensor.h>

namespace vms
{
  /// What turns a force into coefficients, and a frequency into a Strouhal number.
  struct ForceScales
  {
    double velocity = 1, length = 1, force = 1;
    dealii::Tensor<1, 3> drag_direction, lift_direction;
  };

  /// The means, peaks and Strouhal number of one boundary, from the lines of forces.csv. That table
  /// also holds the steps before a restart. The rows from time @p from on count, and always that of
  /// @p last_step. @p stream is a unit vector along the main flow. The coefficients leave out the
  /// force @p of_reference pressure.
  void summarise_forces(const std::vector<std::string> &table, const std::string &boundary,
                        double from, unsigned int last_step, const ForceScales &scales,
                        const dealii::Tensor<1, 3> &of_reference,
                        const dealii::Tensor<1, 3> &stream, Summary &summary);
} // namespace vms
