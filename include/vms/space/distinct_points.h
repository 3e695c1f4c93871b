#pragma once

#include <vms/space/space.h>

namespace vms
{
  /// The places of the nodes of some cells, for a file that holds each place once. Unlike the nodes
  /// of a NodeMap, periodic partners stay apart; they and hanging nodes get a point for each cell.
  struct DistinctPoints
  {
    /// Of the cells from @p first to before @p last.
    template <int dim>
    DistinctPoints(const Space<dim> &space, const unsigned int first, const unsigned int last)
    {
      constexpr std::uint32_t none = -1;
      const std::size_t n = space.nodes.nodes_per_cell;
      const double tolerance = space.position_tolerance() / 10;
      std::vector<std::uint32_t> point_of_node(space.nodes.halo.n_local(), none);
      of_cells.reserve(n * (last - first));
      for (std::size_t k = n * first; k < n * last; ++k)
      {
        const unsigned int node = space.nodes.cell_nodes[k];
        const bool is_shared = !space.nodes.is_hanging(node) &&
                               space.cell_points[k].distance(space.node_points[node]) < tolerance;
        const bool is_known = is_shared && point_of_node[node] != none;
        of_cells.push_back(is_known ? point_of_node[node] : first_use.size());
        if (is_shared)
          point_of_node[node] = of_cells.back();
        if (!is_known)
          first_use.push_back(k);
      }
    }

    std::vector<std::uint32_t> of_cells; ///< The point at each node of each cell.
    std::vector<std::size_t> first_use;  ///< For each point, a place in Space::cell_points.
  };
} // namespace vms
