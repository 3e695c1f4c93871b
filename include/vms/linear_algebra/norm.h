#pragma once

#include <vms/base/mpi.h>
#include <vms/linear_algebra/vector.h>

#include <cmath>

namespace vms
{
  /// The inner product in which residuals are measured and minimised: a weight for each owned row.
  struct Norm
  {
    std::vector<double> dots(const double *y, const std::vector<const double *> &x) const
    {
      auto result = weighted_dots(y, x, weights.data(), weights.size());
      mpi::reduce_each(result, MPI_SUM, comm);
      for (double &dot : result)
        dot *= scale;
      return result;
    }

    double operator()(const Vector &r) const { return std::sqrt(dots(r.data(), {r.data()})[0]); }

    MPI_Comm comm = MPI_COMM_NULL;
    Aligned<float> weights;
    double scale = 1; ///< A common factor, which keeps the weights in range in any units.
  };
} // namespace vms
