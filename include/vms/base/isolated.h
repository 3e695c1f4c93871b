#pragma once

#include <string>

/// Runs code that may crash, spin or call exit(), such as a mesh reader on a damaged file, in a
/// process of its own. Some networks forbid fork() once MPI has started. So main() first forks a
/// small server, and that server forks a worker for each call of run_isolated().
namespace vms
{
  /// Call it before MPI starts. The server ends when this process does.
  void start_isolation_server();

  struct IsolatedResult
  {
    enum Outcome : char
    {
      returned,
      refused,     ///< The work raised an Error.
      exited,      ///< It called exit().
      interrupted, ///< By Ctrl-C or SIGTERM.
      crashed      ///< Or it ran out of time or memory.
    } outcome = crashed;

    std::string bytes; ///< What it returned, or the Error's message.
  };

  /// It must not use MPI, and sees the program as it was when the server started.
  using IsolatedWork = std::string (*)(const std::string &request);

  /// Calls work(request) in a worker that may take @p seconds of CPU time (0: any).
  IsolatedResult run_isolated(IsolatedWork work, const std::string &request, unsigned long seconds);
} // namespace vms
