#pragma once

#include <vms/assembly/equations.h>
#include <vms/state/flow_state.h>

namespace vms
{
  /// Flow/Bulk velocity, if it is given.
  std::optional<Given<double>> read_bulk_velocity(const Settings &settings, bool is_steady);

  /// Holds the volume average of u at a given value, by a uniform force along x. Each step gets the
  /// force that would be right if the walls pulled as they did in the last one.
  template <int dim>
  class FlowRateControl
  {
  public:
    FlowRateControl(const Given<double> &bulk_velocity, Equations<dim> &equations);

    /// Sets the equations' driving force, once their sigma and history are those of the new step.
    void before_step(const FlowState &state);

    /// Notes how hard the walls pulled in the step that gave @p x.
    void after_step(const Vector &x, FlowState &state) const;

  private:
    /// The mean of du/dt, if the new mean of u is this.
    double acceleration(double mean_velocity) const;

    double wanted;
    Equations<dim> &equations;
  };
} // namespace vms
