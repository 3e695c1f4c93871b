#pragma once

#include <vms/assembly/windkessels.h>
#include <vms/base/text.h>
#include <vms/state/flow_state.h>
#include <vms/time/changes.h>

/// The state keeps each Windkessel's pc of the last two steps, newest first.
namespace vms
{
  inline const std::string windkessel_prefix = "windkessel.";

  template <typename Outlet>
  std::vector<double> capacitor_levels(const Outlet &outlet, const FlowState &state)
  {
    if (const auto found = state.numbers.find(windkessel_prefix + normalised(outlet.name));
        found != state.numbers.end() &&
        (state.step > 0 || !outlet.condition->windkessel->initial_pressure))
      return found->second;
    const double initial = outlet.condition->windkessel->initial_pressure.value_or(
      outlet.condition->value(Point<2>(), state.time)[0]);
    return {initial, initial};
  }

  /// @p weights are those of the velocity's history.
  template <int dim>
  void set_histories(Windkessels<dim> &windkessels, const std::vector<double> &weights,
                     const FlowState &state)
  {
    for (auto &outlet : windkessels.outlets)
      outlet.history = std::inner_product(weights.begin(), weights.end(),
                                          capacitor_levels(outlet, state).begin(), 0.);
  }

  /// After a step that has led to @p x, with a solve to this @p tolerance. Collective.
  template <int dim>
  void remember_pressures(const Windkessels<dim> &windkessels, const Vector &x,
                          const double tolerance, FlowState &state, ChangeMeter *meter)
  {
    const std::vector<double> flows = windkessels.flows(x);
    for (std::size_t k = 0; k < flows.size(); ++k)
    {
      const auto &outlet = windkessels.outlets[k];
      const double now = outlet.capacitor_pressure(flows[k]);
      const std::vector<double> before = capacitor_levels(outlet, state);
      if (const double size = std::abs(now - outlet.distal_pressure);
          meter != nullptr && outlet.condition->windkessel->capacitance > 0)
        meter->add_number({"the pressure in the Windkessel " + in_quotes(outlet.name), size,
                           tolerance * size + 1e-14 * std::abs(now)},
                          {{&now, before.data(), state.steps.empty() ? nullptr : &before[1]}});
      state.numbers[windkessel_prefix + normalised(outlet.name)] = {now, before[0]};
    }
  }
} // namespace vms
