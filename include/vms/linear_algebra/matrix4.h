#pragma once

#include <array>
#include <cstdint>
#include <utility>

#ifdef __SSE2__
#include <immintrin.h>
#endif

namespace vms
{
  using Vector4 = float __attribute__((vector_size(16), may_alias));

  /// A 4 x 4 matrix in SIMD registers, of which each holds one, two or all four rows. Only kernels
  /// include this. It uses the compiler's vectors, for xsimd has no shuffles within rows.
  class Matrix4
  {
#if defined(__AVX512F__)
    static constexpr unsigned int lanes = 16;
#elif defined(__AVX2__)
    static constexpr unsigned int lanes = 8;
#else
    static constexpr unsigned int lanes = 4;
#endif
    using Part = float __attribute__((vector_size(4 * lanes), may_alias));
    using Words = std::uint32_t __attribute__((vector_size(4 * lanes)));
    using Halves = std::uint16_t __attribute__((vector_size(2 * lanes), may_alias));
    static constexpr unsigned int n_parts = 16 / lanes;
    using EachLane = std::make_index_sequence<lanes>;

  public:
    /// Row by row, and aligned to their size.
    using Floats = std::array<float, 16>;
    using Shortened = std::array<std::uint16_t, 16>; ///< The upper halves: bfloat16.

    Matrix4() = default;

    explicit Matrix4(const Floats &values)
    {
      for (unsigned int p = 0; p < n_parts; ++p)
        parts[p] = reinterpret_cast<const Part *>(values.data())[p];
    }

    explicit Matrix4(const Shortened &values)
    {
      for (unsigned int p = 0; p < n_parts; ++p)
        parts[p] = Part(widened(reinterpret_cast<const Halves *>(values.data())[p]) << 16);
    }

    void store(Floats &values) const
    {
      for (unsigned int p = 0; p < n_parts; ++p)
        reinterpret_cast<Part *>(values.data())[p] = parts[p];
    }

    void store(Shortened &values) const
    {
      for (unsigned int p = 0; p < n_parts; ++p)
        reinterpret_cast<Halves *>(values.data())[p] =
          __builtin_convertvector((Words(parts[p]) + 0x8000) >> 16, Halves);
    }

    Matrix4 &operator+=(const Matrix4 &other)
    {
      for (unsigned int p = 0; p < n_parts; ++p)
        parts[p] += other.parts[p];
      return *this;
    }

    Matrix4 &operator-=(const Matrix4 &other)
    {
      for (unsigned int p = 0; p < n_parts; ++p)
        parts[p] -= other.parts[p];
      return *this;
    }

    Matrix4 operator*(const Floats &b) const
    {
      Matrix4 result;
      for (unsigned int p = 0; p < n_parts; ++p)
        result.parts[p] = column<0>(parts[p], EachLane()) * in_every_row(&b[0]) +
                          column<1>(parts[p], EachLane()) * in_every_row(&b[4]) +
                          column<2>(parts[p], EachLane()) * in_every_row(&b[8]) +
                          column<3>(parts[p], EachLane()) * in_every_row(&b[12]);
      return result;
    }

    /// Entry (i, j) times x[j]. Many of these can be added before one row_sums().
    Matrix4 times_rows(const float *x) const
    {
      Matrix4 result;
      for (unsigned int p = 0; p < n_parts; ++p)
        result.parts[p] = parts[p] * in_every_row(x);
      return result;
    }

    Vector4 row_sums() const
    {
      Matrix4 sums = *this;
      for (Part &part : sums.parts)
      {
        part += swapped<1>(part, EachLane());
        part += swapped<2>(part, EachLane());
      }
      if constexpr (n_parts <= 2)
        return __builtin_shufflevector(sums.parts[0], sums.parts[n_parts - 1], 0, 4,
                                       8 % (2 * lanes), 12 % (2 * lanes));
      const auto of_row = [&](const unsigned int i) { return sums.parts[i % n_parts][0]; };
      return Vector4{of_row(0), of_row(1), of_row(2), of_row(3)};
    }

  private:
    // GCC 12 finds neither of these two single instructions by itself.
    static Part in_every_row(const float *x)
    {
#if defined(__AVX512F__)
      return _mm512_maskz_broadcast_f32x4(0xffff, _mm_load_ps(x));
#elif defined(__AVX2__)
      return _mm256_broadcast_ps(reinterpret_cast<const __m128 *>(x));
#else
      return *reinterpret_cast<const Part *>(x);
#endif
    }

    static Words widened(const Halves &halves)
    {
#if defined(__AVX512F__)
      return Words(_mm512_maskz_cvtepu16_epi32(0xffff, __m256i(halves)));
#elif defined(__AVX2__)
      return Words(_mm256_cvtepu16_epi32(__m128i(halves)));
#else
      return __builtin_convertvector(halves, Words);
#endif
    }

    /// Column k in every column.
    template <std::size_t k, std::size_t... lane>
    static Part column(const Part &part, std::index_sequence<lane...> /*lanes*/)
    {
      return __builtin_shufflevector(part, part, (lane / 4 * 4 + k)...);
    }

    /// Columns this far apart change places.
    template <std::size_t distance, std::size_t... lane>
    static Part swapped(const Part &part, std::index_sequence<lane...> /*lanes*/)
    {
      return __builtin_shufflevector(part, part, (lane ^ distance)...);
    }

    // std::array would drop the attributes of Part.
    Part parts[n_parts] = {}; // NOLINT(*-avoid-c-arrays)
  };
} // namespace vms
