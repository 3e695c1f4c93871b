#pragma once

#include <vms/linear_algebra/vector.h>

#include <array>

namespace vms
{
  /// The unknowns of one node in single precision, padded with a zero in 2D.
  using Quad = std::array<float, 4>;

  /// A Vector in that form. Preconditioners work on these: they need few digits, and most of their
  /// time goes into moving numbers.
  using RoughVector = Aligned<Quad>;

  inline float *floats(RoughVector &x)
  {
    return reinterpret_cast<float *>(x.data());
  }

  inline const float *floats(const RoughVector &x)
  {
    return reinterpret_cast<const float *>(x.data());
  }

  /// From @p n nodes of @p width doubles each.
  void to_quads(const double *values, unsigned int width, std::size_t n, Quad *quads);

  /// The other way, for the sum of two. That is taken in double precision, where a smooth part
  /// cannot swallow the digits of a rough one.
  void sum_of_quads(const Quad *a, const Quad *b, unsigned int width, std::size_t n,
                    double *values);

  /// y = a + factor b over the first n nodes. y may be a or b.
  void combine(Quad *y, const Quad *a, float factor, const Quad *b, std::size_t n);

  /// How the unknowns of one node enter the equations of another, row by row. It is padded like a
  /// Quad, and so fills one cache line.
  using Block = std::array<float, 16>;

  inline Block &operator+=(Block &sum, const Block &term)
  {
    for (std::size_t k = 0; k < sum.size(); ++k)
      sum[k] += term[k];
    return sum;
  }
} // namespace vms
