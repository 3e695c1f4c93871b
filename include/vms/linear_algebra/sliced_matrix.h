#pragma once

#include <vms/linear_algebra/sparse_rows.h>

#include <array>

namespace vms
{
  /// A sparse matrix in single precision. Its rows are stored in slices of sixteen, entry by entry,
  /// so that SIMD works on a whole slice at once. Vectors must have padded() places.
  class SlicedMatrix
  {
  public:
    static constexpr unsigned int height = 16;

    static std::size_t padded(const std::size_t n) { return (n + height - 1) / height * height; }

    SlicedMatrix() = default;
    explicit SlicedMatrix(const SparseRows<double> &rows);

    /// y = start + factor A x, where no @p start means zero. It may be @p y.
    void vmult(float *y, const float *start, float factor, const float *x) const;

  private:
    /// One entry of each row of a slice. Its columns often follow each other, and are then read at
    /// once.
    struct Stripe
    {
      unsigned int first; ///< The first column, or else a place in scattered_columns.
      bool is_consecutive;
    };

    std::vector<std::size_t> first_stripe = {0};
    std::vector<Stripe> stripes;
    Aligned<std::array<float, height>> values;
    Aligned<std::array<int, height>> scattered_columns;
  };

  /// One step of a polynomial smoother: step = kept step + weight scale residual, and x += step.
  void smoothing_step(float *x, float *step, float kept, float weight, const float *scale,
                      const float *residual, std::size_t n);
} // namespace vms
