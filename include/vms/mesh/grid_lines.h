#pragma once

#include <vms/parameters/entry.h>

namespace vms
{
  /// How cells crowd towards both ends of a line.
  struct Grading
  {
    enum Type
    {
      uniform,
      cosine,
      tanh
    } type = uniform;
    double strength = 0;
  };

  Grading read_grading(Entry entry);

  /// The coordinates of the cell ends along one direction.
  struct GridLines
  {
    GridLines() = default;
    GridLines(double from, double to, unsigned int n_cells, const Grading &grading);

    unsigned int n_cells() const { return x.size() - 1; }

    /// The coordinate at a fractional line number: linear within a cell.
    double operator()(double index) const;

    std::vector<double> x;
  };

  /// Maps [0, 1] to itself with geometric growth, such that the first of n cells has this width.
  class Stretching
  {
  public:
    Stretching(double first_width, unsigned int n);
    double operator()(double xi) const;

  private:
    double rate;
  };

  /// Where the increasing function f is zero in [low, high], by bisection.
  template <typename Increasing>
  double root(const Increasing &f, double low, double high)
  {
    constexpr int halvings = 56; // A few more than a double has bits.
    for (int i = 0; i < halvings; ++i)
      (f((low + high) / 2) < 0 ? low : high) = (low + high) / 2;
    return (low + high) / 2;
  }
} // namespace vms
