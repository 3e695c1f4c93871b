#pragma once

#include <vms/linear_algebra/dense_inverse.h>
#include <vms/linear_algebra/sliced_matrix.h>

#include <memory>
#include <optional>

namespace vms
{
  /// One V-cycle of algebraic multigrid for a scalar Laplacian. ML makes the levels. They are run
  /// here, in single precision, which takes a third of the time that ML does.
  class Multigrid
  {
  public:
    /// @p share is this rank's part of the matrix, in the halo's local numbers.
    Multigrid(const Halo &halo, const SparseRows<double> &share);

    /// On the owned values.
    void vmult(float *x, const float *b) const;

  private:
    struct Level
    {
      /// A Chebyshev polynomial, which is the same on any number of ranks.
      void smooth(bool from_zero, unsigned int degree) const;
      void find_residual() const;

      Halo halo;
      SlicedMatrix matrix, prolongation, restriction;
      Aligned<float> inverse_diagonal;
      double largest_eigenvalue = 0;
      mutable Aligned<float> x, b, residual, step;
    };

    void prepare_last_level(const SparseRows<double> &matrix, MPI_Comm comm);
    void solve_last_level() const;

    std::vector<Level> levels;

    // The last level is inverted if it is small. Otherwise each rank goes on with a copy of it.
    std::optional<Replica> replica;
    std::optional<DenseInverse> inverse;
    std::unique_ptr<Multigrid> serial;
    mutable std::vector<float> whole;
  };
} // namespace vms
