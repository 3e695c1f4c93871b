#pragma once

#include <string>
#include <vector>

namespace vms
{
  /// A user's table of one quantity against one coordinate.
  class Table
  {
  public:
    /// Reads two columns, counted from 1. Fields are separated by commas, semicolons, bars, tabs or
    /// blanks; comments, and titles and counts before the numbers, are skipped. Numbers may have a
    /// decimal comma, unless commas separate them. Messages start with @p name.
    Table(const std::string &text, const std::string &name, unsigned int x_column = 1,
          unsigned int y_column = 2);

    /// Linear between the rows, and constant beyond the ends.
    double operator()(double x) const;

    /// Multiplies the two columns. The first factor must be positive.
    void scale(double x_factor, double y_factor);

    /// Makes the table periodic. Any time after its last row leads back to the first.
    void repeat(double new_period);

    double largest_magnitude() const;
    double first_coordinate() const { return rows.front().first; }
    double last_coordinate() const { return rows.back().first; }

  private:
    std::vector<std::pair<double, double>> rows;
    double period = 0;
  };
} // namespace vms
