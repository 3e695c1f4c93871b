#pragma once

#include <vms/linear_algebra/block_ilu.h>
#include <vms/linear_algebra/linear_system.h>

namespace vms
{
  /// Restricted additive Schwarz. A rank's subdomain is its own nodes and one layer around them, in
  /// the global order, and is solved by block ILU(0).
  ///
  /// Call clear(), add() the matrix, then compress() and factorise(). Nodes have the local numbers
  /// of the halo.
  template <std::size_t size>
  class Schwarz
  {
  public:
    using Block = BlockOf<size>;

    /// @p own holds this rank's share of the couplings. Nodes have @p width unknowns.
    Schwarz(const Halo &halo, const Graph &own, unsigned int width);

    void clear() { ilu.clear(); }
    void add(const CellMatrix &cell);
    void add(const SparseRows<Block> &rows);

    /// Completes the rows with what other ranks have added.
    void compress();

    /// Before the factorisation: calls visit(column, block) along an owned row. The columns are
    /// numbered as in `overlap`.
    template <typename Visitor>
    void for_each_in_row(const unsigned int row, const Visitor &visit)
    {
      ilu.for_each_in_row(n_before + row, [&](const unsigned int column, const Block &block)
                          { visit(node_of(column), block); });
    }

    /// On thin cells, ILU(0) of a steady problem amplifies some errors. A smoother that is repeated
    /// in a
    /// multigrid cycle must not, and gets a slightly stiffer diagonal.
    void factorise(bool for_multigrid);

    /// The owned part of the vector on which solve() works in place.
    NodeValues<size> *values() const { return work.data() + n_before; }
    void solve() const;

    Halo overlap;

  private:
    /// The subdomain's row for a global node; the number of rows if it has none.
    unsigned int row_of(unsigned int global_node) const;

    unsigned int node_of(const unsigned int row) const
    {
      if (row < n_before)
        return overlap.n_owned + row;
      return row - n_before < overlap.n_owned ? row - n_before : row;
    }

    /// Hands the rows of some nodes to other ranks, which add them to theirs or replace theirs.
    void send_rows(bool to_owners);

    const Halo &halo;
    unsigned int width;
    unsigned int n_before = 0; ///< Ghosts that come before the owned nodes.
    BlockIlu<size> ilu;
    std::vector<unsigned int> rows_of_cell;
    mutable Aligned<NodeValues<size>> work, ghost_values;
  };
} // namespace vms
