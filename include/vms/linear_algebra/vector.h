#pragma once

#include <vms/base/aligned.h>

namespace vms
{
  /// The values of this rank's nodes, then those of its ghost nodes. Layout gives the order of the
  /// unknowns.
  using Vector = Aligned<double>;

  /// y = beta y + sum of factors[k] x[k] over the first n entries, in one pass over memory. With
  /// beta = 0, y is not read.
  void combine(double *y, double beta, const std::vector<double> &factors,
               const std::vector<const double *> &x, std::size_t n);

  /// The sums of weights y x[k] over the first n entries, in one pass over memory.
  std::vector<double> weighted_dots(const double *y, const std::vector<const double *> &x,
                                    const float *weights, std::size_t n);
} // namespace vms
