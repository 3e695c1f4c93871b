#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/nonlinear/steady_solver.h>

#include <utility>

namespace vms
{
  namespace
  {
    const std::string progress_name =
      SteadyIteration::state_prefix + std::string("picard_and_newton");
    const std::string before_newton_name =
      SteadyIteration::state_prefix + std::string("before_newton");

    /// Newton's method has not taken hold if a step is cut to this length, or so many are cut at
    /// all.
    constexpr double least_newton_length = 0.1, most_short_steps = 3;

    /// After that, the Picard steps must become this much smaller before the next try.
    constexpr double handover_factor = 3;

    /// A Picard step that does not shrink was too long in pseudo-time. The damping then grows, up
    /// to two steps for each turn of the largest eddies.
    constexpr double damping_growth = 1.5, most_damping = 2;

    /// How many iterations may be accelerated. Their damping need hardly grow.
    constexpr unsigned int accelerated_iterations = 15;
    constexpr double accelerated_damping_growth = 1.2;

    /// Of the linear residual, in a plain Picard step and in an accelerated one.
    constexpr double plain_reduction = 0.01, accelerated_reduction = 0.1;
  } // namespace

  template <int dim>
  SteadySolver<dim>::SteadySolver(NonlinearSolver<dim> &solver, const SolverParameters &parameters,
                                  Vector &x, const FlowState &state, const bool is_near)
    : SteadyIteration(parameters.tolerance, parameters.max_newton_iterations, state)
    , solver(solver)
    , x(x)
    , is_in_newton(state.fields.count(before_newton_name) > 0)
  {
    residual = solver.begin(x);
    if (is_near)
      progress.change = progress.handover / 2;
    if (state.numbers.count(progress_name) > 0)
    {
      const auto &saved = state.numbers.at(progress_name);
      progress = {saved.at(0), saved.at(1), saved.at(2), saved.at(3)};
    }
    else if (!is_near)
      mixing.emplace(solver.equations.space);
    if (is_in_newton)
    {
      before_newton = state.fields.at(before_newton_name).values;
      // The resumed run may have other boundary values.
      solver.equations.constraints.impose(before_newton, state.time);
    }
  }

  template <int dim>
  void SteadySolver<dim>::save_progress(FlowState &state) const
  {
    state.levels = {x};
    const auto &[damping, handover, change, n_short_steps] = progress;
    state.numbers[progress_name] = {damping, handover, change, n_short_steps};
    if (is_in_newton)
      state.fields[before_newton_name] = {StateField::Place::nodes, Layout<dim>::n_components,
                                          before_newton};
  }

  template <int dim>
  void SteadySolver<dim>::take_step()
  {
    progress.change < progress.handover ? try_newton_step() : take_picard_step();
  }

  template <int dim>
  void SteadySolver<dim>::take_picard_step()
  {
    last_kind = "Picard";
    if (n_iterations > accelerated_iterations)
      mixing.reset();
    const double change =
      solver.picard_step(x, progress.damping, mixing ? accelerated_reduction : plain_reduction);
    if (mixing)
      mixing->mix(x, solver.correction);
    residual = solver.begin(x);
    if (const double previous = std::exchange(progress.change, change / solver.solution_size);
        progress.change > previous)
      progress.damping = std::min(
        (mixing ? accelerated_damping_growth : damping_growth) * progress.damping, most_damping);
  }

  template <int dim>
  void SteadySolver<dim>::try_newton_step()
  {
    last_kind = "Newton";
    mixing.reset();
    if (!std::exchange(is_in_newton, true))
    {
      before_newton = x;
      progress.n_short_steps = 0;
    }
    try
    {
      const double length = solver.newton_step(x, tolerance);
      progress.n_short_steps += length < 1 ? 1 : 0;
      residual = solver.begin(x);
      if (is_converged() ||
          (length > least_newton_length && progress.n_short_steps <= most_short_steps))
        return;
    }
    catch (const NoConvergence &) // Of the linear solver, which is as good a sign.
    {
    }
    is_in_newton = false;
    x = before_newton;
    residual = solver.begin(x);
    progress.handover = progress.change / handover_factor;
  }

  template class SteadySolver<2>;
  template class SteadySolver<3>;
} // namespace vms
