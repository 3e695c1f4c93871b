#pragma once

#include <vms/assembly/equations.h>
#include <vms/linear_algebra/linear_solver.h>

namespace vms
{
  /// Solves F(x) = 0 for the step that the equations have begun. x comes in as a guess that meets
  /// the constraints, and has its ghosts before and after. Failure raises NoConvergence.
  template <int dim>
  class NonlinearSolver
  {
  public:
    NonlinearSolver(Equations<dim> &equations, const SolverParameters &parameters);

    /// Where a is given, F is linear: one correction solves it.
    void solve_linear(Vector &x);

    /// Newton's method with a line search and inexact linear solves.
    void solve_newton(Vector &x);

    /// From a poor guess: Picard steps in pseudo-time until Newton's method takes hold.
    void solve_steady(Vector &x, const std::function<void(const std::string &)> &report);

    /// Of the last solve: the residual's norm over the solution's, at the start and after each
    /// nonlinear iteration.
    std::vector<double> residuals;

    LinearSolver linear_solver;

  private:
    /// Sets the norm and the scales for this step, and evaluates the first residual.
    void begin(const Vector &x);

    /// Sets r to F(x), and returns its norm.
    double evaluate(const Vector &x);

    /// Sets correction to J^-1 r.
    void solve_for_correction(const Vector &x, Linearisation how, double pseudo_rate,
                              double reduction);

    /// One Newton step. Returns its length, or zero if no length lowers the residual.
    double newton_step(Vector &x, double target);

    Equations<dim> &equations;
    const SolverParameters &parameters;
    Norm norm;
    double rate = 0;          ///< The scale of du/dt over u, as the norm's weights have it.
    double turnover_rate = 0; ///< That of the largest eddies.
    double size = 0;          ///< Of the solution, as a velocity.
    double residual_norm = 0; ///< Of r, as a velocity.
    double renewed_sigma = 0;
    Vector r, correction, trial;
  };
} // namespace vms
