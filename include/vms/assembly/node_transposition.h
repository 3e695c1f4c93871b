#pragma once

#include <vms/assembly/lanes.h>

#include <array>
#include <cstring>
#include <utility>

namespace vms
{
  /// The unknowns of a node are one short load. Four of those, transposed, are four lanes of each
  /// unknown. at(lane) gives the address of a lane's node, and the functions return false where the
  /// CPU has no such way.
  template <typename Real, unsigned int width>
  class NodeTransposition;

  template <unsigned int width>
  class NodeTransposition<double, width>
  {
    using Lanes = LanesOf<double>;

  public:
    static constexpr unsigned int stride = width; ///< Between the nodes of a vector.

#ifdef __AVX__
    using Native = Lanes::register_type;

    static __m256d load_node(const double *node)
    {
      return width == 4 ? _mm256_loadu_pd(node) :
                          _mm256_maskload_pd(node, _mm256_set_epi64x(0, -1, -1, -1));
    }

    static void add_to_node(double *node, const __m256d values)
    {
      if constexpr (width == 4)
        _mm256_storeu_pd(node, load_node(node) + values);
      else
      {
        _mm_storeu_pd(node, _mm_loadu_pd(node) + __m128d{values[0], values[1]});
        node[2] += values[2];
      }
    }

    /// Transposes 4 x 4 numbers, in each half of an AVX-512 register.
    static std::array<Lanes, 4> transposed(const std::array<Lanes, 4> &in)
    {
#ifdef __AVX512F__
      const auto even = [](Native a, Native b)
      { return __builtin_shufflevector(a, b, 0, 8, 2, 10, 4, 12, 6, 14); };
      const auto odd = [](Native a, Native b)
      { return __builtin_shufflevector(a, b, 1, 9, 3, 11, 5, 13, 7, 15); };
      const auto low = [](Native a, Native b)
      { return __builtin_shufflevector(a, b, 0, 1, 8, 9, 4, 5, 12, 13); };
      const auto high = [](Native a, Native b)
      { return __builtin_shufflevector(a, b, 2, 3, 10, 11, 6, 7, 14, 15); };
#else
      const auto even = [](Native a, Native b)
      { return __builtin_shufflevector(a, b, 0, 4, 2, 6); };
      const auto odd = [](Native a, Native b) { return __builtin_shufflevector(a, b, 1, 5, 3, 7); };
      const auto low = [](Native a, Native b) { return __builtin_shufflevector(a, b, 0, 1, 4, 5); };
      const auto high = [](Native a, Native b)
      { return __builtin_shufflevector(a, b, 2, 3, 6, 7); };
#endif
      const Native e01 = even(in[0], in[1]), e23 = even(in[2], in[3]);
      const Native o01 = odd(in[0], in[1]), o23 = odd(in[2], in[3]);
      return {
        { Native(low(e01, e23)),
          Native(low(o01, o23)),
          Native(high(e01, e23)),
          Native(high(o01, o23)) }};
    }

    template <typename Address>
    static bool load_rows(const Address &at, std::array<Lanes, 4> &rows)
    {
      for (unsigned int k = 0; k < 4; ++k)
#ifdef __AVX512F__
        rows[k] = Native(
          __builtin_shufflevector(load_node(at(k)), load_node(at(k + 4)), 0, 1, 2, 3, 4, 5, 6, 7));
#else
        rows[k] = load_node(at(k));
#endif
      rows = transposed(rows);
      return true;
    }

    template <typename Address>
    static bool add_rows(const Address &at, const std::array<Lanes, 4> &rows)
    {
      const auto nodes = transposed(rows);
      for (unsigned int k = 0; k < 4; ++k)
      {
        const Native pair = nodes[k];
        add_to_node(at(k), __builtin_shufflevector(pair, pair, 0, 1, 2, 3));
#ifdef __AVX512F__
        add_to_node(at(k + 4), __builtin_shufflevector(pair, pair, 4, 5, 6, 7));
#endif
      }
      return true;
    }
#else
    template <typename Address>
    static bool load_rows(const Address & /*at*/, std::array<Lanes, 4> & /*rows*/)
    {
      return false;
    }

    template <typename Address>
    static bool add_rows(const Address & /*at*/, const std::array<Lanes, 4> & /*rows*/)
    {
      return false;
    }
#endif
  };

  /// For a RoughVector, whose nodes are padded to four numbers.
  template <unsigned int width>
  class NodeTransposition<float, width>
  {
    using Lanes = LanesOf<float>;
    using Node = float __attribute__((vector_size(16), may_alias, aligned(4)));
    using Native = float __attribute__((vector_size(sizeof(Lanes))));
    using EachLane = std::make_index_sequence<Lanes::size>;

  public:
    static constexpr unsigned int stride = 4;

    template <typename Address>
    static bool load_rows(const Address &at, std::array<Lanes, 4> &rows)
    {
      const auto pair = [&](const unsigned int k)
      {
        return __builtin_shufflevector(*reinterpret_cast<const Node *>(at(k)),
                                       *reinterpret_cast<const Node *>(at(k + 4)), 0, 1, 2, 3, 4, 5,
                                       6, 7);
      };
      for (unsigned int k = 0; k < 4; ++k)
        if constexpr (Lanes::size == 16)
          rows[k] = Lanes(__builtin_shufflevector(pair(k), pair(k + 8), 0, 1, 2, 3, 4, 5, 6, 7, 8,
                                                  9, 10, 11, 12, 13, 14, 15));
        else if constexpr (Lanes::size == 8)
          rows[k] = pair(k);
        else
          std::memcpy(static_cast<void *>(&rows[k]), at(k), sizeof(Node));
      rows = transposed(rows);
      return true;
    }

    template <typename Address>
    static bool add_rows(const Address &at, const std::array<Lanes, 4> &rows)
    {
      const auto nodes = transposed(rows);
      for (unsigned int k = 0; k < 4; ++k)
        add_quarters(at, k, nodes[k], std::make_index_sequence<Lanes::size / 4>());
      return true;
    }

  private:
    template <typename Address, std::size_t... quarter>
    static void add_quarters(const Address &at, const unsigned int k, const Native nodes,
                             std::index_sequence<quarter...> /*quarters*/)
    {
      ((*reinterpret_cast<Node *>(at(k + 4 * quarter)) += __builtin_shufflevector(
          nodes, nodes, 4 * quarter, 4 * quarter + 1, 4 * quarter + 2, 4 * quarter + 3)),
       ...);
    }

    /// In each group of four lanes, takes runs of this length in turn from a and b, from the
    /// group's lower or upper half.
    template <std::size_t run, std::size_t half, std::size_t... lane>
    static Native interleaved(const Native a, const Native b,
                              std::index_sequence<lane...> /*lanes*/)
    {
      return __builtin_shufflevector(a, b,
                                     (lane / 4 * 4 + 2 * half +
                                      (run == 1 ? lane % 4 / 2 : lane % 2) +
                                      lane / run % 2 * Lanes::size)...);
    }

    static std::array<Lanes, 4> transposed(const std::array<Lanes, 4> &in)
    {
      const Native low01 = interleaved<1, 0>(in[0], in[1], EachLane()),
                   low23 = interleaved<1, 0>(in[2], in[3], EachLane());
      const Native high01 = interleaved<1, 1>(in[0], in[1], EachLane()),
                   high23 = interleaved<1, 1>(in[2], in[3], EachLane());
      return {{interleaved<2, 0>(low01, low23, EachLane()),
               interleaved<2, 1>(low01, low23, EachLane()),
               interleaved<2, 0>(high01, high23, EachLane()),
               interleaved<2, 1>(high01, high23, EachLane())}};
    }
  };
} // namespace vms
