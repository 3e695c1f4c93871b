#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/timer.h>
#include <vms/base/warnings.h>
#include <vms/scalars/scalar_checks.h>
#include <vms/time/bdf.h>
#include <vms/time/scalar_stepper.h>
#include <vms/time/time_levels.h>

namespace vms
{
  namespace
  {
    template <int dim>
    Scalars<dim> make_scalars(const Equations<dim> &flow,
                              const std::vector<ScalarParameters> &parameters,
                              const SolverParameters &solver_parameters)
    {
      Scalars<dim> scalars;
      for (const ScalarParameters &each : parameters)
        scalars.emplace_back(each, flow, solver_parameters);
      return scalars;
    }

    void drop_unnamed_scalars(FlowState &state, const std::set<std::string> &kept)
    {
      const std::string prefix = ScalarParameters::state_prefix;
      for (auto field = state.fields.begin(); field != state.fields.end();)
        if (const std::string &name = field->first;
            name.rfind(prefix, 0) != 0 || kept.count(name) > 0)
          ++field;
        else
        {
          warn("Scalars: the checkpoint holds " +
               in_quotes(name.substr(prefix.size(), name.rfind('.') - prefix.size())) +
               ", which this input does not name. It is dropped, from later checkpoints too. To "
               "keep a scalar, name it whenever you resume.");
          field = state.fields.erase(field);
        }
    }
  } // namespace

  template <int dim>
  ScalarStepper<dim>::ScalarStepper(Equations<dim> &flow,
                                    const std::vector<ScalarParameters> &parameters,
                                    const SolverParameters &solver_parameters)
    : scalars(make_scalars(flow, parameters, solver_parameters))
    , buoyancy(flow, scalars)
    , flow(flow)
  {
  }

  template <int dim>
  void ScalarStepper<dim>::take_from(FlowState &state)
  {
    std::set<std::string> kept;
    for (Scalar<dim> &scalar : scalars)
    {
      const ScalarParameters &parameters = scalar.parameters;
      kept.insert({parameters.level_name(0), parameters.level_name(1)});
      if (state.fields.count(parameters.level_name(0)) == 0)
      {
        Vector &T = state.fields[parameters.level_name(0)].values;
        collectively(flow.space.mesh.comm,
                     [&]
                     {
                       for (const Point<dim> &x : flow.space.node_points)
                         T.push_back(parameters.initial_value(x, state.time)[0]);
                     });
        if (!parameters.initial_value.given())
          without_guess.insert(parameters.name);
      }

      std::deque<Vector> &own = levels[parameters.name];
      for (unsigned int age = 0;
           age < state.levels.size() && state.fields.count(parameters.level_name(age)) > 0; ++age)
        own.push_back(state.fields[parameters.level_name(age)].values);
      scalar.T = own[0];
    }
    drop_unnamed_scalars(state, kept);
    buoyancy.apply();
  }

  template <int dim>
  void ScalarStepper<dim>::check_data(const Vector &x, const std::vector<double> &times,
                                      const bool is_steady)
  {
    for (Scalar<dim> &scalar : scalars)
    {
      Vector T = scalar.T;
      scalar.equation.evaluate_data(x, T);
      check_conditions(scalar.equation, x, is_steady);
      if (!is_steady && without_guess.count(scalar.parameters.name) > 0)
        warn_of_distant_start(scalar, T);
      for (std::size_t k = 0; k < (scalar.parameters.source.depends_on_time() ? times.size() : 1);
           ++k)
        warn_of_unresolved_source(scalar.parameters.source, flow.space, times[k]);
      for (const auto &part : buoyancy.parts)
        if (&part.scalar == &scalar && !is_steady)
          warn_of_distant_reference(part, T);
    }
  }

  template <int dim>
  void ScalarStepper<dim>::extrapolate_buoyancy(const FlowState &state, const double dt)
  {
    for (const auto &part : buoyancy.parts)
    {
      const std::deque<Vector> &own = levels.at(part.scalar.parameters.name);
      combine_levels(part.scalar.T,
                     extrapolation(state.steps, dt, std::min<std::size_t>(own.size(), 2)), own);
    }
    buoyancy.apply();
  }

  template <int dim>
  void ScalarStepper<dim>::advance(const FlowState &state, const double dt, const Vector &x)
  {
    if (scalars.empty())
      return;
    const TimedSection timed("scalars: coefficients");
    flow.cell_terms->find_carrier(x);
    for (Scalar<dim> &scalar : scalars)
    {
      // A scalar that has joined a resumed run has fewer levels than the flow.
      const std::deque<Vector> &own = levels.at(scalar.parameters.name);
      const std::vector<double> steps(state.steps.begin(),
                                      state.steps.begin() + std::ptrdiff_t(own.size() - 1));
      const Bdf bdf(steps, dt);
      scalar.equation.step.scheme.sigma = bdf.sigma;
      combine_levels(scalar.equation.step.history, bdf.history, own);

      // A front's diffusivity depends on the guess, and must be the same in a resumed run.
      if (scalar.parameters.captures_fronts)
        combine_levels(scalar.T, extrapolation(steps, dt, std::min<std::size_t>(own.size(), 2)),
                       own);
      else
        extrapolate_scalar_guess(own, steps, dt, scalar.equation.nodes(), scalar.T);
      scalar.solve(x);
    }
  }

  template <int dim>
  void ScalarStepper<dim>::begin_steady(const FlowState &state, Vector &x, const bool is_near)
  {
    for (Scalar<dim> &scalar : scalars)
    {
      scalar.T = state.fields.at(scalar.parameters.level_name(0)).values;
      scalar.is_solved = false;
      scalar.n_iterations = 0;
    }
    for (const auto &part : buoyancy.parts)
      if (Scalar<dim> &scalar = part.scalar;
          is_near || without_guess.count(scalar.parameters.name) == 0)
        scalar.equation.evaluate_data(x, scalar.T);
      else
      {
        flow.step.buoyancy.clear();
        flow.begin_step(x);
        flow.cell_terms->find_carrier(x);
        scalar.solve(x);
      }
    buoyancy.apply();
  }

  template <int dim>
  void ScalarStepper<dim>::solve_passive(const Vector &x)
  {
    if (!scalars.empty())
      flow.cell_terms->find_carrier(x);
    for (Scalar<dim> &scalar : scalars)
      if (!scalar.parameters.is_buoyant())
        scalar.solve(x);
  }

  template <int dim>
  void ScalarStepper<dim>::keep_iterate(FlowState &state) const
  {
    for (const Scalar<dim> &scalar : scalars)
    {
      state.fields[scalar.parameters.level_name(0)].values = scalar.T;
      state.fields.erase(scalar.parameters.level_name(1));
    }
  }

  template <int dim>
  void ScalarStepper<dim>::accept(FlowState &state, ChangeMeter *meter)
  {
    keep_iterate(state);
    for (Scalar<dim> &scalar : scalars)
    {
      scalar.is_solved = true;
      if (meter == nullptr)
        continue;
      std::deque<Vector> &own = levels.at(scalar.parameters.name);
      const double range = scalar.range();
      meter->add_field({in_quotes(scalar.parameters.name), range / 2, scalar.tolerance * range},
                       {{scalar.T.data(), own[0].data(), own.size() > 1 ? own[1].data() : nullptr}},
                       1, 1);
      state.fields[scalar.parameters.level_name(1)].values = own[0];
      own.push_front(scalar.T);
      own.resize(std::min<std::size_t>(own.size(), levels_kept));
    }
  }

  template class ScalarStepper<2>;
  template class ScalarStepper<3>;
} // namespace vms
