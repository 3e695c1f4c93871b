#include <vms/linear_algebra/block_ilu.h>
#include <vms/linear_algebra/small_matrix.h>

#include <cmath>

namespace vms
{
  namespace
  {
    /// Gauss-Jordan. The velocity comes first and is positive definite, so no pivoting is needed.
    template <std::size_t size>
    void invert(BlockOf<size> &block, const unsigned int width)
    {
      std::array<double, size * size> m{};
      std::copy(block.begin(), block.end(), m.begin());
      for (unsigned int k = 0; k < width; ++k)
      {
        const double inverse = m[(size + 1) * k] != 0 ? 1 / m[(size + 1) * k] : 0;
        m[(size + 1) * k] = 1;
        for (unsigned int j = 0; j < size; ++j)
          m[size * k + j] *= inverse;
        for (unsigned int i = 0; i < size; ++i)
          if (size > 1 && i != k)
          {
            const double factor = m[size * i + k];
            m[size * i + k] = 0;
            for (unsigned int j = 0; j < size; ++j)
              m[size * i + j] -= factor * m[size * k + j];
          }
      }
      std::copy(m.begin(), m.end(), block.begin());
    }

    /// A sweep is bound by memory, and three digits serve a preconditioner as well as seven.
    template <std::size_t size>
    void shorten(typename BlockIlu<size>::Triangle &side)
    {
      side.shortened.resize(side.blocks.size());
      for (std::size_t k = 0; k < side.blocks.size(); ++k)
        MatrixOf<size>(side.blocks[k]).store(side.shortened[k]);
      side.blocks = Aligned<BlockOf<size>>();
    }

    /// The products of a row of a shortened triangle with x, yet to be summed. The sweep goes in
    /// the given @p direction.
    template <std::size_t size, int direction>
    MatrixOf<size> row_product(const typename BlockIlu<size>::Triangle &side,
                               const unsigned int row, const NodeValues<size> *x)
    {
      const auto *const blocks = side.shortened.data();
      const unsigned int *columns = side.graph.columns.data();
      const auto term = [&](const std::size_t k)
      { return MatrixOf<size>(blocks[k]).times_rows(x[columns[k]].data()); };

      MatrixOf<size> even, odd;
      std::size_t k = side.graph.start[row];
      const std::size_t end = side.graph.start[row + 1];
      constexpr std::ptrdiff_t ahead = 128L * direction;
      const auto prefetch_block = [&](const std::size_t place)
      {
        if (size > 1)
          prefetch(blocks + place + ahead);
      };
      prefetch(columns + k + 2 * ahead);
      for (; k + 1 < end; k += 2)
      {
        prefetch_block(k);
        even += term(k);
        odd += term(k + 1);
      }
      if (k < end)
      {
        prefetch_block(k);
        even += term(k);
      }
      return even += odd;
    }
  } // namespace

  template <std::size_t size>
  BlockIlu<size>::BlockIlu(const Graph &graph)
    : diagonal(graph.n_rows())
  {
    for (unsigned int row = 0; row < graph.n_rows(); ++row)
    {
      for (std::size_t k = graph.start[row]; k < graph.start[row + 1]; ++k)
        if (graph.columns[k] != row)
          (graph.columns[k] < row ? lower : upper).graph.columns.push_back(graph.columns[k]);
      for (Triangle *side : {&lower, &upper})
        side->graph.start.push_back(side->graph.columns.size());
    }
    for (Triangle *side : {&lower, &upper})
      side->graph.columns.shrink_to_fit();
  }

  template <std::size_t size>
  void BlockIlu<size>::clear()
  {
    for (Triangle *side : {&lower, &upper})
      side->shortened = decltype(side->shortened)();
    for (Triangle *side : {&lower, &upper})
      side->blocks.assign(side->graph.columns.size(), Block{});
    std::fill(diagonal.begin(), diagonal.end(), Block{});
  }

  template <std::size_t size>
  BlockOf<size> *BlockIlu<size>::find(const unsigned int row, const unsigned int column)
  {
    if (row == column)
      return &diagonal[row];
    Triangle &side = column < row ? lower : upper;
    // Counting has no branches, and on rows this short beats bisection.
    const std::size_t begin = side.graph.start[row], end = side.graph.start[row + 1];
    unsigned int before = 0;
    for (std::size_t k = begin; k < end; ++k)
      before += side.graph.columns[k] < column ? 1 : 0;
    const std::size_t k = begin + before;
    return k < end && side.graph.columns[k] == column ? &side.blocks[k] : nullptr;
  }

  template <std::size_t size>
  void BlockIlu<size>::add(const std::vector<unsigned int> &rows, const double *values,
                           const unsigned int width)
  {
    const std::size_t n = rows.size();
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j < n; ++j)
      {
        alignas(64) Block block{};
        for (std::size_t a = 0; a < width; ++a)
        {
          const double *row = values + ((i * width + a) * n + j) * width;
          if constexpr (size == 4)
            reinterpret_cast<Vector4 &>(block[4 * a]) =
              Vector4{float(row[0]), float(row[1]), float(row[2]), width == 4 ? float(row[3]) : 0};
          else
            std::copy_n(row, size, &block[size * a]);
        }
        Block &entry = *find(rows[i], rows[j]);
        (MatrixOf<size>(entry) += MatrixOf<size>(block)).store(entry);
      }
  }

  template <std::size_t size>
  void BlockIlu<size>::factorise(const unsigned int width, const float stiffening)
  {
    // Fill outside the graph goes to a block that nobody reads, which saves a branch.
    alignas(64) Block dropped{};
    std::vector<Block *> in_row(diagonal.size(), &dropped);
    for (unsigned int i = 0; i < diagonal.size(); ++i)
    {
      for_each_in_row(i, [&](const unsigned int column, Block &block) { in_row[column] = &block; });
      for (unsigned int c = 0; c < width; ++c)
        diagonal[i][(size + 1) * c] *= stiffening;

      for (std::size_t ik = lower.graph.start[i]; ik < lower.graph.start[i + 1]; ++ik)
      {
        const unsigned int k = lower.graph.columns[ik];
        const MatrixOf<size> factor = MatrixOf<size>(lower.blocks[ik]) * diagonal[k];
        factor.store(lower.blocks[ik]);
        for (std::size_t kj = upper.graph.start[k]; kj < upper.graph.start[k + 1]; ++kj)
        {
          Block &entry = *in_row[upper.graph.columns[kj]];
          (MatrixOf<size>(entry) -= factor * upper.blocks[kj]).store(entry);
        }
      }
      invert<size>(diagonal[i], width);
      for_each_in_row(i, [&](const unsigned int column, Block &) { in_row[column] = &dropped; });
    }
    shorten<size>(lower);
    shorten<size>(upper);
  }

  template <std::size_t size>
  void BlockIlu<size>::solve(NodeValues<size> *x) const
  {
    const unsigned int n = diagonal.size();
    for (unsigned int i = 0; i < n; ++i)
      subtract_row_sums<size>(x[i], x[i], row_product<size, 1>(lower, i, x));
    for (unsigned int i = n; i-- > 0;)
    {
      subtract_row_sums<size>(x[i], x[i], row_product<size, -1>(upper, i, x));
      const auto solved = MatrixOf<size>(diagonal[i]).times_rows(x[i].data()).row_sums();
      std::memcpy(x[i].data(), &solved, sizeof(x[i]));
    }
  }

  template class BlockIlu<1>;
  template class BlockIlu<4>;
  template class BlockIlu<5>;
  template class BlockIlu<6>;
} // namespace vms
