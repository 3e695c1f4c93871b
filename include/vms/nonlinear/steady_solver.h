#pragma once

#include <vms/nonlinear/anderson_mixing.h>
#include <vms/nonlinear/nonlinear_solver.h>
#include <vms/nonlinear/steady_iteration.h>
#include <vms/state/flow_state.h>

namespace vms
{
  /// Finds a steady state from a poor guess. Newton's method would diverge from there, so it takes
  /// damped Picard steps until they are small, then tries Newton's method, and goes back to where
  /// that began if it does not take hold.
  ///
  /// The first Picard steps are rough and accelerated, which serves most flows. The later ones are
  /// plain, which is slower but surer.
  template <int dim>
  class SteadySolver : public SteadyIteration
  {
  public:
    /// @p x is the iterate, which starts as the guess. If that @p is_near, as the solution on a
    /// coarser mesh is, Newton's method is tried at once.
    SteadySolver(NonlinearSolver<dim> &solver, const SolverParameters &parameters, Vector &x,
                 const FlowState &state, bool is_near);

  private:
    void take_step() override;
    void save_progress(FlowState &state) const override;
    void try_newton_step();
    void take_picard_step();

    /// All are doubles, to be saved as one list.
    struct Progress
    {

      double damping = 0.1;   ///< The pseudo-time rate over the turnover rate: ten turns a step.
      double handover = 0.15; ///< The relative Picard change below which Newton's method is tried.
      double change = 1e300;  ///< The last of those changes.
      double n_short_steps = 0; ///< Newton steps that the line search has cut, in this try.
    } progress;

    NonlinearSolver<dim> &solver;
    Vector &x;
    std::optional<AndersonMixing<dim>> mixing; ///< While the first Picard steps last.
    Vector before_newton; ///< The last Picard iterate, while Newton's method is tried.
    bool is_in_newton = false;
  };
} // namespace vms
