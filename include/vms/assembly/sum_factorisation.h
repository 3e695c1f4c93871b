#pragma once

#include <vms/assembly/lanes.h>
#include <vms/assembly/line_element.h>
#include <vms/weak_form/stabilisation.h>

namespace vms
{
  /// Moves the fields of a batch between nodes and Gauss points, one direction at a time. As many
  /// points as nodes hold a polynomial whole, so derivatives are taken from the points.
  template <int dim, unsigned int n, typename Lanes>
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

    /// Calls visit(first, step) for the lines along a direction.
    template <typename Visitor>
    static void for_each_line(const unsigned int direction, const Visitor &visit)
    {
      const unsigned int step = stride(direction);
#pragma GCC unroll 4
      for (unsigned int line = 0; line < n_points / n; ++line)
        visit(line % step + line / step * step * n, step);
    }

    /// Multiplies a line by the matrix or its transpose. @p in may be @p out. Turning the matrix by
    /// half a turn multiplies it by @p parity, so the even and the odd part of the line can go
    /// separately, for half the products.
    template <int parity, bool transpose, bool add>
    static void multiply(const typename Line<n>::Matrix &matrix, const Lanes *in, Lanes *out,
                         const unsigned int step)
    {
      const auto entry = [&](const unsigned int i, const unsigned int k)
      { return transpose ? matrix[k][i] : matrix[i][k]; };
      const auto set = [&](const unsigned int i, const Lanes &value)
      { out[i * step] = add ? out[i * step] + value : value; };
      std::array<Lanes, (n + 1) / 2> even, odd;
      for (unsigned int k = 0; k < even.size(); ++k)
      {
        even[k] = 2 * k + 1 == n ? in[k * step] : in[k * step] + in[(n - 1 - k) * step];
        odd[k] = in[k * step] - in[(n - 1 - k) * step];
      }
      for (unsigned int i = 0; i < even.size(); ++i)
      {
        Lanes of_even(0.), of_odd(0.);
        for (unsigned int k = 0; k < even.size(); ++k)
        {
          of_even += (entry(i, k) + entry(i, n - 1 - k)) / 2 * even[k];
          of_odd += (entry(i, k) - entry(i, n - 1 - k)) / 2 * odd[k];
        }
        if (2 * i + 1 == n)
          set(i, parity > 0 ? of_even : of_odd);
        else
        {
          set(i, of_even + of_odd);
          set(n - 1 - i, parity > 0 ? of_even - of_odd : of_odd - of_even);
        }
      }
    }

    /// From nodes to points or, as the matrix is symmetric on a line of two, back.
    template <bool transpose>
    static void interpolate(Scalar &values)
    {
#pragma GCC unroll 3
      for (unsigned int d = 0; d < dim; ++d)
        for_each_line(d,
                      [&](const unsigned int first, const unsigned int step)
                      {
                        if constexpr (n == 2)
                        {
                          const Lanes difference = values[first + step] - values[first];
                          values[first] += Line<n>::points[0] * difference;
                          values[first + step] -= Line<n>::points[0] * difference;
                        }
                        else
                          multiply<1, transpose, false>(Line<n>::values, &values[first],
                                                        &values[first], step);
                      });
    }

    /// From nodes to points, in place, with the derivatives on the reference cell.
    static void evaluate(Scalar &values, std::array<Scalar, dim> &slopes)
    {
      to_points(values);
#pragma GCC unroll 3
      for (unsigned int d = 0; d < dim; ++d)
        for_each_line(d,
                      [&](const unsigned int first, const unsigned int step) {
                        multiply<-1, false, false>(Line<n>::slopes, &values[first],
                                                   &slopes[d][first], step);
                      });
    }

    static void to_points(Scalar &values)
    {
      interpolate<false>(values);
    }

    /// The transpose of evaluate().
    static void integrate(Scalar &values, const std::array<Scalar, dim> &slopes)
    {
#pragma GCC unroll 3
      for (unsigned int d = 0; d < dim; ++d)
        for_each_line(
          d, [&](const unsigned int first, const unsigned int step)
          { multiply<-1, true, true>(Line<n>::slopes, &slopes[d][first], &values[first], step); });
      interpolate<true>(values);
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
