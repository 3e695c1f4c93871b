#include <vms/base/mpi.h>
#include <vms/run/stop_request.h>

#include <csignal>

namespace vms
{
  namespace
  {
    volatile std::sig_atomic_t signalled = 0;
  }

  StopRequest::StopRequest(const double limit)
    : limit(limit)
  {
    for (const int signal : {SIGTERM, SIGINT, SIGUSR1})
      std::signal(signal, [](int) { signalled = 1; });
    // A file over its size limit is then an error with a message, like a full disk.
    std::signal(SIGXFSZ, SIG_IGN);
  }

  std::string StopRequest::reason(MPI_Comm comm) const
  {
    const bool is_late = limit > 0 && watch.seconds() >= limit;
    const double code = mpi::max(signalled != 0 ? 2 : int(is_late), comm);
    if (code == 0)
      return "";
    return code == 2 ? "a signal" : "Time/Wall time limit";
  }
} // namespace vms
