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

  template <std::size_t size>
  float *floats(Aligned<std::array<float, size>> &x)
  {
    return reinterpret_cast<float *>(x.data());
  }

  template <std::size_t size>
  const float *floats(const Aligned<std::array<float, size>> &x)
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

  /// The unknowns of one node of any system: a Quad for the flow, one number for a scalar, and
  /// up to six for a flow together with the scalars that drive it.
  template <std::size_t size>
  using NodeValues = std::array<float, size>;

  /// How the unknowns of one node enter the equations of another, row by row. That of a Quad fills
  /// one cache line.
  template <std::size_t size>
  using BlockOf = std::array<float, size * size>;

  template <std::size_t n>
  std::array<float, n> &operator+=(std::array<float, n> &sum, const std::array<float, n> &term)
  {
    for (std::size_t k = 0; k < sum.size(); ++k)
      sum[k] += term[k];
    return sum;
  }
} // namespace vms
