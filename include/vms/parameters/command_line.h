#pragma once

#include <vms/parameters/assignments.h>

namespace vms
{
  struct CommandLine
  {
    /// Reads the arguments after the program's name, and the files that they name.
    explicit CommandLine(const std::vector<std::string> &arguments);

    static const char *const usage;

    enum Action
    {
      run,
      check,
      print_parameters,
      help,
      version
    } action = run;
    bool resume = false;
    Assignments assignments; ///< From the files in their order, then from the options.
  };
} // namespace vms
