#pragma once

#include <vector>

namespace vms
{
  /// A quantity against time, linear between its samples.
  struct Signal
  {
    double mean(double from, double to) const;

    /// The times at which it rises through the middle of its range. Ripples do not count.
    std::vector<double> upward_crossings() const;

    double lowest() const;
    double highest() const;

    std::vector<double> times, values;
  };
} // namespace vms
