#include <vms/base/mpi.h>
#include <vms/base/timer.h>
#include <vms/linear_algebra/schwarz.h>

#include <unordered_map>

namespace vms
{
  namespace
  {
    struct Coupling
    {
      unsigned int row, column; ///< Global nodes.
    };

    /// Sends what describe(global node, outbox) says of each ghost to its owner, or of each shared
    /// node to its readers.
    template <typename Item, typename Describe>
    std::vector<Item> send(const Halo &halo, const bool to_owners, const Describe &describe)
    {
      std::vector<std::vector<Item>> outgoing(mpi::size(halo.comm));
      for (const auto &[rank, begin, end] : to_owners ? halo.owners : halo.readers)
        for (unsigned int k = begin; k < end; ++k)
          describe(to_owners ? halo.ghosts[k] : halo.first + halo.shared[k], outgoing[rank]);
      std::vector<Item> received;
      for (const auto &part : mpi::exchange(outgoing, halo.comm))
        received.insert(received.end(), part.begin(), part.end());
      return received;
    }
  } // namespace

  Schwarz::Schwarz(const LinearSystem &system, const bool on_sub_cells)
    : system(system)
    , on_sub_cells(on_sub_cells)
  {
    // A row's columns are those from this rank's cells, and those that other ranks report.
    const Halo &halo = system.nodes().halo;
    const Graph own =
      on_sub_cells ? node_graph(sub_cells(system.nodes())) : node_graph(system.nodes());
    std::unordered_map<unsigned int, std::vector<unsigned int>> reported;
    const auto describe = [&](const unsigned int node, std::vector<Coupling> &couplings)
    {
      if (const unsigned int i = halo.local(node); i < halo.n_local())
        for (std::size_t k = own.start[i]; k < own.start[i + 1]; ++k)
          couplings.push_back({node, halo.global(own.columns[k])});
      if (const auto others = reported.find(node); others != reported.end())
        for (const unsigned int column : others->second)
          couplings.push_back({node, column});
    };

    std::vector<unsigned int> ghosts = halo.ghosts;
    for (const auto &[row, column] : send<Coupling>(halo, true, describe))
    {
      reported[row].push_back(column);
      ghosts.push_back(column);
    }
    overlap = Halo(halo.n_owned, ghosts, halo.comm);
    n_before = std::lower_bound(overlap.ghosts.begin(), overlap.ghosts.end(), overlap.first) -
               overlap.ghosts.begin();
    for (const auto &[row, column] : send<Coupling>(overlap, false, describe))
      reported[row].push_back(column);

    Graph graph;
    std::vector<Coupling> couplings;
    for (unsigned int row = 0; row < overlap.n_local(); ++row)
    {
      couplings.clear();
      describe(global_of(row), couplings);
      for (const auto &coupling : couplings)
        if (const unsigned int column = row_of(coupling.column); column < overlap.n_local())
          graph.columns.push_back(column);
      graph.end_row();
    }
    ilu = BlockIlu(graph);
    work.resize(overlap.n_local());
    ghost_values.resize(overlap.ghosts.size() * system.nodes().n_components);
  }

  unsigned int Schwarz::row_of(const unsigned int global_node) const
  {
    const unsigned int node = overlap.local(global_node);
    if (node < overlap.n_owned)
      return n_before + node;
    return node - overlap.n_owned < n_before ? node - overlap.n_owned : node;
  }

  unsigned int Schwarz::global_of(const unsigned int row) const
  {
    if (row < n_before)
      return overlap.ghosts[row];
    return overlap.global(row - n_before < overlap.n_owned ? row - n_before : row);
  }

  void Schwarz::send_rows(const bool to_owners)
  {
    struct Entry
    {
      Coupling at;
      BlockIlu::Block block;
    };
    const auto describe = [&](const unsigned int node, std::vector<Entry> &entries)
    {
      ilu.for_each_in_row(row_of(node),
                          [&](const unsigned int column, const BlockIlu::Block &block) {
                            entries.push_back({{node, global_of(column)}, block});
                          });
    };
    for (const auto &[at, block] :
         send<Entry>(to_owners ? system.nodes().halo : overlap, to_owners, describe))
      if (const unsigned int column = row_of(at.column); column < overlap.n_local())
      {
        BlockIlu::Block &mine = *ilu.find(row_of(at.row), column);
        for (unsigned int k = 0; k < block.size(); ++k)
          mine[k] = block[k] + (to_owners ? mine[k] : 0);
      }
  }

  void Schwarz::renew()
  {
    const NodeMap &nodes = system.nodes();
    ilu.clear();
    std::vector<unsigned int> rows;
    const auto add = [&](const CellMatrix &cell)
    {
      rows.clear();
      for (const unsigned int node : cell.nodes)
        rows.push_back(row_of(nodes.halo.global(node)));
      ilu.add(rows, cell.values.data(), nodes.n_components);
    };
    on_sub_cells ? system.for_each_sub_cell_matrix(add) : system.for_each_cell_matrix(add);
    send_rows(true);
    send_rows(false);
    const TimedSection timed("renewal: block ILU");
    ilu.factorise(nodes.n_components);
  }

  void Schwarz::vmult_add(Vector &z, Vector &r) const
  {
    const TimedSection timed("preconditioner: block ILU");
    const std::size_t width = system.nodes().n_components, n_owned = overlap.n_owned;
    overlap.start_update(r.data(), width, ghost_values.data());
    to_quads(r.data(), width, n_owned, work.data() + n_before);
    overlap.finish_update();
    to_quads(ghost_values.data(), width, n_before, work.data());
    to_quads(ghost_values.data() + n_before * width, width, overlap.ghosts.size() - n_before,
             work.data() + n_before + n_owned);
    ilu.solve(work.data());
    add_quads(work.data() + n_before, width, n_owned, z.data());
  }
} // namespace vms
