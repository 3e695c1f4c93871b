#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/timer.h>
#include <vms/linear_algebra/linear_solver.h>
#include <vms/linear_algebra/rank_one_terms.h>

namespace vms
{
  namespace
  {
    /// Iteration counts scatter by about this factor, and by half an iteration from rounding. Only
    /// what exceeds that is blamed on a stale preconditioner.
    constexpr double scatter_factor = 1.25, rounding_slack = 0.5;

    /// A kept preconditioner is dropped in mid-solve at this multiple of its best count, plus half
    /// the cost of a renewal.
    constexpr double stale_factor = 2;

    /// A coarse level for the velocity pays where the pressure's alone needs more iterations than
    /// this for each digit. In 2D, kept LU factors then overtake it at the second number.
    constexpr double slow_with_projection = 4, slow_with_coarse_level = 15;

    /// With steps this many times shorter than those that were slow, the projection is tried again.
    constexpr double much_shorter = 3;

    /// Beyond these numbers of nodes, LU factors outgrow a workstation's memory.
    constexpr unsigned int most_direct_nodes_2d = 1'000'000, most_direct_nodes_3d = 60'000;
  } // namespace

  LinearSolver::LinearSolver(const LinearSystem &system, const Norm &norm,
                             const LinearSolverParameters &parameters)
    : system(system)
    , parameters(parameters)
    , krylov(system, norm, parameters.krylov_method)
    , type(parameters.preconditioner == PreconditionerType::automatic ?
             PreconditionerType::two_level :
             parameters.preconditioner)

  {
  }

  const char *LinearSolver::preconditioner_name() const
  {
    return std::array{"auto", "two-level", "ilu", "direct"}[int(type)];
  }

  void LinearSolver::escalate()
  {
    if (std::exchange(is_all_coarsened, true))
      type = PreconditionerType::direct;
    sigma_at_escalation = system.sigma();
    preconditioner.reset();
    needs_renewal = true;
  }

  double LinearSolver::renewal_cost() const
  {
    // Iterations with LU factors or with a coarse level are dearer, and matrices in 2D smaller.
    constexpr double usual = 50, of_direct = 25, of_coarse_level_2d = 20;
    if (type == PreconditionerType::direct)
      return of_direct;
    return is_all_coarsened && system.nodes().dim == 2 ? of_coarse_level_2d : usual;
  }

  void LinearSolver::renew_preconditioner()
  {
    const TimedSection timed("renewal: other");
    if (type == PreconditionerType::two_level &&
        (is_all_coarsened ? system.sigma() > much_shorter * sigma_at_escalation :
                            system.sigma() == 0))
    {
      is_all_coarsened = !is_all_coarsened;
      preconditioner.reset();
    }

    const auto solve_roughly = [this](Vector &x, Vector &b, const Preconditioner &with)
    {
      constexpr double reduction = 0.05;
      constexpr unsigned int most_iterations = 10;
      const auto result = krylov.solve(x, b, with, reduction, most_iterations);
      n_iterations += result.iterations;
      if (!(result.reduction < 1))
        std::fill(x.begin(), x.end(), 0);
    };
    if (!preconditioner)
      preconditioner = with_rank_one_terms(
        system,
        type == PreconditionerType::ilu    ? make_ilu(system, parameters.overlap) :
        type == PreconditionerType::direct ? make_direct(system) :
                                             make_two_level(system, is_all_coarsened),
        solve_roughly);
    krylov.free_basis();
    preconditioner->renew();
    ++n_renewals;
    needs_renewal = false;
    best_iterations_per_digit = HUGE_VAL;
    wasted_iterations = 0;
  }

  bool LinearSolver::may_escalate() const
  {
    const NodeMap &nodes = system.nodes();
    if (type != PreconditionerType::two_level)
      return false;
    if (!is_all_coarsened)
      return true;
    return parameters.preconditioner == PreconditionerType::automatic &&
           nodes.halo.n_global < (nodes.dim == 2 ? most_direct_nodes_2d : most_direct_nodes_3d);
  }

  double LinearSolver::iteration_limit(const bool is_fresh, const double digits) const
  {
    if (!is_fresh)
      return renewal_cost() / 2 + stale_factor * best_iterations_per_digit * digits;
    if (!may_escalate())
      return HUGE_VAL;
    if (!is_all_coarsened)
      return renewal_cost() / 2 + slow_with_projection * digits;

    // About what a factorisation costs. In 2D that is little. In 3D it grows faster than the mesh,
    // and is a last resort.
    constexpr double base_2d = 40, base_3d = 300, nodes_per_iteration_3d = 40;
    return system.nodes().dim == 2 ?
             base_2d + slow_with_coarse_level * digits :
             base_3d + system.nodes().halo.n_global / nodes_per_iteration_3d;
  }

  void LinearSolver::plan_next_solve(const Krylov::Result &result, const bool is_fresh)
  {
    // The bounds keep a solve that had next to nothing to do, or that was exact, from counting
    // wildly.
    const double digits = std::max(0.5, -std::log10(std::max(result.reduction, 1e-16)));
    const double iterations_per_digit = result.iterations / digits;
    best_iterations_per_digit = std::min(best_iterations_per_digit, iterations_per_digit);

    // Renew once the extra iterations have cost as much as a renewal.
    wasted_iterations += std::max(
      0., result.iterations - scatter_factor * best_iterations_per_digit * digits - rounding_slack);
    needs_renewal = wasted_iterations > renewal_cost();

    const bool is_slow =
      is_all_coarsened ? system.nodes().dim == 2 && iterations_per_digit > slow_with_coarse_level :
                         iterations_per_digit > slow_with_projection;
    if (is_fresh && is_slow && may_escalate())
      escalate();
  }

  void LinearSolver::solve(Vector &x, Vector &b, const double reduction)
  {
    // A step that has changed by more than this share makes the preconditioner a poor one.
    constexpr double step_slack = 0.3;
    if (std::abs(system.sigma() - sigma_at_renewal) > step_slack * sigma_at_renewal)
    {
      needs_renewal = true;
      sigma_at_renewal = system.sigma();
    }

    const std::size_t n = system.nodes().n_owned_unknowns();
    double reached = 1;
    // Each attempt goes on from the one before, with a better preconditioner.
    for (unsigned int spent = 0, attempt = 0;; ++attempt)
    {

      const bool is_fresh = needs_renewal;
      if (needs_renewal)
        renew_preconditioner();

      const auto limit = static_cast<unsigned int>(
        std::min<double>(parameters.max_iterations - spent,
                         iteration_limit(is_fresh, -std::log10(reduction / reached))));
      increment.resize(x.size());
      Vector &found = attempt == 0 ? x : increment;
      const auto result = krylov.solve(found, b, *preconditioner, reduction / reached, limit);
      spent += result.iterations;
      n_iterations += result.iterations;

      const bool progressed = result.reduction < 1;
      if (!progressed)
        combine(found.data(), 0, {}, {}, n);
      if (attempt > 0)
        combine(x.data(), 1, {1}, {increment.data()}, n);
      if (result.reduction <= reduction / reached)
        return plan_next_solve(result, is_fresh);

      reached *= progressed ? result.reduction : 1;
      needs_renewal = true;
      if (spent >= parameters.max_iterations || (is_fresh && !may_escalate()))
        throw NoConvergence(
          "the linear solver (" + std::string(preconditioner_name()) +
          ") reduced the residual by " + to_text(reached, 2) + " in " + std::to_string(spent) +
          " iterations, not by " + to_text(reduction, 2) +
          (system.sigma() > 0 ? ". Try a smaller Time/Step, " : ". Try Time/Steady = false, ") +
          "another Solver/Preconditioner, or more Solver/Maximum iterations.");
      if (is_fresh)
        escalate();
      product.resize(x.size());
      system.vmult(product, found);
      combine(b.data(), 1, {-1}, {product.data()}, n);
    }
  }
} // namespace vms
