#pragma once

#include <vms/linear_algebra/aggregates.h>

#include <functional>
#include <memory>

namespace vms
{
  /// A coarse level for all unknowns together, and through it all coarser ones. Its nodes
  /// are Aggregates of finer nodes, and its equations the sums of theirs. Summing scales the
  /// stabilisation as coarser cells would, so each level is as stable as the finest. It needs no
  /// coarse mesh, and so serves any mesh file.
  template <std::size_t size>
  class CoarseLevel
  {
  public:
    using Block = BlockOf<size>;
    using Node = NodeValues<size>;

    /// What a level is made from. The columns of its rows are local numbers of the halo.
    struct Finer
    {
      using Visitor = std::function<void(unsigned int column, const Block &)>;

      const Halo &halo;
      std::function<void(unsigned int row, const Visitor &)> for_each_in_row;
      const SparseRows<double> &edges;        ///< How many edges of the mesh join two nodes.
      std::vector<unsigned int> undetermined; ///< A node for each free constant in the pressure.
    };

    /// Of @p unknowns, only the dimension and the components count.
    CoarseLevel(const Finer &finer, const NodeMap &unknowns);
    ~CoarseLevel();

    /// Adds the correction for the finer level's residual @p r to @p x.
    void correct(Node *x, const Node *r) const;

  private:
    class Solver;

    Aggregates aggregates;
    std::unique_ptr<Solver> solver;
    mutable Aligned<Node> coarse_x, coarse_r;
  };

  /// r = b - matrix x.
  template <std::size_t size>
  void block_residual(NodeValues<size> *r, const NodeValues<size> *b,
                      const SparseRows<BlockOf<size>> &matrix, const NodeValues<size> *x);
} // namespace vms
