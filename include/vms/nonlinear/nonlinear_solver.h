#pragma once

#include <vms/assembly/equations.h>
#include <vms/linear_algebra/linear_solver.h>

namespace vms
{
  /// The entries of the subsection Solver.
  struct SolverParameters
  {
    SolverParameters(const Settings &settings, bool needs_newton);

    LinearSolverParameters linear;
    double tolerance;
    unsigned int max_newton_iterations = 1;
  };

  /// Solves F(x) = 0 for the step that the equations have begun. x comes in as a guess that meets
  /// the constraints, and has its ghosts before and after. Failure raises NoConvergence.
  ///
  /// A time step calls solve_linear() or solve_newton(). SteadySolver makes its own iteration from
  /// the single steps below them.
  template <int dim>
  class NonlinearSolver
  {
  public:
    NonlinearSolver(Equations<dim> &equations, const SolverParameters &parameters);

    /// Where a is given, F is linear: one correction solves it. Only if the viscosity of a is far
    /// from that of the result, as in a start from rest, is the solve repeated with a better one.
    void solve_linear(Vector &x);

    /// Newton's method with a line search and inexact linear solves.
    void solve_newton(Vector &x);

    /// Measures the solution and the residual at @p x, which the steps below start from. Returns
    /// the residual's norm over the solution's: the quantity that Solver/Tolerance bounds.
    double begin(const Vector &x);

    /// One Newton step towards the relative residual @p tolerance. Returns the length that the line
    /// search took, or zero if no length lowers the residual.
    double newton_step(Vector &x, double tolerance);

    /// One step with the matrix of the Oseen equations, plus @p damping times the rate at which the
    /// largest eddies turn over. Returns the rms change of the velocity.
    double picard_step(Vector &x, double damping, double reduction);

    /// Of the last solve: the relative residual at the start and after each nonlinear iteration.
    std::vector<double> residuals;

    Norm norm;                ///< The linear solver refers to it, so it is made first.
    double solution_size = 0; ///< As a velocity.
    LinearSolver linear_solver;
    Equations<dim> &equations;
    Vector correction; ///< What the last full step took away from x.

  private:
    /// One linear solve, for the viscosity that the equations have.
    void correct(Vector &x);

    /// A law may have no derivative at rest, or a kink where the fluid yields. So Picard steps go
    /// first, until the viscosity is about right.
    void approach_viscosity(Vector &x);

    void iterate_newton(Vector &x);

    /// Sets the weights of the norm, the rates, and solution_size.
    void choose_scales(const Vector &x);

    /// Sets r to F(x), and returns its norm.
    double evaluate_residual(const Vector &x);

    /// Sets correction to J^-1 r.
    void solve_for_correction(const Vector &x, Linearisation how, double pseudo_rate,
                              double reduction);

    const SolverParameters &parameters;
    double norm_rate = 0;     ///< The scale of du/dt over u, as the norm's weights have it.
    double turnover_rate = 0; ///< That of the largest eddies.
    double residual_norm = 0; ///< Of r, as a velocity.
    Vector r, trial;
  };
} // namespace vms
