#pragma once

#include <vms/nonlinear/steady_iteration.h>
#include <vms/time/flow_rate_control.h>
#include <vms/time/scalar_stepper.h>
#include <vms/time/step_report.h>
#include <vms/time/time_parameters.h>

namespace vms
{
  /// The name under which a FlowState keeps the ReferencePressure of its solution.
  constexpr const char *reference_pressure_name = "reference_pressure";

  /// Advances the flow on one mesh. It turns the state's time levels into the history and the
  /// convecting velocity that the equations need, and has them solved.
  ///
  /// A step is first attempted, which changes nothing in the state, so that it can be attempted
  /// again with another size. accept() then makes its result the newest level.
  template <int dim>
  class TimeStepper
  {
  public:
    TimeStepper(Equations<dim> &equations, const TimeParameters &time,
                const SolverParameters &solver_parameters,
                const std::optional<Given<double>> &bulk_velocity,
                const std::vector<ScalarParameters> &scalars);

    /// Once, before the first step. Finds any fault in that step's boundary values and force now.
    void prepare(FlowState &state);

    StepReport attempt(const FlowState &state, double dt, double new_time);

    /// Calls @p after_iteration at the start and after each iteration. If
    /// that returns false before the end, there is no report, and nothing to accept. @p is_near
    /// says that the state holds the solution on another mesh.
    std::optional<StepReport>
    attempt_steady(const FlowState &state, bool is_near,
                   const std::function<bool(const SteadyIteration &)> &after_iteration);

    /// Puts an unfinished steady solve into the state, so that a checkpoint can hold it.
    void keep_iterate(const SteadyIteration &steady, FlowState &state);

    /// Returns how all that evolves has changed.
    std::vector<Change> accept(FlowState &state);

    /// Kinetic energy, divergence, and the rates that limit the step.
    StepReport measure(const Vector &solution) const;

    /// The one that the flow's last solve used.
    const char *preconditioner_name() const
    {
      return coupled_preconditioner != nullptr ? coupled_preconditioner :
                                                 solver.linear_solver.preconditioner_name();
    }

    NonlinearSolver<dim> solver;
    ScalarStepper<dim> scalar_stepper;

  private:
    /// Sets a, and a' if the scheme has it.
    void extrapolate_advection(const FlowState &state);

    /// A speed that the solver's errors and rounding stay below.
    double velocity_noise() const;

    StepReport finish_solve(unsigned long linear_iterations_before, unsigned int newton_iterations);

    Equations<dim> &equations;
    const TimeParameters &time;
    const SolverParameters &solver_parameters;
    std::optional<FlowRateControl<dim>> flow_rate;
    const SchemeParameters chosen; ///< The user's, from which the first steps may depart.
    const char *coupled_preconditioner = nullptr;
    Vector x, history, a;
    double dt = 0, courant = 0, rms_speed = 0; ///< Of the last attempt.
  };
} // namespace vms
