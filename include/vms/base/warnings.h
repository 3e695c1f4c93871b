#pragma once

#include <string>
#include <vector>

namespace vms
{
  /// Tells the user that the run goes on, but may not do what they meant. Rank 0 prints the message
  /// after "warning:" and keeps it for summary.json. On other ranks the call does nothing, so what
  /// one of them finds must be sent to rank 0 first.
  ///
  /// A message is given once. One that holds a time or a place that may change from call to call
  /// names a @p topic, and then only the first message on that topic is given.
  void warn(const std::string &message, const std::string &topic = "");

  /// While one of these lives, warn() does nothing. It is for work that the user has not asked for.
  class SilencedWarnings
  {
  public:
    SilencedWarnings();
    SilencedWarnings(const SilencedWarnings &) = delete;
    ~SilencedWarnings();
  };

  /// The warnings so far, on rank 0.
  const std::vector<std::string> &warnings();
} // namespace vms
