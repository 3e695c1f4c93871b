#pragma once

#include <vms/base/timer.h>

#include <mpi.h>

namespace vms
{
  class Settings;

  /// Keeps SIGTERM, SIGINT and SIGUSR1 waiting until a StopRequest can meet them. The program calls
  /// this before all else, for its libraries take a while to start, and a job that a signal killed
  /// then would end without a word.
  void hold_stop_signals();

  /// Turns those signals, and a limit on the wall time, into a request that the run can meet
  /// between two steps, with a checkpoint. A second Ctrl-C ends the program at once.
  class StopRequest
  {
  public:
    /// Time/Wall time limit.
    static double read_limit(const Settings &settings);

    /// @p limit is in seconds; zero for none.
    explicit StopRequest(double limit);

    /// Why the run should stop, the same on all ranks; empty if it should go on. Collective.
    std::string reason(MPI_Comm comm) const;

    const Stopwatch watch;

  private:
    double limit;
  };
} // namespace vms
