#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>
#include <vms/run/progress.h>

#include <boost/format.hpp>

#include <sys/resource.h>

#include <cmath>

namespace vms
{
  namespace
  {
    void declare_progress_entries(Declarations &entries)
    {
      entries.add("Output/Progress interval", "0",
                  "Steps between progress lines; 0 for about one line a second; -1 for none.");
    }

    const DeclareEntries progress_entries({"progress", declare_progress_entries, 6});

    std::string clock_text(const double seconds)
    {
      const long whole = std::lround(std::max(0., seconds));
      return (boost::format("%d:%02d:%02d") % (whole / 3600) % (whole / 60 % 60) % (whole % 60))
        .str();
    }
  } // namespace

  int Progress::read_interval(const Settings &settings)
  {
    return settings["Output/Progress interval"].integer(-1);
  }

  Progress::Progress(const int interval, const TimeParameters &time, const FlowState &state,
                     std::ostream &log)
    : interval(interval)
    , time(time)
    , state(state)
    , log(log)
    , start_time(state.time)
  {
  }

  void Progress::after_iteration(const std::string &line) const
  {
    if (interval >= 0)
      log << line << std::endl;
  }

  void Progress::after_step(const StepReport &report)
  {
    ++n_steps;
    step_seconds += report.wall_seconds;
    linear_iterations += report.linear_iterations;
    newton_iterations += report.newton_iterations;

    const double elapsed = watch.seconds();
    const bool is_due = interval > 0 ? state.step % interval == 0 : elapsed >= last_line + 1;
    if (interval < 0 || time.is_steady || !(is_due || report.is_last))
      return;
    last_line = elapsed;
    log << boost::format(
             "step %6d  time %-9.6g dt %-9.3g Courant %-8.3g energy %-11.6g iterations %d") %
             state.step % state.time % report.dt % (report.crossing_rate * report.dt) %
             report.kinetic_energy % report.linear_iterations;
    if (report.newton_iterations > 0)
      log << " in " << report.newton_iterations << " Newton";
    log << "  left "
        << clock_text(
             report.is_last ? 0 : elapsed * (time.end - state.time) / (state.time - start_time))
        << std::endl;
  }

  void Progress::finish(const double n_unknowns, Summary &summary, MPI_Comm comm) const
  {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const double megabytes = mpi::sum(double(usage.ru_maxrss) * 1024e-6, comm);
    summary.set("peak_memory_mb", megabytes);
    summary.set("linear_iterations", linear_iterations);
    summary.set("newton_iterations", newton_iterations);
    summary.set("seconds_per_step", step_seconds / n_steps);

    double all = 0;
    for (const auto &[name, total] : TimedSection::totals())
      all += total.seconds;
    std::ostringstream table;
    table << boost::format("\n%-30s %9s %10s %6s\n") % "Time on rank 0" % "calls" % "seconds" %
               "share";
    for (const auto &[name, total] : TimedSection::totals())
    {
      summary["timings"].set(name, total.seconds);
      table << boost::format("%-30s %9d %10.3f %5.1f%%\n") % name % total.calls % total.seconds %
                 (100 * total.seconds / all);
    }
    if (n_steps > 0)
      table << to_text(step_seconds / n_steps, 3) << " s a step, "
            << to_text(n_unknowns * n_steps / step_seconds / mpi::size(comm), 3)
            << " unknowns a second and rank, ";
    if (interval >= 0)
      log << table.str() << std::lround(megabytes) << " MB at the peak\n";
  }
} // namespace vms
