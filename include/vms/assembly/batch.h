#pragma once

#include <vms/linear_algebra/node_map.h>

#include <deal.II/base/template_constraints.h>

#include <xsimd/xsimd.hpp>

namespace vms
{
  /// One number for each cell of a batch. Only kernels include this: its size depends on the CPU.
  using Lanes = xsimd::batch<double>;

  inline double &lane_of(Lanes &lanes, const unsigned int lane)
  {
    return reinterpret_cast<double *>(&lanes)[lane];
  }

  inline double lane_of(const Lanes &lanes, const unsigned int lane)
  {
    return reinterpret_cast<const double *>(&lanes)[lane];
  }

  /// As many consecutive cells as SIMD has lanes, and the moves between their nodes and the lanes.
  template <unsigned int width, unsigned int n_nodes>
  struct Batch
  {
    static_assert(width == 3 || width == 4, "A node must fit into one AVX register.");

    /// Indexed by component, then node or quadrature point.
    using Values = std::array<std::array<Lanes, n_nodes>, width>;

    Batch(const NodeMap &nodes, const unsigned int first_cell)
      : first_cell(first_cell)
      , n_cells(std::min<unsigned int>(Lanes::size, nodes.n_cells() - first_cell))
    {
      const unsigned int *begin = nodes.nodes_of(first_cell);
      const unsigned int highest = *std::max_element(begin, begin + n_cells * n_nodes);
      is_plain = n_cells == Lanes::size && !nodes.is_hanging(highest);
      touches_ghosts = highest >= nodes.halo.n_owned;
    }

    /// Spare lanes repeat the last cell, so that they hold harmless numbers.
    unsigned int cell(const unsigned int lane) const
    {
      return first_cell + std::min(lane, n_cells - 1);
    }

    void gather(const NodeMap &nodes, const Vector &x, Values &values) const
    {
      if (!is_plain)
        return gather_by_cell(nodes, x, values);
      for (unsigned int i = 0; i < n_nodes; ++i)
      {
        const unsigned int *node = nodes.nodes_of(first_cell) + i;
        const auto at = [&](const unsigned int lane)
        { return &x[std::size_t(node[lane * n_nodes]) * width]; };
        std::array<Lanes, 4> rows;
        if (!load_rows(at, rows))
          for (unsigned int lane = 0; lane < Lanes::size; ++lane)
            for (unsigned int c = 0; c < width; ++c)
              lane_of(rows[c], lane) = at(lane)[c];
        for (unsigned int c = 0; c < width; ++c)
          values[c][i] = rows[c];
      }
    }

    void scatter_add(const NodeMap &nodes, const Values &values, Vector &x) const
    {
      if (!is_plain)
        return scatter_by_cell(nodes, values, x);
      for (unsigned int i = 0; i < n_nodes; ++i)
      {
        const unsigned int *node = nodes.nodes_of(first_cell) + i;
        const auto at = [&](const unsigned int lane)
        { return &x[std::size_t(node[lane * n_nodes]) * width]; };
        if (!add_rows(at, {{values[0][i], values[1][i], values[2][i], values[width - 1][i]}}))
          for (unsigned int lane = 0; lane < Lanes::size; ++lane)
            for (unsigned int c = 0; c < width; ++c)
              at(lane)[c] += lane_of(values[c][i], lane);
      }
    }

    /// Nodes run line by line and cells in blocks, which the CPU cannot foresee.
    void prefetch_nodes(const NodeMap &nodes, const Vector &x, const Vector &y) const
    {
      const unsigned int *node = nodes.nodes_of(first_cell);
      for (unsigned int k = 1; k < Lanes::size * n_nodes && is_plain; k += 2)
      {
        prefetch(&x[std::size_t(node[k]) * width]);
        prefetch(&y[std::size_t(node[k]) * width]);
      }
    }

    unsigned int first_cell, n_cells;
    bool is_plain; ///< Full, and without hanging nodes.
    bool touches_ghosts;

  private:
    [[gnu::noinline]] void gather_by_cell(const NodeMap &nodes, const Vector &x,
                                          Values &values) const
    {
      std::array<double, width * n_nodes> local{};
      for (unsigned int lane = 0; lane < Lanes::size; ++lane)
      {
        nodes.gather(cell(lane), x.data(), width, local.data());
        for (unsigned int k = 0; k < local.size(); ++k)
          lane_of(values[k % width][k / width], lane) = local[k];
      }
    }

    [[gnu::noinline]] void scatter_by_cell(const NodeMap &nodes, const Values &values,
                                           Vector &x) const
    {
      std::array<double, width * n_nodes> local{};
      for (unsigned int lane = 0; lane < n_cells; ++lane)
      {
        for (unsigned int k = 0; k < local.size(); ++k)
          local[k] = lane_of(values[k % width][k / width], lane);
        nodes.scatter_add(cell(lane), local.data(), width, x.data());
      }
    }

    // A node's unknowns are one AVX load. Four of those, transposed, are four lanes of each.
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
      return {{Native(low(e01, e23)), Native(low(o01, o23)), Native(high(e01, e23)),
               Native(high(o01, o23))}};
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
} // namespace vms

template <>
struct dealii::EnableIfScalar<vms::Lanes>
{
  using type = vms::Lanes;
};
