#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/timer.h>
#include <vms/nonlinear/nonlinear_solver.h>

namespace vms
{
  namespace
  {
    /// A residual this small, over the solution, may be rounding error alone.
    constexpr double noise = 1e-13;
  } // namespace

  template <int dim>
  NonlinearSolver<dim>::NonlinearSolver(Equations<dim> &equations,
                                        const SolverParameters &parameters)
    : linear_solver(equations, norm, parameters)
    , equations(equations)
    , parameters(parameters)
    , correction(equations.nodes().zero_vector())
    , trial(correction)
  {
  }

  template <int dim>
  void NonlinearSolver<dim>::begin(const Vector &x)
  {
    const Space<dim> &space = equations.space;
    const Scheme &scheme = equations.step.scheme;
    const std::size_t n = space.nodes.halo.n_owned;
    const double L = space.mesh.length();

    double top_speed = 0, uu = 0, p = 0, pp = 0;
    for (std::size_t node = 0; node < n; ++node)
    {
      const double *at = &x[node * (dim + 1)], mass = space.mass[node];
      const double speed = std::inner_product(at, at + dim, at, 0.);
      top_speed = std::max(top_speed, speed);
      uu += mass * speed;
      p += mass * at[dim];
      pp += mass * at[dim] * at[dim];
    }
    std::array<double, 3> means = {{uu / space.volume, p / space.volume, pp / space.volume}};
    mpi::reduce_each(means, MPI_SUM, space.mesh.comm);
    turnover_rate = std::sqrt(mpi::max(top_speed, space.mesh.comm)) / L + 10 * scheme.nu / (L * L);

    // Unweighted, the momentum rows would drown the continuity rows, and the pressure with them. So
    // each row is turned into the velocity error that it stands for: a force over a rate, and a
    // divergence times a length.
    const double wanted_rate = scheme.sigma + turnover_rate;
    if (std::abs(wanted_rate - rate) > 0.1 * wanted_rate)
    {
      rate = wanted_rate;
      const double length = 0.1 * L, mean_mass = space.volume / space.nodes.halo.n_global;
      norm = {space.mesh.comm, Aligned<float>(n * (dim + 1)),
              length * length / (mean_mass * space.volume)};
      for (std::size_t k = 0; k < norm.weights.size(); ++k)
        norm.weights[k] = float(mean_mass / space.mass[k / (dim + 1)] /
                                (k % (dim + 1) < dim ? std::pow(rate * length, 2) : 1));
    }
    if (std::abs(scheme.sigma - renewed_sigma) > 0.3 * renewed_sigma)
    {
      linear_solver.outdate();
      renewed_sigma = scheme.sigma;
    }

    // The pressure counts too, for a fluid at rest under gravity.
    size = std::sqrt(means[0] + std::abs(means[2] - means[1] * means[1]) / std::pow(rate * L, 2));
    residual_norm = evaluate(x);
    if (!std::isfinite(residual_norm + size))
      throw NoConvergence("the solution is no longer finite. Try a smaller Time/Step, or "
                          "Scheme/Convection form = 0.5.");
    // From rest, only the residual tells the scale.
    if (size == 0)
      size = residual_norm;
    residuals = {size > 0 ? residual_norm / size : 0};
  }

  template <int dim>
  double NonlinearSolver<dim>::evaluate(const Vector &x)
  {
    equations.residual(x, r);
    return norm(r);
  }

  template <int dim>
  void NonlinearSolver<dim>::solve_for_correction(const Vector &x, const Linearisation how,
                                                  const double pseudo_rate, const double reduction)
  {
    equations.linearise(x, how, pseudo_rate);
    linear_solver.solve(correction, r, std::max(reduction, noise));
    equations.nodes().halo.update(correction.data(), dim + 1);
  }

  template <int dim>
  void NonlinearSolver<dim>::solve_linear(Vector &x)
  {
    begin(x);
    if (residual_norm <= 0.01 * noise * size)
      return;
    // Even a guess within the tolerance is improved, or a slow change would be lost altogether.
    solve_for_correction(x, Linearisation::newton, 0,
                         std::min(0.2, parameters.tolerance * size / residual_norm));
    combine(x.data(), 1, {-1}, {correction.data()}, x.size());
  }

  template <int dim>
  double NonlinearSolver<dim>::newton_step(Vector &x, const double target)
  {
    // As exact as the step itself can be, which keeps convergence quadratic, and no more.
    const double forcing =
      std::min(0.01, std::max(residual_norm / size, 0.5 * target / residual_norm));
    solve_for_correction(x, Linearisation::newton, 0,
                         std::max(forcing, std::min(0.2, 0.5 * target / residual_norm)));
    for (double length = 1; length > 0.01; length /= 2)
    {
      combine(trial.data(), 0, {1, -length}, {x.data(), correction.data()}, x.size());
      if (const double reached = evaluate(trial); reached < (1 - 1e-4 * length) * residual_norm)
      {
        std::swap(x, trial);
        residual_norm = reached;
        residuals.push_back(reached / size);
        return length;
      }
    }
    evaluate(x);
    return 0;
  }

  template <int dim>
  void NonlinearSolver<dim>::solve_newton(Vector &x)
  {
    begin(x);
    const double target =
      std::min(parameters.tolerance * size, std::max(0.4 * residual_norm, 100 * noise * size));
    while (residual_norm > target)
    {
      const bool has_tries = residuals.size() <= parameters.max_newton_iterations;
      if (has_tries && newton_step(x, target) > 0)
        continue;
      if (residual_norm <= parameters.tolerance * size)
        return;
      // Where Newton's direction leads nowhere, a Picard step often leaves the trap.
      if (!has_tries || residual_norm < 1e3 * noise * size)
        throw NoConvergence("Newton's method stopped at a residual of " +
                            to_text(residuals.back(), 2) + " after " +
                            std::to_string(residuals.size() - 1) +
                            " iterations. Try a smaller Time/Step, a larger Solver/Tolerance, or "
                            "more Solver/Maximum Newton iterations.");
      solve_for_correction(x, Linearisation::picard, 0, 0.01);
      combine(x.data(), 1, {-1}, {correction.data()}, x.size());
      residual_norm = evaluate(x);
      residuals.push_back(residual_norm / size);
      if (!std::isfinite(residual_norm))
        throw NoConvergence("Newton's method diverged. Try a smaller Time/Step.");
    }
  }

  template <int dim>
  void NonlinearSolver<dim>::solve_steady(Vector &x,
                                          const std::function<void(const std::string &)> &report)
  {
    std::vector<double> history;
    const auto note = [&](const std::string &kind)
    {
      begin(x);
      history.push_back(residuals[0]);
      report(kind + " " + std::to_string(history.size() - 1) + ": residual " +
             to_text(history.back(), 3));
    };
    const auto is_solved = [&] { return history.back() <= parameters.tolerance; };
    const auto has_tries = [&] { return history.size() <= 20 * parameters.max_newton_iterations; };

    double damping = 0.1;  // The pseudo-time rate over the turnover rate.
    double handover = 0.1; // The relative Picard change below which Newton's method is tried.
    double change = HUGE_VAL;
    for (note("start"); !is_solved() && has_tries();)
    {
      if (change < handover)
      {
        const Vector before = x;
        bool is_converging = true;
        try
        {
          for (unsigned int n_short = 0; is_converging && !is_solved() && has_tries();)
          {
            const double length = newton_step(x, parameters.tolerance * size);
            n_short += length < 1 ? 1 : 0;
            is_converging = length > 0.1 && n_short < 4;
            note("Newton");
          }
        }
        catch (const NoConvergence &)
        {
          is_converging = false;
        }
        if (is_converging)
          break;
        x = before;
        begin(x);
        handover = change / 3;
      }

      solve_for_correction(x, Linearisation::picard, damping * turnover_rate, 0.01);
      combine(x.data(), 1, {-1}, {correction.data()}, x.size());
      note("Picard");

      double squared = 0;
      for (std::size_t k = 0; k < equations.nodes().n_owned_unknowns(); ++k)
        squared += k % (dim + 1) < dim ?
                     equations.space.mass[k / (dim + 1)] * correction[k] * correction[k] :
                     0;
      const double previous = std::exchange(
        change, std::sqrt(mpi::sum(squared, norm.comm) / equations.space.volume) / size);
      // Steps that do not shrink are too long in pseudo-time.
      if (change > previous)
        damping = std::min(1.5 * damping, 2.);
    }

    residuals = history;
    if (!is_solved())
      throw NoConvergence("the steady iteration stopped at a residual of " +
                          to_text(history.back(), 2) + " after " +
                          std::to_string(history.size() - 1) +
                          " iterations. The flow may have no steady state on this mesh: refine it, "
                          "or set Time/Steady = false.");
  }

  template class NonlinearSolver<2>;
  template class NonlinearSolver<3>;
} // namespace vms
