#pragma once

#include <vms/nonlinear/nonlinear_solver.h>
#include <vms/scalars/scalar_equation.h>

#include <list>

namespace vms
{
  /// One scalar on one mesh: its equation, its solver, and the values that are being solved for.
  template <int dim>
  class Scalar
  {
  public:
    Scalar(const ScalarParameters &parameters, const Equations<dim> &flow,
           const SolverParameters &solver_parameters);

    /// Solves for T from the guess in it, once the carrier of the flow @p x has been found.
    void solve(const Vector &x);

    /// The residual as an error of T, over T's range. Solver/Tolerance bounds it. So an offset, as
    /// of a temperature in kelvin, changes nothing.
    double relative_residual(const Vector &x);

    /// The least and the greatest of some nodal values. Collective.
    std::array<double, 2> extremes(const Vector &values) const;

    /// The distance between T's extremes, or a floor that keeps clear of rounding.
    double range() const;

    const ScalarParameters &parameters;
    ScalarEquation<dim> equation;
    Vector T;
    const double tolerance;
    unsigned int n_iterations = 0; ///< Linear ones, of the last solve.

    /// Whether the equation is that which the state's newest values solve.
    bool is_solved = false;

  private:
    void solve_linear(const Vector &x);

    Norm norm;
    double norm_rate = 0;
    LinearSolver linear_solver;
    Vector r, correction;
  };

  template <int dim>
  using Scalars = std::list<Scalar<dim>>;
} // namespace vms
