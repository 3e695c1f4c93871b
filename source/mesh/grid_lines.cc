#include <vms/base/text.h>
#include <vms/mesh/grid_lines.h>

#include <algorithm>
#include <cmath>

namespace vms
{
  Grading read_grading(Entry entry)
  {
    Entry strength = entry;
    const auto blank = std::min(entry.text.find_first_of(" \t("), entry.text.size());
    strength.text = trim(entry.text.substr(blank));
    entry.text.resize(blank);
    entry.choices = {"uniform", "cosine", "tanh"};
    const auto type = entry.choice<Grading::Type>();
    if (strength.given() != (type == Grading::tanh))
      entry.fail("tanh, and only tanh, takes a strength. Write uniform, cosine or tanh 2.2.");
    constexpr double strongest = 10; // tanh(10) differs from 1 by 4e-9.
    if (type == Grading::tanh && strength.positive() > strongest)
      entry.fail("this strength leaves the outer cells no width. Give 10 or less.");
    return {type, type == Grading::tanh ? strength.positive() : 0};
  }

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
    /// From cells that are all alike, to a last cell 1e26 times the first.
    constexpr double least_rate = 1e-9, largest_rate = 60;

    double exponential(const double xi, const double rate)
    {
      return std::expm1(rate * xi) / std::expm1(rate);
    }
  } // namespace

  Stretching::Stretching(const double first_width, const unsigned int n)
    : rate(root([=](const double k) { return first_width - exponential(1. / n, k); }, least_rate,
                largest_rate))
  {
  }

  double Stretching::operator()(const double xi) const
  {
    return exponential(xi, rate);
  }
} // namespace vms
