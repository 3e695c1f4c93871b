#pragma once

#include <functional>
#include <optional>
#include <string>

namespace vms
{
  /// Runs @p work, which must not use MPI, in a child process, and returns its bytes or raises its
  /// InputError. Returns nothing if it crashed, or took more than @p seconds of CPU time (0: any).
  std::optional<std::string> run_isolated(const std::function<std::string()> &work,
                                          unsigned long seconds);
} // namespace vms
