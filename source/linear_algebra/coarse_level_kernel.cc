#include <vms/linear_algebra/coarse_level.h>
#include <vms/linear_algebra/small_matrix.h>

namespace vms
{
  template <std::size_t size>
  void block_residual(NodeValues<size> *r, const NodeValues<size> *b,
                      const SparseRows<BlockOf<size>> &matrix, const NodeValues<size> *x)
  {
    for (unsigned int row = 0; row < matrix.n_rows(); ++row)
    {
      MatrixOf<size> sum;
      matrix.for_each_in_row(row, [&](const unsigned int column, const BlockOf<size> &block)
                             { sum += MatrixOf<size>(block).times_rows(x[column].data()); });
      subtract_row_sums<size>(r[row], b[row], sum);
    }
  }

  template void block_residual<1>(NodeValues<1> *, const NodeValues<1> *,
                                  const SparseRows<BlockOf<1>> &, const NodeValues<1> *);
  template void block_residual<4>(NodeValues<4> *, const NodeValues<4> *,
                                  const SparseRows<BlockOf<4>> &, const NodeValues<4> *);
  template void block_residual<5>(NodeValues<5> *, const NodeValues<5> *,
                                  const SparseRows<BlockOf<5>> &, const NodeValues<5> *);
  template void block_residual<6>(NodeValues<6> *, const NodeValues<6> *,
                                  const SparseRows<BlockOf<6>> &, const NodeValues<6> *);
} // namespace vms
