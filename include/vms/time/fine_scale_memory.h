#pragma once

#include <vms/assembly/equations.h>
#include <vms/state/flow_state.h>

namespace vms
{
  /// The sum of weights[k] times the fine-scale velocity u' of k steps ago, at the Gauss points. A
  /// level that the state does not hold counts as zero.
  template <int dim>
  void combine_fine_levels(PointValues<dim> &result, const std::vector<double> &weights,
                           const FlowState &state, const Space<dim> &space);

  /// Keeps u' of the step that gave @p x and of the one before, if the scheme needs them.
  template <int dim>
  void remember_fine_velocity(const SchemeParameters &scheme, const Equations<dim> &equations,
                              const Vector &x, FlowState &state);

  /// Whether the newest levels and their u' solve the discrete continuity equation on this mesh. An
  /// initial velocity does not, nor one that was interpolated from another mesh.
  bool fine_levels_meet_continuity(const FlowState &state, unsigned int n_levels);
} // namespace vms
