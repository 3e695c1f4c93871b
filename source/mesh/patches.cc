#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/mesh/patches.h>

#include <algorithm>

namespace vms
{
  unsigned int Patches::add(const std::vector<std::string> &patch_labels)
  {
    const unsigned int number =
      std::find(labels.begin(), labels.end(), patch_labels) - labels.begin();
    if (number == size())
      labels.push_back(patch_labels);
    return number;
  }

  bool Patches::has(const std::string &label) const
  {
    return std::any_of(labels.begin(), labels.end(),
                       [&](const auto &names) { return find_name(label, names).has_value(); });
  }

  std::set<unsigned int> Patches::find(const Name &name) const
  {
    std::set<unsigned int> found;
    std::vector<std::string> known;
    for (unsigned int patch = 0; patch < size(); ++patch)
    {
      if (find_name(name.value, labels[patch]))
        found.insert(patch);
      if (!find_name(labels[patch][0], known))
        known.push_back(labels[patch][0]);
    }
    for (const auto &[label, reason] : why_no_boundary)
      if (found.empty() && normalised(label) == normalised(name.value))
        throw InputError(name.origin + ": the mesh has no boundary " + in_quotes(name.value) +
                         ": " + reason);
    if (found.empty())
      throw InputError(name.origin + ": the mesh has no boundary " + in_quotes(name.value) + ". " +
                       suggestion(name.value, known));
    return found;
  }

  std::set<unsigned int> Patches::find_physical(const Name &name) const
  {
    auto found = find(name);
    for (const unsigned int patch : periodic)
      found.erase(patch);
    if (found.empty())
      throw InputError(name.origin + ": the boundary " + in_quotes(name.value) +
                       " is periodic. Remove it here, or from Mesh/Periodic.");
    return found;
  }

  std::string side_name(const unsigned int face)
  {
    return "xyz"[face / 2] + std::string(face % 2 == 0 ? "min" : "max");
  }
} // namespace vms
