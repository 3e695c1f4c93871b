#pragma once

#include <vms/linear_algebra/krylov.h>

namespace vms
{
  /// Solves a sequence of slowly changing systems. It decides which preconditioner to use and when
  /// to renew it, from iteration counts alone, so that a run can be repeated exactly.
  class LinearSolver
  {
  public:
    LinearSolver(const LinearSystem &system, const Norm &norm, const SolverParameters &parameters);

    /// Solves A x = b until the residual has fallen by the factor @p reduction, or raises
    /// NoConvergence. Sets the owned part of @p x, and may overwrite @p b.
    void solve(Vector &x, Vector &b, double reduction);

    /// Says that the system has changed so much that the next solve should renew first.
    void outdate() { outdated = true; }

    const char *preconditioner_name() const;

    unsigned long n_iterations = 0, n_renewals = 0;

  private:
    void renew();
    void use(SolverParameters::Preconditioner choice);

    /// Whether auto may still turn to a factorisation.
    bool can_escalate() const;

    /// Learns from a finished solve.
    void judge(const Krylov::Result &result, bool fresh);

    const LinearSystem &system;
    SolverParameters parameters;
    Krylov krylov;
    SolverParameters::Preconditioner kind;
    std::unique_ptr<Preconditioner> preconditioner;
    bool outdated = true;
    double best_pace = 0; ///< The fewest iterations a digit since the last renewal.
    double excess = 0;    ///< Iterations since then that this pace would have saved.
    Vector part, product;
  };
} // namespace vms
