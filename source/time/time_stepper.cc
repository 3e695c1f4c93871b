#include <vms/assembly/data_checks.h>
#include <vms/base/errors.h>
#include <vms/base/timer.h>
#include <vms/nonlinear/residual_norm.h>
#include <vms/nonlinear/steady_solver.h>
#include <vms/scalars/buoyant_solver.h>
#include <vms/scalars/scalar_checks.h>
#include <vms/time/bdf.h>
#include <vms/time/extrapolation_fade.h>
#include <vms/time/fine_scale_memory.h>
#include <vms/time/time_levels.h>
#include <vms/time/time_stepper.h>
#include <vms/time/windkessel_memory.h>

namespace vms
{
  namespace
  {
    bool has_slipping_wall(const Conditions &conditions)
    {
      for (unsigned int patch = 0; patch < conditions.size(); ++patch)
        if (conditions.has_condition(patch) && conditions[patch].is_impermeable())
          return true;
      return false;
    }

    /// Along a curved wall that lets the fluid slip, the flow feels which part of the force the
    /// reference pressure bears. So that must be the mean of the answer, and not of the guess. The
    /// full pressure stays as it is.
    template <int dim>
    void renew_mean_buoyancy(Buoyancy<dim> &buoyancy, Equations<dim> &equations, Vector &x)
    {
      const ReferencePressure<dim> &reference = equations.pressure_level.reference;
      ReferencePressure<dim> released{reference.gradient, reference.origin, reference.levels};
      buoyancy.apply();
      equations.begin_step(x);
      released.gradient -= reference.gradient;
      for (std::size_t part = 0; part < reference.levels.size(); ++part)
        released.levels[part] -= reference.levels[part];
      equations.pressure_level.add(released, x);
    }
  } // namespace

  template <int dim>
  TimeStepper<dim>::TimeStepper(Equations<dim> &equations, const TimeParameters &time,
                                const SolverParameters &solver_parameters,
                                const std::optional<Given<double>> &bulk_velocity,
                                const std::vector<ScalarParameters> &scalars)
    : solver(equations, solver_parameters)
    , scalar_stepper(equations, scalars, solver_parameters)
    , equations(equations)
    , time(time)
    , solver_parameters(solver_parameters)
    , chosen(equations.step.scheme)
    , history(equations.nodes().zero_vector())
    , a(history)
  {
    equations.step.history = &history;
    if (bulk_velocity)
      flow_rate.emplace(*bulk_velocity, equations);
  }

  template <int dim>
  void TimeStepper<dim>::prepare(FlowState &state)
  {
    x = state.solution();
    equations.step.time = state.time + time.step;
    equations.evaluate_data(x);
    // Data that start from nothing show what they are only later.
    std::vector<double> times = {equations.step.time};
    for (const double share : {0.377, 0.859})
      if (time.end > state.time)
        times.push_back(state.time + share * (time.end - state.time));
    warn_of_misleading_data(equations, x, times);
    scalar_stepper.take_from(state);
    scalar_stepper.check_data(x, times, time.is_steady);

    // Checkpoints of version 1 hold the full pressure.
    const auto &reference = equations.pressure_level.reference;
    if (state.numbers.try_emplace(reference_pressure_name, reference.as_numbers()).second)
      for (Vector &level : state.levels)
        equations.pressure_level.add(reference, level, -1);

    // Refinement at a body may have opened a pocket, or closed one.
    if (auto &numbers = state.numbers[reference_pressure_name];
        numbers.size() != reference.as_numbers().size())
      numbers = reference.as_numbers();
  }

  template <int dim>
  StepReport TimeStepper<dim>::attempt(const FlowState &state, const double step_size,
                                       const double new_time)
  {
    const TimedSection timed("time levels");
    dt = step_size;
    StepData<dim> &step = equations.step;
    step.time = new_time;

    // du/dt = sigma u - history
    const Bdf bdf(state.steps, dt);
    step.scheme.sigma = bdf.sigma;
    combine_levels(history, bdf.history, state.levels);
    set_histories(equations.windkessels, bdf.history, state);
    if (step.scheme.dynamic_fine_scales)
      combine_fine_levels(step.fine_history, bdf.history, state, equations.space);

    // The convecting velocity comes from earlier steps, which makes the equations linear.
    const bool is_linear = step.scheme.formulation != Formulation::nonlinear;
    if (is_linear)
      extrapolate_advection(state);
    step.advection = is_linear ? &a : nullptr;

    scalar_stepper.extrapolate_buoyancy(state, dt);
    if (flow_rate)
      flow_rate->before_step(state);
    extrapolate_guess(state, dt, equations.nodes(), x);
    equations.begin_step(x);

    const auto iterations_before = solver.linear_solver.n_iterations;
    is_linear ? solver.solve_linear(x) : solver.solve_newton(x);
    scalar_stepper.advance(state, dt, x);
    return finish_solve(iterations_before, solver.residuals.size() - 1);
  }

  template <int dim>
  void TimeStepper<dim>::extrapolate_advection(const FlowState &state)
  {
    Scheme &scheme = equations.step.scheme;
    // The initial velocity may run into a wall along which the fluid slips. The conservative form
    // lets nothing through there, so momentum would pile up. So the first step is oseen's, which
    // differs only in letting it pass, and the second does not extrapolate from that velocity.
    const bool avoids_initial_velocity = chosen.formulation == Formulation::conservative &&
                                         state.step < 2 && has_slipping_wall(equations.conditions);
    const unsigned int order =
      avoids_initial_velocity ?
        1 :
        std::min<unsigned int>(scheme.extrapolation_order, state.levels.size());
    auto weights = extrapolation(state.steps, dt, order);
    if (scheme.fades_extrapolation)
      fade(weights, state);
    combine_levels(a, weights, state.levels);
    if (chosen.formulation != Formulation::conservative)
      return;

    // With the same weights, a and a' meet the continuity equation as the levels do, which is what
    // conserves momentum. Until there are such levels, the divergence form does it unaided.
    combine_fine_levels(equations.step.a_fine, weights, state, equations.space);
    scheme.s = fine_levels_meet_continuity(state, order) ? chosen.s : 1;

    scheme.formulation =
      avoids_initial_velocity && state.step == 0 ? Formulation::oseen : chosen.formulation;
  }

  template <int dim>
  std::optional<StepReport> TimeStepper<dim>::attempt_steady(
    const FlowState &state, const bool is_near,
    const std::function<bool(const SteadyIteration &)> &after_iteration)
  {
    equations.step.time = state.time;
    x = state.solution();
    scalar_stepper.begin_steady(state, x, is_near);
    equations.begin_step(x);
    const auto iterations_before = solver.linear_solver.n_iterations;

    const Buoyancy<dim> &buoyancy = scalar_stepper.buoyancy;
    std::optional<SteadySolver<dim>> plain;
    std::optional<BuoyantSolver<dim>> buoyant;
    SteadyIteration &steady =
      buoyancy.parts.empty() ?
        static_cast<SteadyIteration &>(
          plain.emplace(solver, solver_parameters, x, state, is_near)) :
        buoyant.emplace(solver, buoyancy, solver_parameters, x, state, is_near);
    while (after_iteration(steady) && !steady.is_converged())
    {
      if (buoyant)
        renew_mean_buoyancy(scalar_stepper.buoyancy, equations, x);
      steady.iterate();
    }
    if (!steady.is_converged())
      return std::nullopt;

    scalar_stepper.solve_passive(x);
    StepReport report = finish_solve(iterations_before, steady.n_iterations);
    if (buoyant)
    {
      report.linear_iterations = buoyant->n_linear_iterations();
      warn_of_unstable_rest(buoyancy, equations, x);
      for (const auto &part : buoyancy.parts)
        warn_of_distant_reference(part, part.scalar.T);
      coupled_preconditioner = buoyant->preconditioner_name();
    }
    return report;
  }

  template <int dim>
  void TimeStepper<dim>::keep_iterate(const SteadyIteration &steady, FlowState &state)
  {
    steady.save(state);
    scalar_stepper.keep_iterate(state);
    equations.pressure_level.shift(state.levels[0]);
    state.numbers[reference_pressure_name] = equations.pressure_level.reference.as_numbers();
  }

  template <int dim>
  StepReport TimeStepper<dim>::finish_solve(const unsigned long linear_iterations_before,
                                            const unsigned int newton_iterations)
  {
    equations.pressure_level.shift(x);
    StepReport report = measure(x);
    if (!std::isfinite(report.kinetic_energy))
      throw NoConvergence(std::string("the velocity is no longer finite. ") +
                          (time.is_steady ? "Set Time/Steady = false, with a Step and an End." :
                                            "Try a smaller Time/Step."));
    report.dt = dt;
    courant = dt * report.crossing_rate;
    rms_speed = std::sqrt(2 * report.kinetic_energy / equations.space.volume);
    report.linear_iterations = solver.linear_solver.n_iterations - linear_iterations_before;
    report.newton_iterations = newton_iterations;
    return report;
  }

  template <int dim>
  double TimeStepper<dim>::velocity_noise() const
  {
    // In a fluid at rest, rounding leaves these shares of the speeds of diffusion and of free fall.
    constexpr double of_diffusion = 1e-15, of_fall = 1e-11;
    const double L = equations.space.mesh.length(),
                 g = equations.pressure_level.reference.gradient.norm();
    // The scalars' errors drive a flow too.
    const Vector &buoyancy = equations.step.buoyancy;
    const double b =
      scalar_stepper.buoyancy.parts.empty() ? 0 : top_speed(equations.space, buoyancy);
    const double buoyant_speed =
      std::min(std::sqrt(b * L), b / diffusion_rate(equations.step.scheme.nu, equations.space));
    return solver_parameters.tolerance * std::max(solver.solution_size, buoyant_speed) +
           of_diffusion * equations.step.scheme.nu / L + of_fall * std::sqrt(g * L);
  }

  template <int dim>
  std::vector<Change> TimeStepper<dim>::accept(FlowState &state)
  {
    const TimedSection timed("time levels");
    std::optional<ChangeMeter> meter;
    if (time.is_steady)
      ChangeMeter::forget(state);
    else
      meter.emplace(equations.nodes().halo, equations.space.mass, dt, state)
        .add_field({"the velocity", rms_speed, velocity_noise()},
                   {{x.data(), state.levels[0].data(),
                     state.levels.size() > 1 ? state.levels[1].data() : nullptr}},
                   dim, Layout<dim>::n_components);
    remember_pressures(equations.windkessels, x, solver_parameters.tolerance, state,
                       meter ? &*meter : nullptr);
    ++state.step;
    state.numbers[reference_pressure_name] = equations.pressure_level.reference.as_numbers();
    SteadyIteration::forget(state);
    scalar_stepper.accept(state, meter ? &*meter : nullptr);
    remember_fine_velocity(chosen, equations, x, state);
    if (time.is_steady)
    {
      state.levels = {x};
      state.steps.clear();
      return {};
    }

    if (flow_rate)
      flow_rate->after_step(x, state);
    if (equations.step.scheme.fades_extrapolation)
      choose_fade(x, courant, equations.nodes(), state);
    state.time = equations.step.time;
    state.steps.insert(state.steps.begin(), dt);
    std::swap(state.levels.emplace_front(), x);
    // The oldest level's memory serves the next step.
    if (state.levels.size() > levels_kept)
    {
      std::swap(state.levels.back(), x);
      state.levels.pop_back();
      state.steps.pop_back();
    }
    return std::move(meter->changes);
  }

  template <int dim>
  StepReport TimeStepper<dim>::measure(const Vector &solution) const
  {
    const TimedSection timed("energy and Courant number");
    const Measures<double> local = equations.cell_terms->measure(solution);
    MPI_Comm comm = equations.nodes().halo.comm;
    StepReport report;
    report.kinetic_energy = mpi::sum(local.kinetic_energy, comm);
    report.divergence = std::sqrt(mpi::sum(local.divergence_squared, comm));
    // In distances between nodes, so that one Courant number means the same at any degree.
    report.crossing_rate =
      equations.space.degree * std::sqrt(mpi::max(local.crossing_rate_squared, comm));

    const Space<dim> &space = equations.space;
    report.mesh_error = report.divergence / std::sqrt(space.volume) *
                        std::pow(space.volume / space.nodes.halo.n_global, 1. / dim);
    report.own_rate = equations.step.scheme.coriolis_rate;
    for (const auto &outlet : equations.windkessels.outlets)
      if (const Windkessel &own = *outlet.condition->windkessel; own.capacitance > 0)
        report.own_rate = std::max(report.own_rate, 1 / (own.distal * own.capacitance));
    const auto [least, greatest] = scalar_stepper.buoyancy.stratification();
    report.buoyancy_rate = std::sqrt(std::max(-least, greatest));
    if (greatest > 0 && !time.is_adaptive())
      warn_of_long_step(greatest, time.step, scalar_stepper.buoyancy.parts[0].scalar.parameters);
    return report;
  }

  template class TimeStepper<2>;
  template class TimeStepper<3>;
} // namespace vms
