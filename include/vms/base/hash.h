#pragma once

#include <cmath>
#include <cstdint>

namespace vms
{
  /// The SplitMix64 finaliser (Steele, Lea and Flood, 2014): each bit stirs all others.
  inline std::uint64_t mixed_bits(std::uint64_t z)
  {
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
  }

  /// In [0, 1).
  inline double as_fraction(const std::uint64_t bits)
  {
    return std::ldexp(double(bits >> 11), -53);
  }

  /// Random bits that depend on a point's place in a box alone, and so not on the number of ranks.
  template <typename Point>
  std::uint64_t hash_of_position(const Point &x, const Point &lower, const Point &upper)
  {
    // Rounding hides the last digits; the odd offset keeps grid lines from falling on a tie.
    std::uint64_t bits = 1;
    for (unsigned int d = 0; d < Point::dimension; ++d)
      bits = mixed_bits(bits +
                        std::llround(1e7 * (x[d] - lower[d]) / (upper[d] - lower[d]) + 0.1234567));
    return bits;
  }
} // namespace vms
