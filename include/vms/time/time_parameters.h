#pragma once

#include <vms/parameters/entry.h>

namespace vms
{
  class Settings;

  /// The entries that say how time advances. In a steady solve, all but is_steady keep these
  /// values.
  struct TimeParameters
  {
    explicit TimeParameters(const Settings &settings);

    bool is_adaptive() const { return courant > 0; }

    bool is_steady;
    double step = 0, end = 0;
    Given<double> steady_tolerance;
    double courant = 0, largest_step = 0, growth = 1;
    bool has_own_largest_step = false;
  };
} // namespace vms
