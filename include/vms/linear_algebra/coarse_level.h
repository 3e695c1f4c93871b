#pragma once

#include <vms/linear_algebra/aggregates.h>

#include <functional>
#include <memory>

namespace vms
{
  /// A coarse level for velocity and pressure together, and through it all coarser ones. Its nodes
  /// are Aggregates of finer nodes, and its equations the sums of theirs. Summing scales the
  /// stabilisation as coarser cells would, so each level is as stable as the finest. It needs no
  /// coarse mesh, and so serves any mesh file.
  class CoarseLevel
  {
  public:
    /// What a level is made from. The columns of its rows are local numbers of the halo.
    struct Finer
    {
      using Visitor = std::function<void(unsigned int column, const Block &)>;

      const Halo &halo;
      std::function<void(unsigned int row, const Visitor &)> for_each_in_row;
      const SparseRows<double> &edges;        ///< How many edges of the mesh join two nodes.
      std::vector<unsigned int> undetermined; ///< A node for each free constant in the pressure.
    };

    CoarseLevel(const Finer &finer, unsigned int dim);
    ~CoarseLevel();

    /// Adds the correction for the finer level's residual @p r to @p x.
    void correct(Quad *x, const Quad *r) const;

  private:
    class Solver;

    Aggregates aggregates;
    std::unique_ptr<Solver> solver;
    mutable RoughVector coarse_x, coarse_r;
  };

  /// r = b - matrix x.
  void block_residual(Quad *r, const Quad *b, const SparseRows<Block> &matrix, const Quad *x);
} // namespace vms
