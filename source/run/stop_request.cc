#include <vms/base/mpi.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>
#include <vms/run/stop_request.h>

#include <csignal>

namespace vms
{
  namespace
  {
    void declare_stop_entries(Declarations &entries)
    {
      entries.add("Time/Wall time limit", "0",
                  "Seconds after which the run ends with a checkpoint; 0 for no limit.");
    }

    const DeclareEntries stop_entries({"stop request", declare_stop_entries});

    constexpr std::array stop_signals = {SIGTERM, SIGINT, SIGUSR1};
    volatile std::sig_atomic_t signalled = 0;

    void note_signal(const int signal)
    {
      signalled = 1;
      if (signal == SIGINT)
        std::signal(SIGINT, SIG_DFL);
    }

    void mask_stop_signals(const int how)
    {
      sigset_t set;
      sigemptyset(&set);
      for (const int signal : stop_signals)
        sigaddset(&set, signal);
      sigprocmask(how, &set, nullptr);
    }
  } // namespace

  void hold_stop_signals()
  {
    mask_stop_signals(SIG_BLOCK);
  }

  double StopRequest::read_limit(const Settings &settings)
  {
    return settings["Time/Wall time limit"].at_least(0);
  }

  StopRequest::StopRequest(const double limit)
    : limit(limit)
  {
    for (const int signal : stop_signals)
      std::signal(signal, note_signal);
    mask_stop_signals(SIG_UNBLOCK);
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
