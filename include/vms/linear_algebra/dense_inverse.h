#pragma once

#include <vector>

namespace vms
{
  /// The inverse of the small matrix on a multigrid's coarsest level.
  class DenseInverse
  {
  public:
    /// @p matrix has @p n rows, one after the other. A singular one gives zero.
    DenseInverse(std::vector<double> matrix, unsigned int n);

    void vmult(float *x, const float *b) const;

  private:
    std::vector<double> inverse;
    mutable std::vector<double> right_hand_side, solution;
  };
} // namespace vms
