#include <vms/adaptivity/adaptation.h>
#include <vms/base/text.h>
#include <vms/parameters/table_coverage.h>
#include <vms/run/coarse_start.h>
#include <vms/run/mesh_report.h>
#include <vms/run/run_record.h>
#include <vms/run/stop_request.h>
#include <vms/scalars/scalar_checks.h>
#include <vms/simulation.h>
#include <vms/time/step_control.h>

namespace vms
{
  namespace
  {
    /// One whole run, from the mesh to the last output. Start reading at run().
    template <int dim>
    class Simulation
    {
    public:
      Simulation(const Parameters &parameters, std::ostream &log, MPI_Comm comm)
        : parameters(parameters)
        , log(log)
        , comm(comm)
        , stop_request(parameters.wall_time_limit)
      {
      }

      void run(const Mode mode)
      {
        set_up(mode);
        if (mode == Mode::check)
        {
          report_mesh(discretisation->equations, log);
          if (!mesh->bodies.empty())
            write_mesh_to_check(discretisation->equations, parameters.directory, log);
          log << "The input is valid.\n";
          return;
        }

        try
        {
          if (parameters.time.is_steady)
            solve_steady();
          else
            march_in_time();
          record->finish(*discretisation, stopped_by);
        }
        catch (const Error &error)
        {
          throw record->fail(discretisation, error);
        }
      }

    private:
      /// Makes the mesh, the equations on it, and the first state. All input is checked before an
      /// earlier run's files are touched.
      void set_up(const Mode mode)
      {
        const TimedSection timed("set-up");
        const unsigned int degree = parameters.equations.scheme.degree;
        std::optional<Checkpoint<dim>> checkpoint;
        if (mode == Mode::resume)
          checkpoint.emplace(parameters.directory.value, "--resume", comm);

        std::optional<CoarseStart<dim>> coarse_start;
        const bool starts_coarse = mode == Mode::start && parameters.starts_coarse;
        mesh.emplace(parameters.mesh, degree, comm, starts_coarse);
        if (checkpoint)
          checkpoint->restore_mesh(parameters.checkpoints, degree, *mesh);
        else if (starts_coarse)
          coarse_start.emplace(parameters, *mesh, stop_request, log);
        else
          refine_statically(parameters.refinement, degree, *mesh);

        discretisation.emplace(parameters, *mesh);
        state =
          checkpoint ?
            checkpoint->restore_state(parameters.checkpoints, discretisation->space) :
            initial_state(parameters.initial, discretisation->equations, parameters.scalars, log);
        discretisation->attach(parameters, state);
        plain_guess = coarse_start ? coarse_start->guess(discretisation->space) : std::nullopt;
        if (plain_guess)
          swap_guess(*plain_guess);
        discretisation->forcing.warn_if_not_followed(parameters.time, state.time);
        warn_of_missed_tables(*parameters.table_uses, false, comm);
        describe_size();

        if (mode != Mode::check)
          record.emplace(parameters, state, discretisation->space,
                         checkpoint ? &checkpoint->file : nullptr, stop_request.watch, log);
      }

      void march_in_time()
      {
        StepControl control(parameters.time, parameters.landing_period, state);
        const unsigned int adaptation_interval = parameters.refinement.interval;
        StepReport report = discretisation->stepper.measure(state.solution());
        for (bool is_finished = control.is_finished(); !is_finished && stopped_by.empty();)
        {
          report = take_step(control, report);
          report.has_settled = discretisation->steady_detector.has_settled(state, report.changes);
          report.is_final = is_finished = report.has_settled || control.is_finished();
          if (report.has_settled)
            warn_of_unstable_rest(discretisation->stepper.scalar_stepper.buoyancy,
                                  discretisation->equations, state.solution());
          else if (is_finished)
            discretisation->steady_detector.warn_if_awaited(state);
          stopped_by = is_finished ? "" : stop_request.reason(comm);
          report.is_last = is_finished || !stopped_by.empty();
          record->after_step(*discretisation, report);

          if (!is_finished && adaptation_interval > 0 && state.step % adaptation_interval == 0)
          {
            adapt_mesh();
            report = discretisation->stepper.measure(state.solution());
          }
          if (record->is_checkpoint_due(state.step))
            record->write_checkpoint(discretisation->space);
        }
      }

      /// An adapted step that fails, or overshoots the Courant number, is repeated with a smaller
      /// one.
      StepReport take_step(StepControl &control, const StepReport &present)
      {
        const Stopwatch watch;
        const auto forcing_change = [&](const double dt)
        { return discretisation->forcing.relative_change(state.time, dt, parameters.time.step); };
        std::optional<StepControl::Step> step = control.next(present, forcing_change);
        StepReport report;
        for (unsigned int n_failures = 0; step;)
          try
          {
            report = discretisation->stepper.attempt(state, step->size, step->end);
            step = control.after_success(*step, report.crossing_rate);
          }
          catch (const NoConvergence &)
          {
            if (step = control.after_failure(*step, ++n_failures); !step)
              throw;
            log << "Step " << state.step + 1
                << " failed, and is repeated with dt = " << to_text(step->size, 3) << ".\n";
          }
        report.is_forced = discretisation->forcing.changes_within(state.time, report.dt);
        report.changes = discretisation->stepper.accept(state);
        control.note_error(report);
        report.wall_seconds = watch.seconds();
        return report;
      }

      /// One solve for each cycle of refinement. Each counts as a step.
      void solve_steady()
      {
        // Any steps of a run that marched before are no cycles.
        double &steps_marched = state.number("steady_solver.steps_marched");
        if (!state.steps.empty())
          steps_marched = state.step;

        for (bool is_finished = false; !is_finished;)
        {
          const Stopwatch watch;
          auto report = attempt_steady(plain_guess || state.step > steps_marched);
          if (!report)
            return;
          discretisation->stepper.accept(state);
          report->wall_seconds = watch.seconds();
          report->is_final = report->is_last = is_finished =
            state.step > steps_marched + parameters.refinement.cycles;
          record->after_step(*discretisation, *report);

          if (!is_finished)
          {
            adapt_mesh();
            describe_size();
          }
          if (parameters.checkpoints.interval > 0)
            record->write_checkpoint(discretisation->space);
        }
      }

      void swap_guess(FlowState &other)
      {
        std::swap(state.levels, other.levels);
        std::swap(state.fields, other.fields);
      }

      /// If the guess from the coarse meshes leads nowhere, the user's own gets its turn.
      std::optional<StepReport> attempt_steady(const bool is_near)
      {
        std::optional<FlowState> other_guess = std::exchange(plain_guess, std::nullopt);
        try
        {
          return discretisation->stepper.attempt_steady(
            state, is_near, [&](const auto &steady) { return after_iteration(steady); });
        }
        catch (const NoConvergence &)
        {
          if (!other_guess)
            throw;
          log << "The coarse start has led nowhere, so the solve begins again without it.\n";
          SteadyIteration::forget(state);
          swap_guess(*other_guess);
          return attempt_steady(false);
        }
      }

      /// Returns whether the steady solve should go on. Each run takes at least one iteration, so
      /// that even very short ones get there in the end.
      bool after_iteration(const SteadyIteration &steady)
      {
        record->progress.after_iteration(steady.describe());
        if (steady.is_converged() || !steady.has_iterated())
          return true;
        stopped_by = stop_request.reason(comm);
        if (!stopped_by.empty() || record->is_checkpoint_due(steady.n_iterations))
          discretisation->stepper.keep_iterate(steady, state);
        if (stopped_by.empty() && record->is_checkpoint_due(steady.n_iterations))
          record->write_checkpoint(discretisation->space);
        return stopped_by.empty();
      }

      void adapt_mesh()
      {
        const TimedSection timed("adaptation");
        flag_by_error(parameters.refinement, *mesh, discretisation->equations,
                      discretisation->scalars(), state);
        StateTransfer<dim> transfer(*mesh, discretisation->space, state);
        discretisation.reset();
        do
          transfer.execute();
        while (mesh->flag_mismatched_cells());
        discretisation.emplace(parameters, *mesh);
        transfer.unpack(discretisation->space);
        discretisation->attach(parameters, state);
      }

      void describe_size() const
      {
        const Space<dim> &space = discretisation->space;
        log << to_text(space.n_global_cells, 15) << " cells of degree " << space.degree << ", "
            << to_text(space.n_unknowns(), 15) << " unknowns, "
            << (parameters.equations.is_textbook ? "textbook" : "fast") << " assembly" << std::endl;
      }

      const Parameters &parameters;
      std::ostream &log;
      MPI_Comm comm;
      const StopRequest stop_request;
      std::string stopped_by; ///< Empty unless the run has been asked to stop.

      FlowState state;
      std::optional<FlowState>
        plain_guess; ///< The initial values, if a CoarseStart has replaced them.
      std::optional<Mesh<dim>> mesh;
      std::optional<Discretisation<dim>> discretisation;
      std::optional<RunRecord<dim>> record;
    };
  } // namespace

  void simulate(const Parameters &parameters, const Mode mode, std::ostream &log, MPI_Comm comm)
  {
    if (parameters.dim == 2)
      Simulation<2>(parameters, log, comm).run(mode);
    else
      Simulation<3>(parameters, log, comm).run(mode);
  }
} // namespace vms
