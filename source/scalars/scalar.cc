#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/nonlinear/residual_norm.h>
#include <vms/scalars/scalar.h>

namespace vms
{
  template <int dim>
  Scalar<dim>::Scalar(const ScalarParameters &parameters, const Equations<dim> &flow,
                      const SolverParameters &solver_parameters)
    : parameters(parameters)
    , equation(parameters, flow)
    , T(equation.nodes().zero_vector())
    , tolerance(solver_parameters.tolerance)
    , linear_solver(equation, norm, solver_parameters.linear)
    , correction(T)
  {
  }

  template <int dim>
  std::array<double, 2> Scalar<dim>::extremes(const Vector &values) const
  {
    std::array<double, 2> largest = {{-HUGE_VAL, -HUGE_VAL}};
    for (const double value : values)
      largest = {{std::max(largest[0], -value), std::max(largest[1], value)}};
    mpi::reduce_each(largest, MPI_MAX, equation.nodes().halo.comm);
    return {{-largest[0], largest[1]}};
  }

  template <int dim>
  double Scalar<dim>::range() const
  {
    constexpr double least_share = 1e-6;
    const auto [lowest, highest] = extremes(T);
    return std::max(highest - lowest, least_share * std::abs(highest));
  }

  template <int dim>
  double Scalar<dim>::relative_residual(const Vector &x)
  {
    // An error decays at least at this rate. In a steady solve the flow counts for little, for
    // it may go in circles.
    const Space<dim> &space = equation.flow.space;
    constexpr double share_of_flow = 1e-3;
    const double L = space.mesh.length();
    double rate = equation.sigma() + diffusion_rate(parameters.diffusivity, space);
    if (equation.sigma() == 0)
      rate += share_of_flow * top_speed(space, x) / L;

    if (rate != norm_rate)
    {
      norm_rate = rate;
      norm = residual_norm_on(space, 1 / rate, {1});
    }

    equation.residual(T, r);
    const double residual = norm(r), size = range();
    if (!std::isfinite(residual))
      throw NoConvergence(parameters.origin + ": is no longer finite. " +
                          (equation.sigma() > 0 ? "Try a smaller Time/Step." :
                                                  "Check its Source and its conditions."));

    // From nothing, only the residual tells the scale.
    return residual == 0 ? 0 : residual / (size > 0 ? size : residual);
  }

  template <int dim>
  void Scalar<dim>::solve_linear(const Vector &x)
  {
    // Even a good guess is improved, or a slow change would be lost. A steady guess may have had
    // a far wider range than the answer, and so is judged again.
    constexpr double least_reduction = 0.2, greatest_reduction = 1e-10, rounding_noise = 1e-15;
    constexpr unsigned int most_steady_solves = 4;
    for (unsigned int k = 0; k < (equation.sigma() > 0 ? 1 : most_steady_solves); ++k)
    {
      const double residual = relative_residual(x);
      if (residual <= (k == 0 ? rounding_noise : tolerance))
        return;
      try
      {
        linear_solver.solve(correction, r,
                            std::clamp(tolerance / residual, greatest_reduction, least_reduction));
      }
      catch (const NoConvergence &error)
      {
        throw NoConvergence(parameters.origin + ": " + error.what());
      }
      equation.nodes().halo.update(correction.data(), 1);
      combine(T.data(), 1, {-1}, {correction.data()}, T.size());
    }
  }

  template <int dim>
  void Scalar<dim>::solve(const Vector &x)
  {
    is_solved = false;
    equation.begin_step(x, T);

    const unsigned long before = linear_solver.n_iterations;

    // The capturing diffusivity depends on T. It is found again a few times, by halves so that it
    // does not swing. It need not converge: any such diffusivity is consistent, and conserves.
    constexpr unsigned int passes_of_a_step = 3, steady_passes = 30;
    const unsigned int n_passes =
      !parameters.captures_fronts ? 1 : (equation.sigma() > 0 ? passes_of_a_step : steady_passes);
    constexpr double negligible_share = 1e-5;

    for (unsigned int pass = 0; pass < n_passes; ++pass)
    {
      if (parameters.captures_fronts)
      {
        equation.step.negligible_change = negligible_share * range();
        equation.cell_terms->capture_fronts(T, pass == 0 ? 1 : 0.5);
      }
      solve_linear(x);
    }
    n_iterations = linear_solver.n_iterations - before;
  }

  template class Scalar<2>;
  template class Scalar<3>;
} // namespace vms
