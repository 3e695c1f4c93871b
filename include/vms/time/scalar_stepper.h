#pragma once

#include <vms/scalars/buoyancy.h>
#include <vms/state/flow_state.h>
#include <vms/time/changes.h>

namespace vms
{
  /// The scalars' part in a step. The flow goes first, with the buoyancy of extrapolated scalars.
  /// Each scalar then takes one linear solve in the new flow.
  template <int dim>
  class ScalarStepper
  {
  public:
    ScalarStepper(Equations<dim> &flow, const std::vector<ScalarParameters> &parameters,
                  const SolverParameters &solver_parameters);

    /// Once, before the first step. Gives the state the scalars that it lacks, and drops those that
    /// the input does not name.
    void take_from(FlowState &state);

    /// Finds faults in the first step's data, and in the sources at these @p times. @p x holds the
    /// prescribed velocities.
    void check_data(const Vector &x, const std::vector<double> &times, bool is_steady);

    /// Before the flow's step.
    void extrapolate_buoyancy(const FlowState &state, double dt);

    /// After it has given @p x.
    void advance(const FlowState &state, double dt, const Vector &x);

    /// Before a steady solve from the guess @p x. That of a buoyant scalar without an Initial value
    /// is its solution in that flow, unless the state @p is_near.
    void begin_steady(const FlowState &state, Vector &x, bool is_near);

    /// After it: solves for the scalars that do not act on the flow.
    void solve_passive(const Vector &x);

    /// Makes the present values the state's only ones.
    void keep_iterate(FlowState &state) const;

    /// A steady solve has no @p meter.
    void accept(FlowState &state, ChangeMeter *meter);

    Scalars<dim> scalars;
    Buoyancy<dim> buoyancy;

  private:
    Equations<dim> &flow;

    /// By name. The state holds the newest two, and the others improve the guess.
    std::map<std::string, std::deque<Vector>> levels;
    std::set<std::string> without_guess;
  };
} // namespace vms
