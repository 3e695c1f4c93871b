#pragma once

#include <vms/mesh/patches.h>
#include <vms/parameters/parameters.h>

namespace vms
{
  /// The boundary condition of each patch of a mesh.
  class Conditions
  {
  public:
    struct Condition
    {
      std::optional<BoundaryType> type; ///< None on a periodic patch.
      Function value;
      unsigned int precedence = 0; ///< Where two prescribed velocities meet, the higher one wins.
    };

    /// Raises an InputError for an unknown name, and for a patch that is left without a condition.
    Conditions(const BoundaryParameters &parameters, const Patches &patches);

    const Condition &operator[](const unsigned int patch) const { return conditions[patch]; }
    unsigned int size() const { return conditions.size(); }

    /// Whether no boundary lets the fluid choose its flux, so that the pressure has a free
    /// constant.
    bool is_closed() const;

    std::string origin;

  private:
    std::vector<Condition> conditions;
  };

  /// Whether the whole velocity is a constraint.
  inline bool is_prescribed(const std::optional<BoundaryType> type)
  {
    return type == BoundaryType::no_slip || type == BoundaryType::velocity;
  }

  /// Whether the normal velocity alone is a constraint.
  inline bool is_impermeable(const std::optional<BoundaryType> type)
  {
    return type == BoundaryType::slip || type == BoundaryType::weak_no_slip;
  }
} // namespace vms
