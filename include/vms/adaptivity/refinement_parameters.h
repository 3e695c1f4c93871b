#pragma once

#include <vms/parameters/entry.h>

namespace vms
{
  class Settings;

  /// The entries of the subsection Refinement.
  struct RefinementParameters
  {
    RefinementParameters(const Settings &settings, bool is_steady);

    // By the solution.
    unsigned int interval = 0, cycles = 0;
    bool uses_kelly = false;
    double refine_fraction = 0, coarsen_fraction = 0;
    Given<unsigned int> cell_budget, max_level;

    // By place.
    Given<unsigned int> min_level, boundary_level;
    Function region;
    std::vector<Name> boundaries;
  };

  /// The most levels that any entry may ask for: a refinement by 4096 along each direction.
  constexpr int most_refinement_levels = 12;
} // namespace vms
