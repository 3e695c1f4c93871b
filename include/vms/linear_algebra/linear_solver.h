#pragma once

#include <vms/linear_algebra/krylov.h>

namespace vms
{
  /// Solves the sequence of slowly changing linear systems that a run makes. Call solve() for each.
  ///
  /// A preconditioner costs as much to build as dozens of iterations, so the solver keeps it from
  /// one system to the next and renews it only when it has grown stale. It decides that, and which
  /// preconditioner `auto` means, from iteration counts and never from the clock. So a run can be
  /// repeated exactly.
  class LinearSolver
  {
  public:
    LinearSolver(const LinearSystem &system, const Norm &norm,
                 const LinearSolverParameters &parameters);

    /// Solves A x = b until the residual has fallen by the factor @p reduction, or raises
    /// NoConvergence. Sets the owned part of @p x, and may overwrite @p b.
    void solve(Vector &x, Vector &b, double reduction);

    const char *preconditioner_name() const;

    unsigned long n_iterations = 0, n_renewals = 0;

  private:
    void renew_preconditioner();
    /// Whether a stronger preconditioner may follow the present one.
    bool may_escalate() const;
    void escalate();

    /// What a renewal costs, in iterations.
    double renewal_cost() const;

    /// After how many iterations it is better to renew, or to switch, than to go on.
    double iteration_limit(bool is_fresh, double digits) const;

    /// Decides from a finished solve what the next one should use.
    void plan_next_solve(const Krylov::Result &result, bool is_fresh);

    const LinearSystem &system;
    LinearSolverParameters parameters;
    Krylov krylov;
    PreconditionerType type;

    /// Whether two-level's coarse level is for the velocity too, and the step at which it became
    /// so.
    bool is_all_coarsened = false;
    double sigma_at_escalation = 0, sigma_at_renewal = 0;

    std::unique_ptr<Preconditioner> preconditioner;
    bool needs_renewal = true;

    /// Since the last renewal: the fewest iterations that a solve took for each factor of ten in
    /// the residual, and how many iterations would have been saved had all solves been as quick.
    double best_iterations_per_digit = 0, wasted_iterations = 0;
    Vector increment, product;
  };
} // namespace vms
