#include <vms/linear_algebra/rough_vector.h>

namespace vms
{
  void to_quads(const double *values, const unsigned int width, const std::size_t n, Quad *quads)
  {
    if (width == 4)
      for (std::size_t i = 0; i < n; ++i)
        for (unsigned int c = 0; c < 4; ++c)
          quads[i][c] = static_cast<float>(values[4 * i + c]);
    else
      for (std::size_t i = 0; i < n; ++i)
        quads[i] = {float(values[3 * i]), float(values[3 * i + 1]), float(values[3 * i + 2]), 0};
  }

  void sum_of_quads(const Quad *a, const Quad *b, const unsigned int width, const std::size_t n,
                    double *values)
  {
    const auto *x = reinterpret_cast<const float *>(a), *y = reinterpret_cast<const float *>(b);
    if (width == 4)
      for (std::size_t k = 0; k < 4 * n; ++k)
        values[k] = double(x[k]) + y[k];
    else
      for (std::size_t i = 0; i < n; ++i)
        for (unsigned int c = 0; c < 3; ++c)
          values[3 * i + c] = double(a[i][c]) + b[i][c];
  }

  void combine(Quad *y, const Quad *a, const float factor, const Quad *b, const std::size_t n)
  {
    const auto *first = reinterpret_cast<const float *>(a),
               *second = reinterpret_cast<const float *>(b);
    auto *result = reinterpret_cast<float *>(y);
#pragma GCC ivdep
    for (std::size_t k = 0; k < 4 * n; ++k)
      result[k] = first[k] + factor * second[k];
  }
} // namespace vms
