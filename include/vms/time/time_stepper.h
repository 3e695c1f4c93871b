#pragma once

#include <vms/nonlinear/nonlinear_solver.h>
#include <vms/space/sample_points.h>
#include <vms/state/flow_state.h>
#include <vms/time/step_report.h>

namespace vms
{
  /// Advances the flow on one mesh. A step is attempted, and changes nothing until it is accepted.
  template <int dim>
  class TimeStepper
  {
  public:
    TimeStepper(Equations<dim> &equations, const Parameters &parameters);

    /// Raises an InputError now if the first step would refuse the boundary values.
    void check_data(const FlowState &state);

    StepReport attempt(const FlowState &state, double dt, double new_time);

    StepReport attempt_steady(const FlowState &state,
                              const std::function<void(const std::string &)> &report);

    void accept(FlowState &state);

    /// Kinetic energy, divergence and crossing rate.
    StepReport measure(const Vector &x) const;

    /// max |du/dt| over the nodes, in the last step.
    double rate_of_change(const FlowState &state) const;

    NonlinearSolver<dim> solver;

  private:
    StepReport solve(const std::function<void()> &method);

    Equations<dim> &equations;
    const Parameters &parameters;
    std::optional<SamplePoints<dim>> pressure_point;
    Vector x, history, a;
    double dt = 0;
  };
} // namespace vms
