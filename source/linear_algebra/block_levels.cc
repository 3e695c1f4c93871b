#include <vms/base/timer.h>
#include <vms/linear_algebra/block_levels.h>

namespace vms
{
  template <std::size_t size>
  BlockLevels<size>::BlockLevels(const LinearSystem &system, const Graph &graph,
                                 const bool is_coarsened)
    : schwarz(system.nodes().halo, graph, system.nodes().n_components)
    , system(system)
    , nodes(system.nodes())
  {
    if (!is_coarsened)
      return;
    const Graph lines = edge_graph(nodes);
    edges = {lines.start, lines.columns, Aligned<double>(lines.columns.size(), 1)};
    for (unsigned int &column : edges->columns)
      column = schwarz.overlap.local(nodes.halo.global(column));
  }

  template <std::size_t size>
  void BlockLevels<size>::renew(const std::function<void(const Visitor &)> &for_each_matrix)
  {
    coarse_level.reset();
    schwarz.clear();
    for_each_matrix([&](const CellMatrix &cell) { schwarz.add(cell); });
    schwarz.compress();
    if (edges)
      make_coarse_level();
    const TimedSection timed("renewal: block ILU");
    schwarz.factorise(edges.has_value());
  }

  template <std::size_t size>
  void BlockLevels<size>::make_coarse_level()
  {
    const TimedSection timed("renewal: coarse levels");
    const std::size_t width = nodes.n_components;

    // At each node, the projector onto what is prescribed.
    std::vector<BlockOf<size>> prescribed(nodes.halo.n_owned);
    for (std::size_t j = 0; j < width; ++j)
    {
      Vector free = nodes.zero_vector();
      for (std::size_t k = j; k < free.size(); k += width)
        free[k] = 1;
      system.constrain(free);
      for (std::size_t node = 0; node < prescribed.size(); ++node)
        for (std::size_t i = 0; i < width; ++i)
          prescribed[node][i * size + j] = float((i == j ? 1 : 0) - free[node * width + i]);
    }

    // A prescribed value has a diagonal entry only so that ILU can run. It must not stiffen
    // its free neighbours in a sum, but one of prescribed nodes alone must stay regular.
    constexpr float kept_share = 1e-3;
    const auto for_each_in_row =
      [&](const unsigned int row, const typename CoarseLevel<size>::Finer::Visitor &visit)
    {
      schwarz.for_each_in_row(row,
                              [&](const unsigned int column, const BlockOf<size> &block)
                              {
                                if (column != row)
                                  return visit(column, block);
                                BlockOf<size> diagonal = block;
                                for (std::size_t ij = 0; ij < diagonal.size(); ++ij)
                                  for (std::size_t k = 0; k < size; ++k)
                                    diagonal[ij] -= (1 - kept_share) *
                                                    prescribed[row][ij / size * size + k] *
                                                    block[k * size + ij % size];
                                visit(column, diagonal);
                              });
    };

    std::vector<unsigned int> undetermined;
    for (const std::size_t unknown : system.undetermined_unknowns())
      undetermined.push_back(unknown / width);
    coarse_level.emplace(
      typename CoarseLevel<size>::Finer{schwarz.overlap, for_each_in_row, *edges, undetermined},
      nodes);
  }

  template class BlockLevels<1>;
  template class BlockLevels<4>;
  template class BlockLevels<5>;
  template class BlockLevels<6>;
} // namespace vms
