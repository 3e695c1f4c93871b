#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/boundaries/conditions.h>

#include <algorithm>

namespace vms
{
  Conditions::Conditions(const BoundaryParameters &parameters, const Patches &patches)
    : origin(parameters.fallback.origin)
    , conditions(patches.size())
  {
    unsigned int precedence = 0;
    for (const auto &given : parameters.conditions)
    {
      const bool says_something = given.type || given.value.given();
      for (const unsigned int patch :
           says_something ? patches.find_physical(given.boundary) : patches.find(given.boundary))
        if (says_something)
          conditions[patch] = {given.type, given.value, ++precedence};
    }

    std::vector<std::string> missing;
    for (unsigned int patch = 0; patch < size(); ++patch)
    {
      Condition &condition = conditions[patch];
      if (condition.type || patches.periodic.count(patch) > 0)
        continue;
      condition.type = parameters.fallback.value;
      if (!condition.type)
        missing.push_back(in_quotes(patches.labels[patch][0]));
    }
    if (!missing.empty())
      throw InputError(origin + ": no condition is given on " + join(missing) +
                       ". Give each a subsection with a Type, or set Default.");

    for (Condition &condition : conditions)
      if (condition.type == BoundaryType::no_slip)
        condition.precedence = precedence + 1;
  }

  bool Conditions::is_closed() const
  {
    return std::none_of(conditions.begin(), conditions.end(),
                        [](const Condition &condition) {
                          return condition.type == BoundaryType::traction ||
                                 condition.type == BoundaryType::outflow;
                        });
  }
} // namespace vms
