#include <vms/adaptivity/adaptation.h>
#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/checkpoint/checkpoint.h>
#include <vms/output/postprocessor.h>
#include <vms/run/mesh_report.h>
#include <vms/run/output_directory.h>
#include <vms/run/progress.h>
#include <vms/run/stop_request.h>
#include <vms/simulation.h>
#include <vms/time/initial_state.h>
#include <vms/time/step_control.h>

namespace vms
{
  namespace
  {
    /// Everything that lasts as long as one mesh.
    template <int dim>
    struct Discretisation
    {
      Discretisation(const Parameters &parameters, Mesh<dim> &mesh, FlowState &state)
        : space(mesh, parameters.scheme.degree)
        , equations(space, parameters)
        , stepper(equations, parameters)
        , flow{parameters, equations, state}
      {
      }

      Space<dim> space;
      Equations<dim> equations;
      TimeStepper<dim> stepper;
      Flow<dim> flow;
      std::vector<Output> outputs;
    };

    bool is_multiple(const unsigned int step, const int interval)
    {
      return interval > 0 && step % interval == 0;
    }

    template <int dim>
    class Simulation
    {
    public:
      Simulation(const Parameters &parameters, const Mode mode, std::ostream &log, MPI_Comm comm)
        : parameters(parameters)
        , log(log)
        , comm(comm)
        , stop(parameters.time.wall_time_limit)
      {
        // All input is checked before an earlier run's files are touched.
        const TimedSection timed("set-up");
        std::optional<Checkpoint<dim>> saved;
        if (mode == Mode::resume)
          saved.emplace(parameters.output.directory.value, "--resume", comm);
        mesh.emplace(parameters.mesh, parameters.scheme.degree, comm);
        saved ? saved->restore_mesh(parameters, *mesh) : refine_statically(parameters, *mesh);
        now.emplace(parameters, *mesh, state);
        state = saved ? saved->restore_state(parameters, now->space) :
                        initial_state(parameters.flow, now->equations, log);
        now->outputs = make_outputs(now->flow);
        now->stepper.check_data(state);
        describe();
        if (mode == Mode::check)
        {
          report_mesh(now->equations, log);
          return;
        }

        directory.emplace(parameters.output.directory, comm);
        if (saved)
        {
          if (!saved->file.fallback_note.empty())
            log << saved->file.fallback_note << '\n';
          log << "Resuming after step " << state.step << ", at time " << to_text(state.time)
              << ".\n";
          directory->rewind(state, saved->file.path);
          checkpoint_step = state.step;
        }
        else
          directory->set_aside(log);
        directory->write("parameters.prm", parameters.as_prm);
        write_summary("running");
      }

      void run()
      {
        progress.emplace(parameters, state, log);
        try
        {
          parameters.time.steady ? solve_steady() : march();
          save_fields(false);
          save_checkpoint();
        }
        catch (const Error &error)
        {
          throw fail(error);
        }
        finish(stopped_by.empty() ? "completed" : "stopped");
        if (!stopped_by.empty())
          log << "Stopped by " << stopped_by << " after step " << state.step
              << ". Go on with --resume.\n";
        log << "The results are in " << parameters.output.directory.value.string() << std::endl;
      }

    private:
      void march()
      {
        const StepControl control(parameters, state);
        StepReport report = now->stepper.measure(state.solution());
        for (bool is_last = control.is_finished(); !is_last;)
        {
          report = take_step(control, report.crossing_rate);
          const double tolerance = parameters.time.steady_tolerance;
          const bool has_settled = tolerance > 0 && now->stepper.rate_of_change(state) < tolerance;
          const bool is_finished = has_settled || control.is_finished();
          stopped_by = is_finished ? "" : stop.reason(comm);
          is_last = is_finished || !stopped_by.empty();

          record(report, is_last, control.is_at_output_time());
          if (has_settled)
            log << "The flow is steady at time " << to_text(state.time) << ".\n";
          if (!is_finished && is_multiple(state.step, int(parameters.refinement.interval)))
          {
            adapt();
            report = now->stepper.measure(state.solution());
          }
          if (is_multiple(state.step, parameters.output.checkpoint_interval))
            save_checkpoint();
        }
      }

      /// An adapted step that fails, or overshoots the Courant number, is repeated with a smaller
      /// one.
      StepReport take_step(const StepControl &control, const double crossing_rate)
      {
        const Stopwatch watch;
        std::optional<StepControl::Step> step = control.next(crossing_rate);
        StepReport report;
        for (unsigned int n_failures = 0; step;)
          try
          {
            report = now->stepper.attempt(state, step->size, step->end);
            step = control.after_success(*step, report.crossing_rate);
          }
          catch (const NoConvergence &)
          {
            if (step = control.after_failure(*step, ++n_failures); !step)
              throw;
            log << "Step " << state.step + 1
                << " failed, and is repeated with dt = " << to_text(step->size, 3) << ".\n";
          }
        now->stepper.accept(state);
        report.wall_seconds = watch.seconds();
        return report;
      }

      void solve_steady()
      {
        struct Stopped
        {
        };
        const auto after_iteration = [&](const std::string &line)
        {
          if (parameters.output.progress_interval >= 0)
            log << line << std::endl;
          if (stopped_by = stop.reason(comm); !stopped_by.empty())
            throw Stopped();
        };

        const unsigned int last =
          (state.steps.empty() ? 0 : state.step) + parameters.refinement.cycles + 1;
        try
        {
          for (bool is_last = false; !is_last;)
          {
            const Stopwatch watch;
            StepReport report = now->stepper.attempt_steady(state, after_iteration);
            now->stepper.accept(state);
            report.wall_seconds = watch.seconds();
            record(report, is_last = state.step >= last, false);
            if (!is_last)
              adapt();
            if (is_multiple(state.step, parameters.output.checkpoint_interval))
              save_checkpoint();
          }
        }
        catch (const Stopped &)
        {
        }
      }

      void record(const StepReport &report, const bool is_last, const bool is_output_time)
      {
        const TimedSection timed("tables and statistics");
        for (const auto &output : now->outputs)
          output->after_step(report, summary);
        progress->after_step(report, is_last);
        if (is_last || is_output_time || is_multiple(state.step, parameters.output.field_interval))
          save_fields(parameters.output.fine_scales);
      }

      void adapt()
      {
        const TimedSection timed("adaptation");
        Adaptation<dim> adaptation(parameters, *mesh, now->equations, state);
        now.reset();
        adaptation.execute();
        now.emplace(parameters, *mesh, state);
        adaptation.unpack(now->space);
        now->outputs = make_outputs(now->flow);
        if (parameters.time.steady)
          describe();
      }

      void save_fields(const bool with_fine_scales)
      {
        if (parameters.output.field_interval >= 0)
          write_fields(now->flow, with_fine_scales);
      }

      void save_checkpoint()
      {
        if (parameters.output.checkpoint_interval < 0 || checkpoint_step == state.step)
          return;
        directory->flush();
        Checkpoint<dim>::write(parameters, now->space, state);
        checkpoint_step = state.step;
      }

      /// Keeps what it can. The last good step may be close to the fault, so it is no checkpoint.
      Error fail(const Error &error)
      {
        const std::string message =
          (parameters.time.steady ? "" :
                                    "after step " + std::to_string(state.step) + ", at time " +
                                      to_text(state.time) + ": ") +
          error.what();
        summary.set("message", message);
        try
        {
          write_summary("failed");
          if (now && !now->outputs.empty())
          {
            save_fields(false);
            finish("failed");
          }
        }
        catch (const Error &) // The first fault is the one to report.
        {
        }
        return {message, error.exit_status};
      }

      void finish(const std::string &status)
      {
        for (const auto &output : now->outputs)
          output->at_end(summary);
        summary.set("preconditioner", now->stepper.solver.linear_solver.preconditioner_name());
        progress->finish(n_unknowns(), summary, comm);
        write_summary(status);
      }

      double n_unknowns() const { return (dim + 1.) * now->space.nodes.halo.n_global; }

      void describe() const
      {
        log << mesh->triangulation.n_global_active_cells() << " cells of degree "
            << parameters.scheme.degree << ", " << to_text(n_unknowns(), 15) << " unknowns, "
            << (parameters.solver.textbook ? "textbook" : "fast") << " assembly" << std::endl;
      }

      void write_summary(const std::string &status)
      {
        summary.set("status", status);
        summary.set("version", VMS_VERSION);
        summary.set("ranks", mpi::size(comm));
        summary.set("cells", double(mesh->triangulation.n_global_active_cells()));
        if (now)
        {
          summary.set("nodes", now->space.nodes.halo.n_global);
          summary.set("unknowns", n_unknowns());
        }
        summary.set("steps", state.step);
        summary.set("time", state.time);
        summary.set("wall_seconds", stop.watch.seconds());
        directory->write("summary.json", summary.json() + '\n');
      }

      const Parameters &parameters;
      std::ostream &log;
      MPI_Comm comm;
      const StopRequest stop;
      std::string stopped_by;

      FlowState state;
      std::optional<Mesh<dim>> mesh;
      std::optional<Discretisation<dim>> now;
      std::optional<OutputDirectory> directory;
      std::optional<unsigned int> checkpoint_step;
      std::optional<Progress> progress;
      Summary summary;
    };

    template <int dim>
    void simulate_in(const Parameters &parameters, const Mode mode, std::ostream &log,
                     MPI_Comm comm)
    {
      Simulation<dim> simulation(parameters, mode, log, comm);
      if (mode == Mode::check)
        log << "The input is valid.\n";
      else
        simulation.run();
    }
  } // namespace

  void simulate(const Parameters &parameters, const Mode mode, std::ostream &log, MPI_Comm comm)
  {
    (parameters.dim == 2 ? simulate_in<2> : simulate_in<3>)(parameters, mode, log, comm);
  }
} // namespace vms
