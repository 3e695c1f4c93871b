#include <vms/linear_algebra/block_ilu.h>

#include <cmath>

#ifdef __SSE2__
#include <immintrin.h>
#endif

namespace vms
{
  namespace
  {
    // The compiler's vectors have a fixed length on any CPU, which xsimd's have not.
    using Matrix4 = float __attribute__((vector_size(64), may_alias));
    using Vector4 = float __attribute__((vector_size(16), may_alias));

    Matrix4 &as_matrix(BlockIlu::Block &block)
    {
      return *reinterpret_cast<Matrix4 *>(block.data());
    }

    const Matrix4 &as_matrix(const BlockIlu::Block &block)
    {
      return *reinterpret_cast<const Matrix4 *>(block.data());
    }

    /// x in every row.
    Matrix4 rows_of(const float *x)
    {
#ifdef __AVX512F__
      return _mm512_maskz_broadcast_f32x4(0xffff, _mm_load_ps(x));
#else
      return Matrix4{x[0], x[1], x[2], x[3], x[0], x[1], x[2], x[3],
                     x[0], x[1], x[2], x[3], x[0], x[1], x[2], x[3]};
#endif
    }

    Vector4 row_sums(Matrix4 m)
    {
      m += __builtin_shufflevector(m, m, 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14);
      m += __builtin_shufflevector(m, m, 2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13);
      return __builtin_shufflevector(m, m, 0, 4, 8, 12);
    }

    /// Column k in every column.
    template <int k>
    Matrix4 columns_of(const Matrix4 &m)
    {
      return __builtin_shufflevector(m, m, k, k, k, k, k + 4, k + 4, k + 4, k + 4, k + 8, k + 8,
                                     k + 8, k + 8, k + 12, k + 12, k + 12, k + 12);
    }

    Matrix4 product(const Matrix4 &a, const BlockIlu::Block &b)
    {
      return columns_of<0>(a) * rows_of(&b[0]) + columns_of<1>(a) * rows_of(&b[4]) +
             columns_of<2>(a) * rows_of(&b[8]) + columns_of<3>(a) * rows_of(&b[12]);
    }

    /// Gauss-Jordan. The velocity comes first and is positive definite, so no pivoting is needed.
    void invert(BlockIlu::Block &block, const unsigned int width)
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

    using Words = std::uint32_t __attribute__((vector_size(64)));
    using Halves = std::uint16_t __attribute__((vector_size(32), may_alias));

    /// Keeps the upper half of each number (bfloat16). A sweep is bound by memory, and three digits
    /// serve a preconditioner as well as seven.
    void shorten(BlockIlu::Triangle &side)
    {
      side.shortened.resize(side.blocks.size());
      auto *const halves = reinterpret_cast<Halves *>(side.shortened.data());
      for (std::size_t k = 0; k < side.blocks.size(); ++k)
        halves[k] =
          __builtin_convertvector((Words(as_matrix(side.blocks[k])) + 0x8000) >> 16, Halves);
      side.blocks = Aligned<BlockIlu::Block>();
    }

    Matrix4 widened(const Halves &halves)
    {
#ifdef __AVX512F__
      return Matrix4(Words(_mm512_maskz_cvtepu16_epi32(0xffff, __m256i(halves))) << 16);
#else
      return Matrix4(__builtin_convertvector(halves, Words) << 16);
#endif
    }

    /// A row of a shortened triangle times x. The sweep goes in the given @p direction.
    template <int direction>
    Vector4 row_product(const BlockIlu::Triangle &side, const unsigned int row,
                        const BlockIlu::Quad *x)
    {
      const auto *const blocks = reinterpret_cast<const Halves *>(side.shortened.data());
      const unsigned int *columns = side.graph.columns.data();
      const auto term = [&](const std::size_t k)
      { return widened(blocks[k]) * rows_of(x[columns[k]].data()); };

      Matrix4 even{}, odd{};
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
      return row_sums(even + odd);
    }

    /// Sweeps decay towards zero in quiet regions, and subnormal numbers are a hundred times
    /// slower.
    class FlushToZero
    {
#ifdef __SSE2__
    public:
      FlushToZero()
      {
        _mm_setcsr(before | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
      }
      ~FlushToZero()
      {
        _mm_setcsr(before);
      }

    private:
      unsigned int before = _mm_getcsr();
#endif
    };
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

  BlockIlu::Block *BlockIlu::find(const unsigned int row, const unsigned int column)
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
          to_quads(values + ((i * width + a) * n + j) * width, width, 1,
                   reinterpret_cast<Quad *>(&block[4 * a]));
        as_matrix(*find(rows[i], rows[j])) += as_matrix(block);
      }
  }

  void BlockIlu::factorise(const unsigned int width)
  {
    [[maybe_unused]] const FlushToZero flush;
    // Fill outside the graph goes to a block that nobody reads, which saves a branch.
    alignas(64) Block dropped{};
    std::vector<Block *> in_row(diagonal.size(), &dropped);
    for (unsigned int i = 0; i < diagonal.size(); ++i)
    {
      for_each_in_row(i, [&](const unsigned int column, Block &block) { in_row[column] = &block; });
      // On a tiny closed mesh ILU is exact, and would meet the pressure's zero pivot.
      diagonal[i][5 * (width - 1)] *= 1.0001F;
      for (std::size_t ik = lower.graph.start[i]; ik < lower.graph.start[i + 1]; ++ik)
      {
        const unsigned int k = lower.graph.columns[ik];
        const Matrix4 factor = product(as_matrix(lower.blocks[ik]), diagonal[k]);
        as_matrix(lower.blocks[ik]) = factor;
        for (std::size_t kj = upper.graph.start[k]; kj < upper.graph.start[k + 1]; ++kj)
          as_matrix(*in_row[upper.graph.columns[kj]]) -= product(factor, upper.blocks[kj]);
      }
      invert(diagonal[i], width);
      for_each_in_row(i, [&](const unsigned int column, Block &) { in_row[column] = &dropped; });
    }
    shorten(lower);
    shorten(upper);
  }

  void BlockIlu::solve(Quad *x) const
  {
    [[maybe_unused]] const FlushToZero flush;
    auto *const vectors = reinterpret_cast<Vector4 *>(x);
    const unsigned int n = diagonal.size();
    for (unsigned int i = 0; i < n; ++i)
      vectors[i] -= row_product<1>(lower, i, x);
    for (unsigned int i = n; i-- > 0;)
    {
      vectors[i] -= row_product<-1>(upper, i, x);
      vectors[i] = row_sums(as_matrix(diagonal[i]) * rows_of(x[i].data()));
    }
  }

  void to_quads(const double *values, const unsigned int width, const std::size_t n,
                BlockIlu::Quad *quads)
  {
    if (width == 4)
      for (std::size_t i = 0; i < n; ++i)
        for (unsigned int c = 0; c < 4; ++c)
          quads[i][c] = static_cast<float>(values[4 * i + c]);
    else
      for (std::size_t i = 0; i < n; ++i)
        quads[i] = {float(values[3 * i]), float(values[3 * i + 1]), float(values[3 * i + 2]), 0};
  }

  void add_quads(const BlockIlu::Quad *quads, const unsigned int width, const std::size_t n,
                 double *values)
  {
    if (width == 4)
      for (std::size_t i = 0; i < n; ++i)
        for (unsigned int c = 0; c < 4; ++c)
          values[4 * i + c] += quads[i][c];
    else
      for (std::size_t i = 0; i < n; ++i)
        for (unsigned int c = 0; c < 3; ++c)
          values[3 * i + c] += quads[i][c];
  }
} // namespace vms
