#include <vms/base/errors.h>
#include <vms/base/timer.h>

#include <vms/time/bdf.h>
#include <vms/time/time_levels.h>
#include <vms/time/time_stepper.h>

namespace vms
{
  template <int dim>
  TimeStepper<dim>::TimeStepper(Equations<dim> &equations, const Parameters &parameters)
    : solver(equations, parameters.solver)
    , equations(equations)
    , parameters(parameters)
    , history(equations.nodes().zero_vector())
    , a(history)
  {
    if (const auto &point = parameters.flow.pressure_point)
      pressure_point.emplace(equations.space,
                             Given<std::vector<Coordinates>>{{point->value}, point->origin});
    const auto &periods = equations.space.mesh.periods;
    if (const auto &bulk = parameters.flow.bulk_velocity;
        bulk && std::none_of(periods.begin(), periods.end(),
                             [](const auto &period)
                             { return std::abs(period[0]) > 0.999 * period.norm(); }))
      throw InputError(
        bulk->origin +
        ": the flow rate can be held only along a periodic x. Add x to Mesh/Periodic.");
  }

  template <int dim>
  void TimeStepper<dim>::check_data(const FlowState &state)
  {
    x = state.solution();
    equations.constraints.impose(x,
                                 state.time + (parameters.time.steady ? 0 : parameters.time.step));
  }

  template <int dim>
  StepReport TimeStepper<dim>::attempt(const FlowState &state, const double step_size,
                                       const double new_time)
  {
    const TimedSection timed("time levels");
    dt = step_size;
    const Bdf bdf(state.steps, dt);
    const bool is_linear = parameters.scheme.formulation != Formulation::nonlinear;
    const unsigned int order =
      std::min<unsigned int>(parameters.scheme.extrapolation_order, state.levels.size());

    StepData<dim> &step = equations.step;
    step.time = new_time;
    step.scheme.sigma = bdf.sigma;
    combine_levels(history, bdf.history, state.levels);
    step.history = &history;
    if (is_linear)
      combine_levels(a, extrapolation(state.steps, dt, order), state.levels);
    step.advection = is_linear ? &a : nullptr;

    if (parameters.scheme.dynamic_fine_scales)
    {
      step.fine_history.assign(equations.space.cell_points.size(), {});
      for (std::size_t k = 0; k < state.fine_levels.size(); ++k)
        for (std::size_t i = 0; i < state.fine_levels[k].size(); ++i)
          step.fine_history[i / dim][i % dim] += bdf.history[k] * state.fine_levels[k][i];
    }
    // The force that gives the wanted mean velocity, if the walls pull as in the last step.
    if (const auto &bulk = parameters.flow.bulk_velocity)
      equations.extra_force[0] =
        bdf.sigma * bulk->value - equations.space.mean(history, 0) + state.drag;

    extrapolate_guess(state, dt, equations.nodes(), x);
    return solve([&] { is_linear ? solver.solve_linear(x) : solver.solve_newton(x); });
  }

  template <int dim>
  StepReport
  TimeStepper<dim>::attempt_steady(const FlowState &state,
                                   const std::function<void(const std::string &)> &report)
  {
    equations.step.time = state.time;
    equations.step.history = &history;
    x = state.solution();
    return solve([&] { solver.solve_steady(x, report); });
  }

  template <int dim>
  StepReport TimeStepper<dim>::solve(const std::function<void()> &method)
  {
    const auto iterations_before = solver.linear_solver.n_iterations;
    equations.constraints.impose(x, equations.step.time);
    equations.begin_step();
    method();

    if (equations.is_singular())
    {
      const double level =
        pressure_point ? pressure_point->values(x)[dim] : equations.space.mean(x, dim);
      for (std::size_t k = dim; k < x.size(); k += dim + 1)
        x[k] -= level;
    }
    StepReport report = measure(x);
    if (!std::isfinite(report.kinetic_energy))
      throw NoConvergence("the velocity is no longer finite. Try a smaller Time/Step.");
    report.dt = dt;
    report.linear_iterations = solver.linear_solver.n_iterations - iterations_before;
    report.newton_iterations = solver.residuals.size() - 1;
    return report;
  }

  template <int dim>
  void TimeStepper<dim>::accept(FlowState &state)
  {
    ++state.step;
    if (parameters.time.steady)
    {
      state.levels = {x};
      state.steps.clear();
      return;
    }

    const Scheme &scheme = equations.step.scheme;
    if (parameters.flow.bulk_velocity)
      state.drag = equations.extra_force[0] -
                   (scheme.sigma * equations.space.mean(x, 0) - equations.space.mean(history, 0));
    if (scheme.dynamic_fine_scales)
    {
      Vector &u_fine = state.fine_levels.emplace_front(equations.space.cell_points.size() * dim);
      equations.cell_terms->for_each_point(
        x,
        [&](const PointState<dim> &at)
        {
          std::copy_n(fine_velocity(scheme, at.by, at.x, at.known).begin_raw(), dim,
                      &u_fine[at.point * dim]);
        });
    }
    state.fine_levels.resize(
      std::min<std::size_t>(state.fine_levels.size(), scheme.dynamic_fine_scales ? 2 : 0));

    state.time = equations.step.time;
    state.steps.insert(state.steps.begin(), dt);
    std::swap(state.levels.emplace_front(), x);
    if (state.levels.size() > levels_kept)
    {
      std::swap(state.levels.back(), x);
      state.levels.pop_back();
      state.steps.pop_back();
    }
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
      parameters.scheme.degree * std::sqrt(mpi::max(local.crossing_rate_squared, comm));
    return report;
  }

  template <int dim>
  double TimeStepper<dim>::rate_of_change(const FlowState &state) const
  {
    double largest = 0;
    for (std::size_t i = 0; i < equations.nodes().n_owned_unknowns(); ++i)
      if (i % (dim + 1) < dim)
        largest = std::max(largest, std::abs(state.levels[0][i] - state.levels[1][i]));
    return mpi::max(largest, equations.nodes().halo.comm) / state.steps[0];
  }

  template class TimeStepper<2>;
  template class TimeStepper<3>;
} // namespace vms
