#include <vms/linear_algebra/matrix4.h>
#include <vms/linear_algebra/projection.h>

namespace vms
{
  void apply_divergence(const PressureModel &model, float *source, const Quad *r)
  {
    const auto *entries = reinterpret_cast<const Vector4 *>(model.divergence.data()),
               *values = reinterpret_cast<const Vector4 *>(r);
    const std::size_t *start = model.laplacian.start.data();
    const unsigned int *columns = model.laplacian.columns.data();
    for (unsigned int i = 0, n = model.laplacian.n_rows(); i < n; ++i)
    {
      Vector4 sum{};
#pragma GCC unroll 2
      for (std::size_t k = start[i], end = start[i + 1]; k < end; ++k)
        sum += entries[k] * values[columns[k]];
      source[i] = (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }
  }

  void apply_gradient(const PressureModel &model, Quad *z, const float *pressure)
  {
    const auto *entries = reinterpret_cast<const Vector4 *>(model.gradient.data());
    const std::size_t *start = model.laplacian.start.data();
    const unsigned int *columns = model.laplacian.columns.data();
    for (unsigned int i = 0, n = model.laplacian.n_rows(); i < n; ++i)
    {
      Vector4 sum{};
#pragma GCC unroll 2
      for (std::size_t k = start[i], end = start[i + 1]; k < end; ++k)
        sum += entries[k] * pressure[columns[k]];
      reinterpret_cast<Vector4 *>(z)[i] = sum;
    }
  }
} // namespace vms
