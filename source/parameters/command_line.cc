#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/parameters/command_line.h>

namespace vms
{
  const char *const CommandLine::usage =
    R"(Usage: [mpirun -np N] step-vms FILE.prm [MORE.prm ...] [options]

Solves the incompressible Navier-Stokes equations by a variational multiscale method.
Later files override earlier ones; a .json file works like a .prm.

  --set "Time/Step=0.1"  override one entry; may be repeated
  --output DIR           write the results to DIR
  --resume               go on from the last checkpoint in the output directory
  --check                check the input, describe the mesh and its boundaries, and stop
  --print-parameters     print every entry with its value and help text, and stop
  --version, --help

Exit status: 0 done, 2 bad input, 3 the computation failed.
)";

  CommandLine::CommandLine(const std::vector<std::string> &arguments)
  {
    // The first four are in the order of Action.
    const std::vector<std::string> options = {
      "--check", "--print-parameters", "--help", "--version", "--resume", "--output", "--set"};
    std::vector<Path> files;
    Assignments overrides;
    for (auto next = arguments.begin(); next != arguments.end();)
    {
      const std::string argument = *next++;
      if (argument.rfind('-', 0) != 0)
      {
        files.emplace_back(argument);
        continue;
      }
      const auto equals = argument.find('=');
      const std::string option = argument == "-h" ? "--help" : argument.substr(0, equals);
      const auto index = find_name(option, options);
      if (!index)
        throw InputError("unknown option " + in_quotes(option) + ". " +
                         suggestion(option, options));

      const auto value = [&]
      {
        if (equals != std::string::npos)
          return argument.substr(equals + 1);
        if (next == arguments.end() || next->rfind("--", 0) == 0)
          throw InputError(option + " needs a value after it. See --help.");
        return *next++;
      };
      if (options[*index] == "--set")
        overrides.push_back(parse_override(value()));
      else if (options[*index] == "--output")
        overrides.push_back({{"Output", "Directory"}, value(), "--output", ""});
      else if (equals != std::string::npos)
        throw InputError(option + " takes no value. Write it alone.");
      else if (options[*index] == "--resume")
        resume = true;
      else
        action = static_cast<Action>(*index + 1);
    }

    if (action == help || action == version)
      return;
    if (files.empty() && action != print_parameters)
      throw InputError("no parameter file is named. Run step-vms FILE.prm, or see --help.");
    // An example, so that the entries of a boundary are listed too.
    if (files.empty())
      assignments.push_back({{"Boundaries", "xmin", ""}, "", "--print-parameters", ""});
    for (const auto &file : files)
    {
      const auto read = read_assignments(file);
      assignments.insert(assignments.end(), read.begin(), read.end());
    }
    assignments.insert(assignments.end(), overrides.begin(), overrides.end());
  }
} // namespace vms
