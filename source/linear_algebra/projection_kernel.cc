#include <vms/linear_algebra/matrix4.h>
#include <vms/linear_algebra/projection.h>

namespace vms
{
  namespace
  {
    /// Calls store(row, the sum of entry times x[column]) for each row of the model.
    template <typename Value, typename Store>
    void multiply_rows(const PressureModel &model, const Aligned<Quad> &quads, const Value *x,
                       const Store &store)
    {
      const auto *entries = reinterpret_cast<const Vector4 *>(quads.data());
      const std::size_t *start = model.laplacian.start.data();
      const unsigned int *columns = model.laplacian.columns.data();
      for (unsigned int i = 0, n = model.laplacian.n_rows(); i < n; ++i)
      {
        Vector4 sum{};
#pragma GCC unroll 2
        for (std::size_t k = start[i], end = start[i + 1]; k < end; ++k)
          sum += entries[k] * x[columns[k]];
        store(i, sum);
      }
    }
  } // namespace

  void apply_divergence(const PressureModel &model, float *source, const Quad *r)
  {
    multiply_rows(model, model.divergence, reinterpret_cast<const Vector4 *>(r),
                  [source](const unsigned int i, const Vector4 sum)
                  { source[i] = (sum[0] + sum[2]) + (sum[1] + sum[3]); });
  }

  void apply_gradient(const PressureModel &model, Quad *z, const float *pressure)
  {
    multiply_rows(model, model.gradient, pressure,
                  [z](const unsigned int i, const Vector4 sum)
                  { reinterpret_cast<Vector4 *>(z)[i] = sum; });
  }
} // namespace vms
