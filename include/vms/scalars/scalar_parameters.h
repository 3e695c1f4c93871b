#pragma once

#include <vms/parameters/entry.h>

namespace vms
{
  class Settings;

  /// What one boundary does to a scalar.
  struct ScalarCondition
  {
    enum class Type
    {
      value,   ///< T = value.
      flux,    ///< value diffuses in through each unit of area.
      transfer ///< coefficient (value - T) does.
    };

    Name boundary;
    Type type = Type::flux;
    Function value, coefficient;
  };

  /// One subsection of Scalars.
  struct ScalarParameters
  {
    ScalarParameters(const Settings &settings, const Entry &subsection, bool is_steady);

    bool is_buoyant() const { return buoyancy.given(); }

    /// The name under which a FlowState keeps its values of @p age steps ago.
    std::string level_name(const unsigned int age) const
    {
      return state_prefix + name + "." + std::to_string(age);
    }

    static constexpr const char *state_prefix = "scalar.";

    std::string name, origin;
    double diffusivity = 0;
    Function initial_value, source, buoyancy, exact_value;
    double reference_value = 0;
    bool captures_fronts = false;
    std::vector<ScalarCondition> conditions;
  };

  std::vector<ScalarParameters> read_scalars(const Settings &settings, bool is_steady);
} // namespace vms
