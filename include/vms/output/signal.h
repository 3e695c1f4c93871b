#pragma once

#include <cmath>
#include <string>
#include <vector>

namespace vms
{
  /// The main swing of a signal.
  struct Oscillation
  {
    double frequency = NAN;
    std::string reason;      ///< Why there is no frequency.
    double from = 0, to = 0; ///< Whole periods if there is one, and otherwise the whole signal.
  };

  /// A quantity against time, linear between its samples.
  struct Signal
  {
    double mean(double from, double to) const;

    /// The times at which it rises through the middle of its range. Ripples do not count.
    std::vector<double> upward_crossings() const;

    /// The strongest frequency, if the signal swings steadily by more than @p noise.
    Oscillation oscillation(double noise) const;

    double amplitude() const { return (highest() - lowest()) / 2; }
    double lowest() const;
    double highest() const;

    std::vector<double> times, values;
  };
} // namespace vms
