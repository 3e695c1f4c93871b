#pragma once

#include <vms/linear_algebra/node_map.h>
#include <vms/linear_algebra/rough_vector.h>

#include <array>
#include <cstdint>

namespace vms
{
  /// A single-precision matrix of node blocks, and then its ILU(0) factors.
  template <std::size_t size>
  class BlockIlu
  {
  public:
    using Block = BlockOf<size>;

    /// One side of the diagonal. The sides are stored apart, so that a sweep streams through
    /// memory.
    struct Triangle
    {
      Graph graph;
      Aligned<Block> blocks;                                     ///< Until the factorisation.
      Aligned<std::array<std::uint16_t, size * size>> shortened; ///< After it.
    };

    BlockIlu() = default;
    explicit BlockIlu(const Graph &graph);

    /// Starts a matrix of zeros.
    void clear();

    /// Null if the entry is not in the graph.
    Block *find(unsigned int row, unsigned int column);

    /// Adds a dense matrix with @p width unknowns for each of these rows.
    void add(const std::vector<unsigned int> &rows, const double *values, unsigned int width);

    /// Calls visit(column, block) along a row.
    template <typename Visitor>
    void for_each_in_row(const unsigned int row, const Visitor &visit)
    {
      visit(row, diagonal[row]);
      for (Triangle *side : {&lower, &upper})
        for (std::size_t k = side->graph.start[row]; k < side->graph.start[row + 1]; ++k)
          visit(side->graph.columns[k], side->blocks[k]);
    }

    /// Multiplies the diagonal entries by @p stiffening first. After this, only clear() and solve()
    /// may be called.
    void factorise(unsigned int width, float stiffening);

    /// Overwrites x with the solution of L U y = x.
    void solve(NodeValues<size> *x) const;

  private:
    Triangle lower, upper;
    Aligned<Block> diagonal;
  };
} // namespace vms
