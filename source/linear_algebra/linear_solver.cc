#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/timer.h>
#include <vms/linear_algebra/linear_solver.h>

namespace vms
{
  using Kind = SolverParameters;

  LinearSolver::LinearSolver(const LinearSystem &system, const Norm &norm,
                             const SolverParameters &parameters)
    : system(system)
    , parameters(parameters)
    , krylov(system, norm, parameters.krylov)
    , kind(parameters.preconditioner == Kind::automatic ? Kind::two_level :
                                                          parameters.preconditioner)
  {
  }

  const char *LinearSolver::preconditioner_name() const
  {
    return std::array{"auto", "two-level", "ilu", "direct"}[kind];
  }

  void LinearSolver::use(const Kind::Preconditioner choice)
  {
    kind = choice;
    preconditioner.reset();
    outdated = true;
  }

  void LinearSolver::renew()
  {
    const TimedSection timed("renewal: other");
    if (!preconditioner && kind == Kind::ilu)
      preconditioner = make_ilu(system, parameters.overlap);
    else if (!preconditioner)
      preconditioner = kind == Kind::direct ? make_direct(system) : make_two_level(system);
    krylov.free_basis();
    preconditioner->renew();
    ++n_renewals;
    outdated = false;
    best_pace = HUGE_VAL;
    excess = 0;
  }

  bool LinearSolver::can_escalate() const
  {
    // Beyond these sizes the factors outgrow a workstation's memory.
    const unsigned int most_nodes = system.nodes().n_components == 3 ? 1'000'000 : 60'000;
    return parameters.preconditioner == Kind::automatic && kind != Kind::direct &&
           system.nodes().halo.n_global < most_nodes;
  }

  void LinearSolver::judge(const Krylov::Result &result, const bool fresh)
  {
    const double digits = std::max(0.5, -std::log10(std::max(result.reduction, 1e-16)));
    const double pace = result.iterations / digits;
    best_pace = std::min(best_pace, pace);

    // Renew once the extra iterations have cost as much as a renewal. A margin on the pace keeps
    // chance from adding up.
    const double renewal_cost = kind == Kind::direct ? 25 : 50;
    excess += std::max(0., result.iterations - 1.25 * best_pace * digits - 0.5);
    outdated = excess > renewal_cost;

    // In 2D a kept factorisation overtakes so slow an iteration.
    if (fresh && pace > 8 && system.nodes().n_components == 3 && can_escalate())
      use(Kind::direct);
  }

  void LinearSolver::solve(Vector &x, Vector &b, const double reduction)
  {
    const std::size_t n = system.nodes().n_owned_unknowns();
    double reached = 1;
    for (unsigned int spent = 0, attempt = 0;; ++attempt)
    {
      const bool fresh = outdated;
      if (outdated)
        renew();

      // While there is something better to try, give up early. In 3D that is a last resort.
      unsigned int patience = parameters.max_iterations - spent;
      const double digits = -std::log10(reduction / reached);
      if (!fresh)
        patience = std::min<double>(patience, 25 + 2 * best_pace * digits);
      else if (can_escalate())
        patience = std::min<double>(patience, system.nodes().n_components == 3 ?
                                                20 + 10 * digits :
                                                300 + system.nodes().halo.n_global / 40.);

      part.resize(x.size());
      const auto result =
        krylov.solve(attempt == 0 ? x : part, b, *preconditioner, reduction / reached, patience);
      spent += result.iterations;
      n_iterations += result.iterations;
      const bool progressed = result.reduction < 1;
      if (!progressed)
        combine((attempt == 0 ? x : part).data(), 0, {}, {}, n);
      if (attempt > 0)
        combine(x.data(), 1, {1}, {part.data()}, n);
      if (result.reduction <= reduction / reached)
        return judge(result, fresh);

      reached *= progressed ? result.reduction : 1;
      if (spent >= parameters.max_iterations || (fresh && !can_escalate()))
      {
        outdated = true;
        throw NoConvergence("the linear solver (" + std::string(preconditioner_name()) +
                            ") reduced the residual by " + to_text(reached, 2) + " in " +
                            std::to_string(spent) + " iterations, not by " + to_text(reduction, 2) +
                            ". Try a smaller Time/Step, another Solver/Preconditioner, or more "
                            "Solver/Maximum iterations.");
      }
      if (fresh)
        use(Kind::direct);
      outdated = true;
      product.resize(x.size());
      system.vmult(product, attempt == 0 ? x : part);
      combine(b.data(), 1, {-1}, {product.data()}, n);
    }
  }
} // namespace vms
