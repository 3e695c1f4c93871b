#include <vms/base/errors.h>
#include <vms/nonlinear/residual_norm.h>
#include <vms/scalars/buoyant_solver.h>

namespace vms
{
  namespace
  {
    const std::string damping_name = SteadyIteration::state_prefix + std::string("buoyant_damping");

    /// From rest, and from the solution on another mesh.
    constexpr double first_damping = 2, near_damping = 0.01;

    /// The damping keeps a step's change below the first, and what its linear model misses below
    /// the second, as a share of the residual. A step that exceeds them by the third is undone.
    constexpr double wanted_change = 0.2, wanted_remainder = 0.4, most_excess = 2;

    /// It changes by no more than these factors at a time.
    constexpr double fastest_fall = 0.2, fastest_rise = 4;

    /// What a step this small leaves is rounding, and no fault of its model.
    constexpr double tiny_change = 1e-7;

    /// Of the linear residual: while the steps are damped, and the most that differences allow.
    constexpr double rough_linear_reduction = 0.03, finest_linear_reduction = 1e-3;
  } // namespace

  template <int dim>
  BuoyantSolver<dim>::BuoyantSolver(NonlinearSolver<dim> &flow_solver,
                                    const Buoyancy<dim> &buoyancy,
                                    const SolverParameters &parameters, Vector &x,
                                    const FlowState &state, const bool is_near)
    : SteadyIteration(parameters.tolerance, parameters.max_newton_iterations, state)
    , flow_solver(flow_solver)
    , buoyancy(buoyancy)
    , x(x)
    , system(flow_solver.equations, buoyancy, x)
    , linear_solver(system, norm, parameters.linear)
    , damping(is_near ? near_damping : first_damping)
  {
    if (const auto saved = state.numbers.find(damping_name); saved != state.numbers.end())
      damping = saved->second.at(0);
    system.distribute(system.gather());
    residual = relative_residual();
  }

  template <int dim>
  void BuoyantSolver<dim>::save_progress(FlowState &state) const
  {
    state.levels = {x};
    state.number(damping_name) = damping;
  }

  template <int dim>
  double BuoyantSolver<dim>::relative_residual()
  {
    double largest = flow_solver.begin(x);
    for (const auto &part : buoyancy.parts)
      largest = std::max(largest, part.scalar.relative_residual(x));
    return largest;
  }

  template <int dim>
  void BuoyantSolver<dim>::choose_scales()
  {
    const Equations<dim> &flow = flow_solver.equations;
    const Space<dim> &space = flow.space;
    const double L = space.mesh.length();
    scales.resize(Layout<dim>::n_components);
    double acceleration = 0;
    for (const auto &[scalar, b] : buoyancy.parts)
    {
      double strongest = 0;
      for (const Tensor<1, dim> &at_node : b)
        strongest = std::max(strongest, at_node.norm());
      const double range = scalar.range();
      acceleration += mpi::max(strongest, space.mesh.comm) * range;
      scales.push_back(range > 0 ? range : 1);
    }

    // Buoyant flows reach about this share of the speed of free fall.
    constexpr double share_of_free_fall = 0.2;
    const double viscous_speed = flow.step.scheme.nu / L, fall = std::sqrt(acceleration * L),
                 speed = top_speed(space, x);
    const double U = std::max({speed, share_of_free_fall * fall, viscous_speed});
    natural_rate = (std::max(speed, fall) + viscous_speed) / L;
    std::fill_n(scales.begin(), dim, U);
    Layout<dim>::pressure(scales, 0) = natural_rate * L * U;

    std::vector<double> as_velocity(scales.size());
    for (std::size_t c = 0; c < scales.size(); ++c)
      as_velocity[c] =
        c == Layout<dim>::pressure_component ? eddy_size(space) * natural_rate : U / scales[c];
    norm = residual_norm_on(space, 1 / (natural_rate * U), as_velocity);
  }

  template <int dim>
  double BuoyantSolver<dim>::relative_change(const Vector &correction) const
  {
    const Space<dim> &space = flow_solver.equations.space;
    std::vector<double> squares(scales.size());
    for (std::size_t k = 0; k < norm.weights.size(); ++k)
      if (const std::size_t c = k % scales.size(); c != Layout<dim>::pressure_component)
        squares[c] += space.mass[k / scales.size()] * std::pow(correction[k] / scales[c], 2);
    mpi::reduce_each(squares, MPI_SUM, space.mesh.comm);
    return std::sqrt(*std::max_element(squares.begin(), squares.end()) / space.volume);
  }

  template <int dim>
  void BuoyantSolver<dim>::leave_rest()
  {
    last_kind = "Picard";
    const Equations<dim> &flow = flow_solver.equations;
    constexpr double reduction = 1e-3;
    flow_solver.picard_step(
      x, first_damping * natural_rate / diffusion_rate(flow.step.scheme.nu, flow.space), reduction);
    system.distribute(system.gather());
    residual = relative_residual();
  }

  template <int dim>
  void BuoyantSolver<dim>::take_step()
  {
    last_kind = "Damped Newton";
    choose_scales();
    // A first guess rests in most cells, even if an inlet or a lid shears a few.
    const ViscosityLaw<dim> &viscosity = flow_solver.equations.viscosity;
    const bool is_first_guess = n_iterations == 1 && damping == first_damping;
    if ((viscosity.is_at_rest || (is_first_guess && viscosity.function.depends_on_shear_rate())) &&
        flow_solver.begin(x) > tolerance)
      return leave_rest();
    Vector y = system.gather(), r = system.linearise(y, damping * natural_rate, scales),
           correction(y.size());
    double change = HUGE_VAL, excess = HUGE_VAL;
    const double before = norm(r);
    try
    {
      linear_solver.solve(correction, r,
                          std::clamp(std::max(damping, 0.3 * tolerance / residual),
                                     finest_linear_reduction, rough_linear_reduction));
      system.nodes().halo.update(correction.data(), scales.size());
      change = relative_change(correction);

      // The remainder grows with the square of the step.
      const double remainder =
        change > tiny_change ? norm(system.nonlinear_remainder(correction)) / before : 0;
      excess = std::max(change / wanted_change, std::sqrt(remainder / wanted_remainder));
    }
    catch (const NoConvergence &) // More damping makes the system easier.
    {
      if (damping > 100)
        throw;
    }

    if (excess < most_excess)
      combine(y.data(), 1, {-1}, {correction.data()}, y.size());
    system.distribute(y);
    residual = relative_residual();

    // Rounding may keep the residual from falling further, once Newton's steps change nothing.
    // It is greater for a scalar with an offset, as in kelvin.
    constexpr double no_damping = 1e-4, no_change = 1e-13;
    double offset = 1;
    for (const auto &part : buoyancy.parts)
      offset = std::max(offset, std::abs(part.scalar.extremes(part.scalar.T)[1]) /
                                  (part.scalar.range() + 1e-300));
    if (damping < no_damping && change < no_change * offset)
      residual = std::min(residual, tolerance);
    damping *= std::clamp(excess, fastest_fall, fastest_rise);
  }

  template class BuoyantSolver<2>;
  template class BuoyantSolver<3>;
} // namespace vms
