#pragma once

#include <vms/assembly/batch.h>
#include <vms/assembly/line_element.h>
#include <vms/weak_form/stabilisation.h>

namespace vms
{
  /// Moves the fields of a batch between nodes and Gauss points, one direction at a time. As many
  /// points as nodes hold a polynomial whole, so derivatives are taken from the points.
  template <int dim, unsigned int n>
  struct SumFactorisation
  {
    static constexpr unsigned int n_points = dim == 2 ? n * n : n * n * n;
    using Scalar = std::array<Lanes, n_points>;

    static constexpr unsigned int stride(const unsigned int direction)
    {
      return direction == 0 ? 1 : (direction == 1 ? n : n * n);
    }

    static constexpr std::array<double, n_points> weights = []
    {
      std::array<double, n_points> result{};
      for (unsigned int q = 0; q < n_points; ++q)
      {
        result[q] = 1;
        for (unsigned int d = 0; d < dim; ++d)
          result[q] *= Line<n>::weight(q / stride(d) % n);
      }
      return result;
    }();

    /// Multiplies along one direction, by the matrix or its transpose. @p in may be @p out.
    template <bool transpose, bool add>
    static void apply(const typename Line<n>::Matrix &matrix, const unsigned int direction,
                      const Scalar &in, Scalar &out)
    {
      const unsigned int step = stride(direction);
#pragma GCC unroll 9
      for (unsigned int line = 0; line < n_points / n; ++line)
      {
        const unsigned int first = line % step + line / step * step * n;
        std::array<Lanes, n> x;
        for (unsigned int k = 0; k < n; ++k)
          x[k] = in[first + k * step];
        for (unsigned int i = 0; i < n; ++i)
        {
          Lanes sum = add ? out[first + i * step] : Lanes(0.);
          for (unsigned int k = 0; k < n; ++k)
            sum += (transpose ? matrix[k][i] : matrix[i][k]) * x[k];
          out[first + i * step] = sum;
        }
      }
    }

    /// From nodes to points, in place, with the derivatives on the reference cell.
    static void evaluate(Scalar &values, std::array<Scalar, dim> &slopes)
    {
      to_points(values);
#pragma GCC unroll 3
      for (unsigned int d = 0; d < dim; ++d)
        apply<false, false>(Line<n>::slopes, d, values, slopes[d]);
    }

    static void to_points(Scalar &values)
    {
#pragma GCC unroll 3
      for (unsigned int d = 0; d < dim; ++d)
        apply<false, false>(Line<n>::values, d, values, values);
    }

    /// The transpose of evaluate().
    static void integrate(Scalar &values, const std::array<Scalar, dim> &slopes)
    {
#pragma GCC unroll 3
      for (unsigned int d = 0; d < dim; ++d)
        apply<true, true>(Line<n>::slopes, d, slopes[d], values);
#pragma GCC unroll 3
      for (unsigned int d = 0; d < dim; ++d)
        apply<true, false>(Line<n>::values, d, values, values);
    }

    /// The derivative along one direction at one point.
    static Lanes slope_at(const Scalar &values, const unsigned int direction, const unsigned int q)
    {
      const unsigned int step = stride(direction), i = q / step % n;
      Lanes sum(0.);
      for (unsigned int k = 0; k < n; ++k)
        sum += Line<n>::slopes[i][k] * values[q + (k - i) * step];
      return sum;
    }
  };
} // namespace vms
