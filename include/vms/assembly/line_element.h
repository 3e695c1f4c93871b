#pragma once

#include <array>

namespace vms
{
  /// The one-dimensional element with n Gauss-Lobatto nodes and n Gauss points on [0, 1]. deal.II
  /// has all these numbers, but here the compiler knows them, and builds them into the kernels.
  template <unsigned int n>
  struct Line
  {
    static_assert(n >= 2 && n <= 5);
    using Numbers = std::array<double, n>;
    using Matrix = std::array<Numbers, n>;

    /// Points that are symmetric about the middle, from the distances of the outer two pairs.
    static constexpr Numbers symmetric(const double outer, const double inner)
    {
      Numbers x{};
      for (unsigned int i = 0; i < n; ++i)
      {
        const double distance = i == 0 || i == n - 1 ? outer : inner;
        x[i] = 2 * i + 1 == n ? 0.5 : (2 * i < n ? 0.5 - distance : 0.5 + distance);
      }
      return x;
    }

    static constexpr Numbers nodes =
      symmetric(0.5, n == 4 ? 0.22360679774997896964 : 0.32732683535398857190);

    static constexpr Numbers points =
      symmetric(std::array{0.28867513459481288225, 0.38729833462074168852, 0.43056815579702628761,
                           0.45308992296933199640}[n - 2],
                n == 4 ? 0.16999052179242813240 : 0.26923465505284154552);

    /// Entry [q][i] is the Lagrange polynomial of knot i at Gauss point q, or its derivative.
    static constexpr Matrix lagrange(const Numbers &knots, const bool derivative)
    {
      Matrix result{};
      for (unsigned int q = 0; q < n; ++q)
        for (unsigned int i = 0; i < n; ++i)
        {
          double value = 1, slope = 0;
          for (unsigned int j = 0; j < n; ++j)
            if (j != i)
            {
              const double factor = (points[q] - knots[j]) / (knots[i] - knots[j]);
              slope = slope * factor + value / (knots[i] - knots[j]);
              value *= factor;
            }
          result[q][i] = derivative ? slope : value;
        }
      return result;
    }

    static constexpr double weight(const unsigned int q)
    {
      constexpr std::array<std::array<double, 3>, 4> from_the_end = {
        {{{0.5}},
         {{5. / 18, 8. / 18}},
         {{0.17392742256872692869, 0.32607257743127307131}},
         {{0.11846344252809454376, 0.23931433524968323402, 64. / 225}}}};
      return from_the_end[n - 2][2 * q < n ? q : n - 1 - q];
    }

    static constexpr Matrix values = lagrange(nodes, false); ///< From the nodes.
    static constexpr Matrix slopes = lagrange(points, true); ///< From the Gauss points.
  };
} // namespace vms
