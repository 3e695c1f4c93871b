#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/nonlinear/nonlinear_solver.h>
#include <vms/nonlinear/residual_norm.h>

namespace vms
{
  namespace
  {
    void declare_nonlinear_solver_entries(Declarations &entries)
    {
      entries.add("Solver/Tolerance", "1e-6",
                  "On the residual, scaled to a velocity, relative to the solution. It also bounds "
                  "Newton's iteration.");
      entries
        .add("Solver/Maximum Newton iterations", "25",
             "Of one time step. A steady solve may take 20 times as many.")
        .only_if("Time/Steady is true or Scheme/Formulation is nonlinear");
    }

    const DeclareEntries nonlinear_solver_entries({"nonlinear solver",
                                                   declare_nonlinear_solver_entries, 30});

    /// A residual this small, over the solution, may be rounding error alone.
    constexpr double rounding_noise = 1e-13;

    /// Even a guess within the tolerance is improved by these factors, in a linear step and by
    /// Newton's method. A slow change of the flow would otherwise be lost altogether.
    constexpr double least_linear_reduction = 0.2, least_newton_reduction = 0.4;

    /// Far from the solution, a linear solve that is more exact than this is wasted.
    constexpr double rough_reduction = 0.01;

    /// The line search halves the step down to this length, and wants the residual to fall by this
    /// share of what the Jacobian promises (Armijo's rule).
    constexpr double shortest_step = 0.01, sufficient_decrease = 1e-4;
  } // namespace

  SolverParameters::SolverParameters(const Settings &settings, const bool needs_newton)
    : linear(settings)
    , tolerance(settings["Solver/Tolerance"].positive())
  {
    if (tolerance >= 1)
      settings["Solver/Tolerance"].fail("it is relative. Give a value below 1, such as 1e-6.");
    if (needs_newton)
      max_newton_iterations = settings["Solver/Maximum Newton iterations"].integer(1, 100000);
  }

  template <int dim>
  NonlinearSolver<dim>::NonlinearSolver(Equations<dim> &equations,
                                        const SolverParameters &parameters)
    : linear_solver(equations, norm, parameters.linear)
    , equations(equations)
    , correction(equations.nodes().zero_vector())
    , parameters(parameters)
    , trial(correction)
  {
  }

  template <int dim>
  void NonlinearSolver<dim>::choose_scales(const Vector &x)
  {
    const Space<dim> &space = equations.space;
    const Scheme &scheme = equations.step.scheme;
    const double L = space.mesh.length();

    double uu = 0, p = 0, pp = 0;
    for (std::size_t node = 0; node < space.nodes.halo.n_owned; ++node)
    {
      const double speed_squared = Layout<dim>::velocity(x, node).norm_square();
      const double pressure = Layout<dim>::pressure(x, node), mass = space.mass[node];

      uu += mass * speed_squared;
      p += mass * pressure;
      pp += mass * pressure * pressure;
    }
    std::array<double, 3> means = {{uu / space.volume, p / space.volume, pp / space.volume}};
    mpi::reduce_each(means, MPI_SUM, space.mesh.comm);
    turnover_rate =
      top_speed(space, x) / L + diffusion_rate(scheme.nu, space) + scheme.coriolis_rate;

    // Unweighted, the momentum rows would drown the continuity rows, and the pressure with them. So
    // each row is turned into the velocity error that it stands for: a force over a rate, and a
    // divergence times the size of a large eddy. The weights are kept while the rate is about
    // right.
    constexpr double rate_slack = 0.1;
    if (const double rate = scheme.sigma + turnover_rate;
        std::abs(rate - norm_rate) > rate_slack * rate)
    {
      norm_rate = rate;
      std::vector<double> factors(Layout<dim>::n_components, 1 / (rate * eddy_size(space)));
      Layout<dim>::pressure(factors, 0) = 1;
      norm = residual_norm_on(space, eddy_size(space), factors);
    }

    // The pressure counts too, as the speed that it could give the fluid. But one that only
    // balances a force must not make the velocity's error look small: it counts for at most some
    // times the true speed, or for as much as keeps the tolerance clear of its rounding errors.
    constexpr double most_speeds = 10;
    const double speed = std::sqrt(means[0]);
    const double pressure_speed =
      std::sqrt(std::abs(means[2] - means[1] * means[1])) / (norm_rate * L);
    const double most =
      std::max(most_speeds * speed, 100 * rounding_noise / parameters.tolerance * pressure_speed);
    solution_size = std::hypot(speed, std::min(pressure_speed, most));
  }

  template <int dim>
  double NonlinearSolver<dim>::begin(const Vector &x)
  {
    const Scheme &scheme = equations.step.scheme;
    choose_scales(x);
    residual_norm = evaluate_residual(x);
    if (!std::isfinite(residual_norm + solution_size) && scheme.sigma == 0)
      throw NoConvergence("the steady iteration has diverged. The flow may have no steady state: "
                          "to see what it does, set Time/Steady = false, with a Step and an End.");
    if (!std::isfinite(residual_norm + solution_size))
      throw NoConvergence(std::string("the solution is no longer finite. Try a smaller Time/Step") +
                          (scheme.s == 0.5 ? "." : ", or Scheme/Convection form = 0.5."));
    // From rest, only the residual tells the scale.
    if (solution_size == 0)
      solution_size = residual_norm;
    residuals = {solution_size > 0 ? residual_norm / solution_size : 0};
    return residuals[0];
  }

  template <int dim>
  double NonlinearSolver<dim>::evaluate_residual(const Vector &x)
  {
    equations.residual(x, r);
    return norm(r);
  }

  template <int dim>
  void NonlinearSolver<dim>::solve_for_correction(const Vector &x, const Linearisation how,
                                                  const double pseudo_rate, const double reduction)
  {
    equations.linearise(x, how, pseudo_rate);
    linear_solver.solve(correction, r, std::max(reduction, rounding_noise));
    equations.nodes().halo.update(correction.data(), Layout<dim>::n_components);
  }

  template <int dim>
  void NonlinearSolver<dim>::solve_linear(Vector &x)
  {
    correct(x);
    if (!equations.viscosity.function.depends_on_shear_rate())
      return;

    // Each repeat takes off only a part of the lag, so it goes on to well below what started it.
    constexpr double large_lag = 0.03, small_lag = 0.003;
    constexpr unsigned int most_repeats = 200;
    const auto find_lag = [&]
    { return equations.viscosity.lag(*equations.cell_terms, x, equations.step); };
    double lag = find_lag(), share = 1;
    if (!(lag > large_lag))
      return;
    Vector sheared = x;
    for (unsigned int k = 0; k < most_repeats && lag > small_lag; ++k)
    {
      equations.take_viscosity_from(sheared);
      correct(x);
      // A fluid that thickens overshoots, and needs shorter moves.
      const double before = std::exchange(lag, find_lag());
      share = lag > before ? std::max(share / 2, 0.1) : std::min(1.2 * share, 1.);
      combine(sheared.data(), 1 - share, {share}, {x.data()}, x.size());
    }
    if (lag > large_lag)
      warn(equations.viscosity.function.origin + ": at t = " + to_text(equations.step.time) +
             " it changes so much within a step that the stress is " + to_text(100 * lag, 2) +
             "% off. Lower Time/Step, or bound the law with min() and max().",
           "viscosity lags");
  }

  template <int dim>
  void NonlinearSolver<dim>::correct(Vector &x)
  {
    const double residual = begin(x);
    if (residual <= 0.01 * rounding_noise)
      return;
    solve_for_correction(x, Linearisation::newton, 0,
                         std::min(least_linear_reduction, parameters.tolerance / residual));
    combine(x.data(), 1, {-1}, {correction.data()}, x.size());
  }

  template <int dim>
  double NonlinearSolver<dim>::newton_step(Vector &x, const double tolerance)
  {
    // The linear solve is as exact as the step itself can be, which keeps convergence quadratic,
    // but goes no further than to half the tolerance.
    const double residual = residual_norm / solution_size;
    solve_for_correction(x, Linearisation::newton, 0,
                         std::max(std::min(rough_reduction, residual),
                                  std::min(least_linear_reduction, 0.5 * tolerance / residual)));
    for (double length = 1; length > shortest_step; length /= 2)
    {
      combine(trial.data(), 0, {1, -length}, {x.data(), correction.data()}, x.size());
      if (const double reached = evaluate_residual(trial);
          reached < (1 - sufficient_decrease * length) * residual_norm)
      {
        std::swap(x, trial);
        residual_norm = reached;
        residuals.push_back(reached / solution_size);
        return length;
      }
    }
    evaluate_residual(x);
    return 0;
  }

  template <int dim>
  double NonlinearSolver<dim>::picard_step(Vector &x, const double damping, const double reduction)
  {
    solve_for_correction(x, Linearisation::picard, damping * turnover_rate, reduction);
    combine(x.data(), 1, {-1}, {correction.data()}, x.size());

    const Space<dim> &space = equations.space;
    double squared = 0;
    for (std::size_t node = 0; node < space.nodes.halo.n_owned; ++node)
      squared += space.mass[node] * Layout<dim>::velocity(correction, node).norm_square();
    return std::sqrt(mpi::sum(squared, norm.comm) / space.volume);
  }

  template <int dim>
  void NonlinearSolver<dim>::approach_viscosity(Vector &x)
  {
    constexpr double lag_for_newton = 0.03;
    constexpr unsigned int most_steps = 200;
    for (unsigned int k = 0; k < most_steps; ++k)
    {
      begin(x);
      picard_step(x, 0, rough_reduction);
      if (!(equations.viscosity.lag(*equations.cell_terms, x, equations.step) > lag_for_newton))
        return;
    }
  }

  template <int dim>
  void NonlinearSolver<dim>::solve_newton(Vector &x)
  {
    if (equations.viscosity.is_at_rest && begin(x) > 0)
      approach_viscosity(x);
    try
    {
      iterate_newton(x);
    }
    catch (const NoConvergence &)
    {
      if (!equations.viscosity.function.depends_on_shear_rate() || !std::isfinite(residual_norm))
        throw;
      approach_viscosity(x);
      try
      {
        iterate_newton(x);
      }
      catch (const NoConvergence &error)
      {
        throw NoConvergence(error.what() +
                            std::string(" If Flow/Viscosity has no bound, give it one with min() "
                                        "and max(), or set Scheme/Formulation = oseen."));
      }
    }
  }

  template <int dim>
  void NonlinearSolver<dim>::iterate_newton(Vector &x)
  {
    const double first = begin(x);
    const double target = std::min(parameters.tolerance,
                                   std::max(least_newton_reduction * first, 100 * rounding_noise));
    while (residuals.back() > target)
    {
      const bool has_tries = residuals.size() <= parameters.max_newton_iterations;
      if (has_tries && newton_step(x, target) > 0)
        continue;
      if (residuals.back() <= parameters.tolerance)
        return;
      if (!has_tries || residuals.back() < 1e3 * rounding_noise)
        throw NoConvergence(
          "Newton's method stopped at a residual of " + to_text(residuals.back(), 2) + " after " +
          std::to_string(residuals.size() - 1) +
          " iterations. Try a smaller Time/Step, or more Solver/Maximum Newton iterations.");
      // Where Newton's direction leads nowhere, a Picard step often leaves the trap.
      picard_step(x, 0, rough_reduction);
      residual_norm = evaluate_residual(x);
      residuals.push_back(residual_norm / solution_size);
      if (!std::isfinite(residual_norm))
        throw NoConvergence("Newton's method diverged. Try a smaller Time/Step.");
    }
  }

  template class NonlinearSolver<2>;
  template class NonlinearSolver<3>;
} // namespace vms
