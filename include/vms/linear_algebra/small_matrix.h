#pragma once

#include <vms/linear_algebra/matrix4.h>
#include <vms/linear_algebra/rough_vector.h>

#include <cstring>

namespace vms
{
  /// What Matrix4 does, in plain loops, for the other sizes.
  template <std::size_t size>
  class SmallMatrix
  {
  public:
    using Floats = BlockOf<size>;
    using Shortened = std::array<std::uint16_t, size * size>;

    SmallMatrix() = default;

    explicit SmallMatrix(const Floats &values)
      : entries(values)
    {
    }

    explicit SmallMatrix(const Shortened &values)
    {
      for (std::size_t k = 0; k < values.size(); ++k)
      {
        const std::uint32_t bits = std::uint32_t(values[k]) << 16;
        std::memcpy(&entries[k], &bits, sizeof(bits));
      }
    }

    void store(Floats &values) const { values = entries; }

    void store(Shortened &values) const
    {
      for (std::size_t k = 0; k < values.size(); ++k)
      {
        std::uint32_t bits = 0;
        std::memcpy(&bits, &entries[k], sizeof(bits));
        values[k] = (bits + 0x8000) >> 16;
      }
    }

    SmallMatrix &operator+=(const SmallMatrix &other)
    {
      entries += other.entries;
      return *this;
    }

    SmallMatrix &operator-=(const SmallMatrix &other)
    {
      for (std::size_t k = 0; k < entries.size(); ++k)
        entries[k] -= other.entries[k];
      return *this;
    }

    SmallMatrix operator*(const Floats &b) const
    {
      SmallMatrix result;
      for (std::size_t i = 0; i < size; ++i)
        for (std::size_t k = 0; k < size; ++k)
          for (std::size_t j = 0; j < size; ++j)
            result.entries[i * size + j] += entries[i * size + k] * b[k * size + j];
      return result;
    }

    SmallMatrix times_rows(const float *x) const
    {
      SmallMatrix result;
      for (std::size_t i = 0; i < size; ++i)
        for (std::size_t j = 0; j < size; ++j)
          result.entries[i * size + j] = entries[i * size + j] * x[j];
      return result;
    }

    NodeValues<size> row_sums() const
    {
      NodeValues<size> sums{};
      for (std::size_t k = 0; k < entries.size(); ++k)
        sums[k / size] += entries[k];
      return sums;
    }

  private:
    Floats entries{};
  };

  template <std::size_t size>
  using MatrixOf = std::conditional_t<size == 4, Matrix4, SmallMatrix<size>>;

  /// result = from - the sums of the rows of @p products.
  template <std::size_t size>
  void subtract_row_sums(NodeValues<size> &result, const NodeValues<size> &from,
                         const MatrixOf<size> &products)
  {
    const auto sums = products.row_sums();
    if constexpr (size == 4)
      reinterpret_cast<Vector4 &>(result) = reinterpret_cast<const Vector4 &>(from) - sums;
    else
      for (std::size_t c = 0; c < size; ++c)
        result[c] = from[c] - sums[c];
  }
} // namespace vms
