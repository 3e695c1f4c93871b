#pragma once

#include <vms/assembly/node_transposition.h>
#include <vms/linear_algebra/node_map.h>

#include <algorithm>

namespace vms
{
  /// As many consecutive cells as SIMD has lanes, and the moves between their nodes and the lanes.
  template <typename Real, unsigned int width, unsigned int n_nodes>
  struct Batch
  {
    static_assert(width == 3 || width == 4, "A node must fit into one AVX register.");
    using Lanes = LanesOf<Real>;
    using Transposition = NodeTransposition<Real, width>;
    static constexpr std::size_t stride = Transposition::stride;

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

    void gather(const NodeMap &nodes, const Real *x, Values &values) const
    {
      if (!is_plain)
        return gather_by_cell(nodes, x, values);
      for (unsigned int i = 0; i < n_nodes; ++i)
      {
        const unsigned int *node = nodes.nodes_of(first_cell) + i;
        const auto at = [&](const unsigned int lane) { return &x[node[lane * n_nodes] * stride]; };
        std::array<Lanes, 4> rows;
        if (!Transposition::load_rows(at, rows))
          for (unsigned int lane = 0; lane < Lanes::size; ++lane)
            for (unsigned int c = 0; c < width; ++c)
              lane_of(rows[c], lane) = at(lane)[c];
        for (unsigned int c = 0; c < width; ++c)
          values[c][i] = rows[c];
      }
    }

    void scatter_add(const NodeMap &nodes, const Values &values, Real *x) const
    {
      if (!is_plain)
        return scatter_by_cell(nodes, values, x);
      for (unsigned int i = 0; i < n_nodes; ++i)
      {
        const unsigned int *node = nodes.nodes_of(first_cell) + i;
        const auto at = [&](const unsigned int lane) { return &x[node[lane * n_nodes] * stride]; };
        add_to_nodes(
          at, std::array{values[0][i], values[1][i], values[2][i], values[width - 1][i]}.data());
      }
    }

    /// Adds each lane of @p width unknowns to the node at(lane).
    template <typename Address>
    static void add_to_nodes(const Address &at, const Lanes *unknowns)
    {
      if (!Transposition::add_rows(at, {{unknowns[0], unknowns[1], unknowns[2],
                                         width == 4 ? unknowns[width - 1] : Lanes(0.)}}))
        for (unsigned int lane = 0; lane < Lanes::size; ++lane)
          for (unsigned int c = 0; c < width; ++c)
            at(lane)[c] += lane_of(unknowns[c], lane);
    }

    /// Nodes run line by line and cells in blocks, which the CPU cannot foresee.
    void prefetch_nodes(const NodeMap &nodes, const Real *x, const Real *y) const
    {
      const unsigned int *node = nodes.nodes_of(first_cell);

      // Neighbouring nodes share cache lines. Of a linear cell, the last is enough.
      constexpr unsigned int every = n_nodes <= 8 ? n_nodes : 3;
      for (unsigned int k = every - 1; k < Lanes::size * n_nodes && is_plain; k += every)
      {
        prefetch(&x[node[k] * stride]);
        prefetch(&y[node[k] * stride]);
      }
    }

    unsigned int first_cell, n_cells;
    bool is_plain; ///< Full, and without hanging nodes.
    bool touches_ghosts;

  private:
    [[gnu::noinline]] void gather_by_cell(const NodeMap &nodes, const Real *x, Values &values) const
    {
      std::array<Real, stride * n_nodes> local{};
      for (unsigned int lane = 0; lane < Lanes::size; ++lane)
      {
        nodes.gather(cell(lane), x, stride, local.data());
        for (unsigned int k = 0; k < width * n_nodes; ++k)
          lane_of(values[k % width][k / width], lane) = local[k / width * stride + k % width];
      }
    }

    [[gnu::noinline]] void scatter_by_cell(const NodeMap &nodes, const Values &values,
                                           Real *x) const
    {
      std::array<Real, stride * n_nodes> local{};
      for (unsigned int lane = 0; lane < n_cells; ++lane)
      {
        for (unsigned int k = 0; k < width * n_nodes; ++k)
          local[k / width * stride + k % width] = lane_of(values[k % width][k / width], lane);
        nodes.scatter_add(cell(lane), local.data(), stride, x);
      }
    }
  };
} // namespace vms
