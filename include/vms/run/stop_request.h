#pragma once

#include <vms/base/timer.h>

#include <mpi.h>

namespace vms
{
  /// Turns SIGTERM, SIGINT, SIGUSR1 and a limit on the wall time into a request that the run can
  /// meet between two steps.
  class StopRequest
  {
  public:
    /// @p limit is in seconds; zero for none.
    explicit StopRequest(double limit);

    /// Why the run should stop, the same on all ranks; empty if it should go on. Collective.
    std::string reason(MPI_Comm comm) const;

    const Stopwatch watch;

  private:
    double limit;
  };
} // namespace vms
