#pragma once

#include <vms/linear_algebra/sparse_rows.h>

namespace vms
{
  /// This rank's rows of one level of a multigrid, with global columns.
  struct AggregationLevel
  {
    SparseRows<double> matrix;
    SparseRows<double> prolongation; ///< From the next level. The last has none.
    double largest_eigenvalue = 0;   ///< Of the matrix over its diagonal.
  };

  /// The levels that ML makes for a Laplacian, down to about @p coarsest_size unknowns. @p share is
  /// this rank's part of the matrix, in the halo's local numbers.
  std::vector<AggregationLevel> smoothed_aggregation(const Halo &halo,
                                                     const SparseRows<double> &share,
                                                     unsigned int coarsest_size);
} // namespace vms
