#include <vms/linear_algebra/linear_system.h>
#include <vms/linear_algebra/trilinos_matrix.h>

namespace vms
{
  void condense_hanging_nodes(const NodeMap &nodes, const unsigned int cell,
                              std::vector<double> &values, CellMatrix &result)
  {
    const std::size_t width = nodes.n_components;
    const unsigned int *own = nodes.nodes_of(cell);
    result.nodes.assign(own, own + nodes.nodes_per_cell);
    std::swap(result.values, values);

    if (nodes.is_hanging(*std::max_element(result.nodes.begin(), result.nodes.end())))
    {
      struct Share
      {
        std::size_t from, to;
        double weight;
      };
      std::vector<Share> shares;
      result.nodes.clear();
      for (unsigned int i = 0; i < nodes.nodes_per_cell; ++i)
        nodes.for_each_master(own[i],
                              [&](const unsigned int node, const double weight)
                              {
                                const std::size_t k =
                                  std::find(result.nodes.begin(), result.nodes.end(), node) -
                                  result.nodes.begin();
                                if (k == result.nodes.size())
                                  result.nodes.push_back(node);
                                for (unsigned int c = 0; c < width; ++c)
                                  shares.push_back({i * width + c, k * width + c, weight});
                              });
      std::swap(result.values, values);
      const std::size_t n_from = nodes.unknowns_per_cell(), n_to = result.nodes.size() * width;
      result.values.assign(n_to * n_to, 0);
      for (const Share &row : shares)
        for (const Share &column : shares)
          result.values[row.to * n_to + column.to] +=
            row.weight * column.weight * values[row.from * n_from + column.from];
    }
  }

  std::shared_ptr<const TrilinosMatrix> LinearSystem::matrix() const
  {
    const auto sum =
      std::make_shared<TrilinosMatrix>(nodes().halo, node_graph(nodes()), nodes().n_components);
    for_each_cell_matrix([&](const CellMatrix &cell) { sum->add(cell); });
    sum->compress();
    return sum;
  }
} // namespace vms
