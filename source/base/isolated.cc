#include <vms/base/errors.h>
#include <vms/base/isolated.h>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>

namespace vms
{
  namespace
  {
    constexpr int refused = 2, failed = 3;

    [[noreturn]] void be_child(const std::function<std::string()> &work,
                               const unsigned long seconds, const int pipe)
    {
      // MPI's handlers would print a stack trace, and ours would ignore a request to stop.
      for (const int signal : {SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGINT, SIGTERM})
        std::signal(signal, SIG_DFL);
      const rlimit none{0, 0}, time{seconds, seconds};
      setrlimit(RLIMIT_CORE, &none);
      if (seconds > 0)
        setrlimit(RLIMIT_CPU, &time);

      std::string bytes;
      int status = 0;
      try
      {
        bytes = work();
      }
      catch (const Error &error)
      {
        bytes = error.what();
        status = refused;
      }
      catch (...)
      {
        status = failed;
      }
      std::FILE *out = fdopen(pipe, "w");
      const bool is_sent = std::fwrite(bytes.data(), 1, bytes.size(), out) == bytes.size();
      _exit(std::fclose(out) == 0 && is_sent ? status : failed);
    }
  } // namespace

  std::optional<std::string> run_isolated(const std::function<std::string()> &work,
                                          const unsigned long seconds)
  {
    std::array<int, 2> ends{};
    if (::pipe(ends.data()) != 0)
      return work();
    const pid_t child = fork();
    if (child == 0)
    {
      ::close(ends[0]);
      be_child(work, seconds, ends[1]);
    }
    ::close(ends[1]);

    std::string bytes;
    std::array<char, 1 << 16> buffer{};
    for (ssize_t n = 0; (n = ::read(ends[0], buffer.data(), buffer.size())) > 0;)
      bytes.append(buffer.data(), n);
    ::close(ends[0]);
    if (child < 0)
      return work();

    int status = 0;
    waitpid(child, &status, 0);
    if (WIFEXITED(status) && WEXITSTATUS(status) == refused)
      throw InputError(bytes);
    return status == 0 ? std::optional(std::move(bytes)) : std::nullopt;
  }
} // namespace vms
