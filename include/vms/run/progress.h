#pragma once

#include <vms/base/timer.h>
#include <vms/output/summary.h>
#include <vms/state/flow_state.h>
#include <vms/time/step_report.h>
#include <vms/time/time_parameters.h>

#include <mpi.h>

namespace vms
{
  /// What the terminal shows while the steps go by, and the cost of the run at its end.
  class Progress
  {
  public:
    /// Output/Progress interval.
    static int read_interval(const Settings &settings);

    Progress(int interval, const TimeParameters &time, const FlowState &state, std::ostream &log);

    void after_step(const StepReport &report);

    /// One iteration of a steady solve.
    void after_iteration(const std::string &line) const;

    /// The timing table, the iteration counts and the peak memory. Collective.
    void finish(double n_unknowns, Summary &summary, MPI_Comm comm) const;

  private:
    const int interval;
    const TimeParameters &time;
    const FlowState &state;
    std::ostream &log;
    const Stopwatch watch;
    const double start_time;
    double last_line = -1;
    unsigned int n_steps = 0;
    double step_seconds = 0, linear_iterations = 0, newton_iterations = 0;
  };
} // namespace vms
