#pragma once

#include <vms/linear_algebra/node_map.h>
#include <vms/state/flow_state.h>

namespace vms
{
  /// More levels than the scheme needs, for the starting guess.
  constexpr unsigned int levels_kept = 6;

  /// The weighted sum of the newest levels.
  void combine_levels(Vector &result, const std::vector<double> &weights,
                      const std::deque<Vector> &levels);

  /// Extrapolates over the step @p dt. A polynomial through many levels is exact for slow changes,
  /// but amplifies fast ones and the solver's errors. So each further level's correction gets the
  /// weight that would have foretold the newest level best.
  void extrapolate_guess(const FlowState &state, double dt, const NodeMap &nodes, Vector &x);

  /// The same for a scalar's levels.
  void extrapolate_scalar_guess(const std::deque<Vector> &levels, const std::vector<double> &steps,
                                double dt, const NodeMap &nodes, Vector &T);
} // namespace vms
