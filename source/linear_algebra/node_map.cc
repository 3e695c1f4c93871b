#include <vms/linear_algebra/node_map.h>

#include <numeric>
#include <utility>

namespace vms
{
  std::vector<unsigned int> sub_cell_corners(const unsigned int dim, const unsigned int degree)
  {
    std::vector<unsigned int> corners(std::lround(std::pow(2 * degree, dim)));
    for (unsigned int k = 0; k < corners.size(); ++k)
      for (unsigned int d = 0, sub_cell = k >> dim, stride = 1; d < dim; ++d)
      {
        corners[k] += stride * (sub_cell % degree + (k >> d & 1));
        sub_cell /= degree;
        stride *= degree + 1;
      }
    return corners;
  }

  NodeMap sub_cells(const NodeMap &nodes)
  {
    const auto corners = sub_cell_corners(nodes.dim, nodes.degree());
    NodeMap result = nodes;
    result.nodes_per_cell = 1U << nodes.dim;
    result.cell_nodes.clear();
    for (unsigned int cell = 0; cell < nodes.n_cells(); ++cell)
      for (const unsigned int corner : corners)
        result.cell_nodes.push_back(nodes.nodes_of(cell)[corner]);
    return result;
  }

  Graph node_graph(const NodeMap &nodes)
  {
    const auto for_each_node = [&](const unsigned int cell, const auto &visit)
    {
      for (unsigned int i = 0; i < nodes.nodes_per_cell; ++i)
        nodes.for_each_master(nodes.nodes_of(cell)[i],
                              [&](const unsigned int node, double) { visit(node); });
    };

    const unsigned int n = nodes.halo.n_local();
    std::vector<std::size_t> first_cell(n + 1);
    for (unsigned int cell = 0; cell < nodes.n_cells(); ++cell)
      for_each_node(cell, [&](const unsigned int node) { ++first_cell[node]; });
    std::partial_sum(first_cell.begin(), first_cell.end(), first_cell.begin());
    std::vector<unsigned int> cells(first_cell.back());
    for (unsigned int cell = 0; cell < nodes.n_cells(); ++cell)
      for_each_node(cell, [&](const unsigned int node) { cells[--first_cell[node]] = cell; });

    Graph graph;
    std::vector<unsigned int> last_row(n, n);
    for (unsigned int row = 0; row < n; ++row)
    {
      for (std::size_t k = first_cell[row]; k < first_cell[row + 1]; ++k)
        for_each_node(cells[k],
                      [&](const unsigned int node)
                      {
                        if (std::exchange(last_row[node], row) != row)
                          graph.columns.push_back(node);
                      });
      graph.end_row();
    }
    return graph;
  }

  Graph edge_graph(const NodeMap &nodes)
  {
    // Each edge is a cell of two nodes.
    NodeMap edges = nodes;
    edges.nodes_per_cell = 2;
    edges.cell_nodes.clear();
    const unsigned int n = nodes.degree() + 1;
    for (unsigned int d = 0, stride = 1; d < nodes.dim; ++d, stride *= n)
      for (unsigned int i = 0; i < nodes.nodes_per_cell; ++i)
        for (unsigned int cell = 0; cell < nodes.n_cells() && i / stride % n + 1 < n; ++cell)
          edges.cell_nodes.insert(edges.cell_nodes.end(),
                                  {nodes.nodes_of(cell)[i], nodes.nodes_of(cell)[i + stride]});
    return node_graph(edges);
  }
} // namespace vms
