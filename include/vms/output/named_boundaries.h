#pragma once

#include <vms/base/text.h>
#include <vms/mesh/patches.h>

namespace vms
{
  /// A boundary that an entry such as Output/Forces names.
  struct NamedBoundary
  {
    std::string name;
    std::set<unsigned int> patches;
  };

  /// One for each distinct name. A name that the mesh lacks is an InputError.
  inline std::vector<NamedBoundary> find_boundaries(const std::vector<Name> &names,
                                                    const Patches &patches)
  {
    std::vector<NamedBoundary> boundaries;
    std::set<std::string> seen;
    for (const Name &name : names)
      if (seen.insert(normalised(name.value)).second)
        boundaries.push_back({name.value, patches.find_physical(name)});
    return boundaries;
  }
} // namespace vms
