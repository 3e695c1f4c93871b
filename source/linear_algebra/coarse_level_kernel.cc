#include <vms/linear_algebra/coarse_level.h>
#include <vms/linear_algebra/matrix4.h>

namespace vms
{
  void block_residual(Quad *r, const Quad *b, const SparseRows<Block> &matrix, const Quad *x)
  {
    for (unsigned int row = 0; row < matrix.n_rows(); ++row)
    {
      Matrix4 sum;
      matrix.for_each_in_row(row, [&](const unsigned int column, const Block &block)
                             { sum += Matrix4(block).times_rows(x[column].data()); });
      reinterpret_cast<Vector4 *>(r)[row] =
        reinterpret_cast<const Vector4 *>(b)[row] - sum.row_sums();
    }
  }
} // namespace vms
