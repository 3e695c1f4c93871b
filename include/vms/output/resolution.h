#pragma once

#include <vms/output/flow.h>

namespace vms
{
  /// A flow that has got out of hand trips several watches. The first is nearest to the cause, so
  /// their warnings share this topic.
  constexpr const char *lost_flow_topic = "lost flow";

  /// How well the mesh holds the last solution. All are root mean squares over the volume, and h is
  /// the distance between nodes along the flow.
  struct Resolution
  {
    double speed;
    double cell_reynolds; ///< |u| h / nu
    double ripple; ///< The change of u from one node to the next along the flow, over the speed.
    double damping_rate,
      viscous_rate;        ///< At which the step's part of tau_c takes energy, and viscosity does.
    double step_dominance; ///< The step's rate in tau, over all others, where it does so.
    double fine_share;     ///< u' over the speed.
  };

  /// It costs about as much as a step. Collective.
  template <int dim>
  Resolution measure_resolution(const Flow<dim> &flow);
} // namespace vms
