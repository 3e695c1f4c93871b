#include <vms/mesh/grid_lines.h>

#include <algorithm>
#include <cmath>

namespace vms
{
  GridLines::GridLines(const double from, const double to, const unsigned int n_cells,
                       const Grading &grading)
  {
    for (unsigned int i = 0; i <= n_cells; ++i)
    {
      double xi = double(i) / n_cells;
      if (grading.type == Grading::cosine)
        xi = (1 - std::cos(M_PI * xi)) / 2;
      else if (grading.type == Grading::tanh)
        xi = (1 - std::tanh(grading.strength * (1 - 2 * xi)) / std::tanh(grading.strength)) / 2;
      x.push_back((1 - xi) * from + xi * to);
    }
  }

  double GridLines::operator()(const double index) const
  {
    const unsigned int i = std::min(static_cast<unsigned int>(index), n_cells() - 1);
    return (i + 1 - index) * x[i] + (index - i) * x[i + 1];
  }

  namespace
  {
    double exponential(const double xi, const double rate)
    {
      return std::expm1(rate * xi) / std::expm1(rate);
    }
  } // namespace

  Stretching::Stretching(const double first_width, const unsigned int n)
    : rate(root([=](const double k) { return first_width - exponential(1. / n, k); }, 1e-9, 60))
  {
  }

  double Stretching::operator()(const double xi) const
  {
    return exponential(xi, rate);
  }
} // namespace vms
