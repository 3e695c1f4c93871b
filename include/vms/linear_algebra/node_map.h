#pragma once

#include <vms/linear_algebra/halo.h>
#include <vms/linear_algebra/vector.h>

#include <algorithm>
#include <cmath>

namespace vms
{
  /// The nodes of this rank's cells. Only free nodes have a place in a Vector: periodic partners
  /// are one node, and a hanging node is a weighted sum of free ones, its masters.
  struct NodeMap
  {
    struct Master
    {
      unsigned int node;
      double weight;
    };

    unsigned int n_cells() const { return cell_nodes.size() / nodes_per_cell; }
    unsigned int degree() const { return std::lround(std::pow(nodes_per_cell, 1. / dim)) - 1; }
    unsigned int unknowns_per_cell() const { return nodes_per_cell * n_components; }
    std::size_t n_owned_unknowns() const { return std::size_t(halo.n_owned) * n_components; }
    bool is_hanging(const unsigned int node) const { return node >= halo.n_local(); }
    Vector zero_vector() const { return Vector(std::size_t(halo.n_local()) * n_components); }

    const unsigned int *nodes_of(const unsigned int cell) const
    {
      return &cell_nodes[std::size_t(cell) * nodes_per_cell];
    }

    /// Calls visit(free node, weight) once for a free node, and for each master of a hanging one.
    template <typename Visitor>
    void for_each_master(const unsigned int node, const Visitor &visit) const
    {
      if (!is_hanging(node))
        visit(node, 1.);
      else
        for (const auto &master : hanging[node - halo.n_local()])
          visit(master.node, master.weight);
    }

    /// The values at a cell's nodes, @p width for each.
    template <typename Real>
    void gather(const unsigned int cell, const Real *values, const unsigned int width,
                Real *local) const
    {
      std::fill_n(local, nodes_per_cell * width, 0.);
      for (unsigned int i = 0; i < nodes_per_cell; ++i)
        for_each_master(nodes_of(cell)[i],
                        [&](const std::size_t node, const Real weight)
                        {
                          for (unsigned int c = 0; c < width; ++c)
                            local[i * width + c] += weight * values[node * width + c];
                        });
    }

    /// The transpose of gather().
    template <typename Real>
    void scatter_add(const unsigned int cell, const Real *local, const unsigned int width,
                     Real *values) const
    {
      for (unsigned int i = 0; i < nodes_per_cell; ++i)
        for_each_master(nodes_of(cell)[i],
                        [&](const std::size_t node, const Real weight)
                        {
                          for (unsigned int c = 0; c < width; ++c)
                            values[node * width + c] += weight * local[i * width + c];
                        });
    }

    Halo halo;
    unsigned int dim = 0, n_components = 0, pressure_component = 0; ///< Those of Layout<dim>.
    unsigned int nodes_per_cell = 1;
    std::vector<unsigned int> cell_nodes;     ///< x fastest within a cell.
    std::vector<std::vector<Master>> hanging; ///< Entry k is the node halo.n_local() + k.
  };

  /// A cell of degree k holds k^dim linear cells between its nodes. This gives the corners of one
  /// after the other, as places among the cell's nodes.
  std::vector<unsigned int> sub_cell_corners(unsigned int dim, unsigned int degree);

  /// The same nodes, as those of all these linear cells.
  NodeMap sub_cells(const NodeMap &nodes);

  /// Compressed rows of node numbers, each row ascending.
  struct Graph
  {
    unsigned int n_rows() const { return start.size() - 1; }

    /// Sorts the columns that were added since the last row, and makes them a row.
    void end_row()
    {
      const auto first = columns.begin() + std::ptrdiff_t(start.back());
      std::sort(first, columns.end());
      columns.erase(std::unique(first, columns.end()), columns.end());
      start.push_back(columns.size());
    }

    std::vector<std::size_t> start = {0};
    std::vector<unsigned int> columns;
  };

  /// Which free nodes share one of this rank's cells.
  Graph node_graph(const NodeMap &nodes);

  /// Which free nodes follow each other along a line of one of this rank's cells.
  Graph edge_graph(const NodeMap &nodes);
} // namespace vms
