#pragma once

#include <vms/linear_algebra/node_map.h>
#include <vms/state/flow_state.h>

namespace vms
{
  // At Courant numbers far above 1, a = 2 u^n - u^(n-1) may overshoot more in each step, and a flow
  // that should settle swings for ever. The cure is  a = u^n + theta (u^n - u^(n-1)).  theta is 1
  // while the velocity changes in much the same direction from step to step, as it does in any flow
  // that the step resolves, and falls to 0 as the direction turns. It is one number for the whole
  // mesh, for otherwise a and a' would not meet the continuity equation.

  /// Sets theta for the next step, from the step that is about to add @p x to the state.
  void choose_fade(const Vector &x, double courant, const NodeMap &nodes, FlowState &state);

  /// Fades the weights of a second-order extrapolation by the state's theta.
  void fade(std::vector<double> &weights, const FlowState &state);
} // namespace vms
