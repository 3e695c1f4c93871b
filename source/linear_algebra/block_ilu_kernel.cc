#include <vms/linear_algebra/block_ilu.h>
#include <vms/linear_algebra/matrix4.h>

#include <cmath>

namespace vms
{
  namespace
  {
    /// Gauss-Jordan. The velocity comes first and is positive definite, so no pivoting is needed.
    void invert(Block &block, const unsigned int width)
    {
      std::array<double, 16> m{};
      std::copy(block.begin(), block.end(), m.begin());
      for (unsigned int k = 0; k < width; ++k)
      {
        const double inverse = m[5 * k] != 0 ? 1 / m[5 * k] : 0;
        m[5 * k] = 1;
        for (unsigned int j = 0; j < 4; ++j)
          m[4 * k + j] *= inverse;
        for (unsigned int i = 0; i < 4; ++i)
          if (i != k)
          {
            const double factor = m[4 * i + k];
            m[4 * i + k] = 0;
            for (unsigned int j = 0; j < 4; ++j)
              m[4 * i + j] -= factor * m[4 * k + j];
          }
      }
      std::copy(m.begin(), m.end(), block.begin());
    }

    /// A sweep is bound by memory, and three digits serve a preconditioner as well as seven.
    void shorten(BlockIlu::Triangle &side)
    {
      side.shortened.resize(side.blocks.size());
      for (std::size_t k = 0; k < side.blocks.size(); ++k)
        Matrix4(side.blocks[k]).store(side.shortened[k]);
      side.blocks = Aligned<Block>();
    }

    /// A row of a shortened triangle times x. The sweep goes in the given @p direction.
    template <int direction>
    Vector4 row_product(const BlockIlu::Triangle &side, const unsigned int row, const Quad *x)
    {
      const auto *const blocks = side.shortened.data();
      const unsigned int *columns = side.graph.columns.data();
      const auto term = [&](const std::size_t k)
      { return Matrix4(blocks[k]).times_rows(x[columns[k]].data()); };

      Matrix4 even, odd;
      std::size_t k = side.graph.start[row];
      const std::size_t end = side.graph.start[row + 1];
      constexpr std::ptrdiff_t ahead = 128L * direction;
      prefetch(columns + k + 2 * ahead);
      for (; k + 1 < end; k += 2)
      {
        prefetch(blocks + k + ahead);
        even += term(k);
        odd += term(k + 1);
      }
      if (k < end)
      {
        prefetch(blocks + k + ahead);
        even += term(k);
      }
      return (even += odd).row_sums();
    }
  } // namespace

  BlockIlu::BlockIlu(const Graph &graph)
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

  void BlockIlu::clear()
  {
    for (Triangle *side : {&lower, &upper})
      side->shortened = decltype(side->shortened)();
    for (Triangle *side : {&lower, &upper})
      side->blocks.assign(side->graph.columns.size(), Block{});
    std::fill(diagonal.begin(), diagonal.end(), Block{});
  }

  Block *BlockIlu::find(const unsigned int row, const unsigned int column)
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

  void BlockIlu::add(const std::vector<unsigned int> &rows, const double *values,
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
          reinterpret_cast<Vector4 &>(block[4 * a]) =
            Vector4{float(row[0]), float(row[1]), float(row[2]), width == 4 ? float(row[3]) : 0};
        }
        Block &entry = *find(rows[i], rows[j]);
        (Matrix4(entry) += Matrix4(block)).store(entry);
      }
  }

  void BlockIlu::factorise(const unsigned int width, const float stiffening)
  {
    // Fill outside the graph goes to a block that nobody reads, which saves a branch.
    alignas(64) Block dropped{};
    std::vector<Block *> in_row(diagonal.size(), &dropped);
    for (unsigned int i = 0; i < diagonal.size(); ++i)
    {
      for_each_in_row(i, [&](const unsigned int column, Block &block) { in_row[column] = &block; });
      // On a tiny closed mesh ILU is exact, and would meet the pressure's zero pivot.
      diagonal[i][5 * (width - 1)] *= 1.0001F;
      for (unsigned int c = 0; c < width; ++c)
        diagonal[i][5 * c] *= stiffening;

      for (std::size_t ik = lower.graph.start[i]; ik < lower.graph.start[i + 1]; ++ik)
      {
        const unsigned int k = lower.graph.columns[ik];
        const Matrix4 factor = Matrix4(lower.blocks[ik]) * diagonal[k];
        factor.store(lower.blocks[ik]);
        for (std::size_t kj = upper.graph.start[k]; kj < upper.graph.start[k + 1]; ++kj)
        {
          Block &entry = *in_row[upper.graph.columns[kj]];
          (Matrix4(entry) -= factor * upper.blocks[kj]).store(entry);
        }
      }
      invert(diagonal[i], width);
      for_each_in_row(i, [&](const unsigned int column, Block &) { in_row[column] = &dropped; });
    }
    shorten(lower);
    shorten(upper);
  }

  void BlockIlu::solve(Quad *x) const
  {
    auto *const vectors = reinterpret_cast<Vector4 *>(x);
    const unsigned int n = diagonal.size();
    for (unsigned int i = 0; i < n; ++i)
      vectors[i] -= row_product<1>(lower, i, x);
    for (unsigned int i = n; i-- > 0;)
    {
      vectors[i] -= row_product<-1>(upper, i, x);
      vectors[i] = Matrix4(diagonal[i]).times_rows(x[i].data()).row_sums();
    }
  }
} // namespace vms
