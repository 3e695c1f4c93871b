#pragma once

#include <vms/base/files.h>

#include <string>
#include <vector>

namespace vms
{
  /// One "set" as the user wrote it, before anything is known about its name or value.
  struct Assignment
  {
    std::vector<std::string> path; ///< The subsections, then the entry; none if the last is "".
    std::string value;
    std::string place; ///< For messages: "case.prm:12" or "--set".
    Path directory;    ///< What a file name in the value is relative to.
  };

  using Assignments = std::vector<Assignment>;

  /// Reads a .prm or .json file, and the files that it includes. ParameterHandler's own reader
  /// cannot serve: boundary subsections are not known beforehand, and messages need line numbers.
  Assignments read_assignments(const Path &file);

  /// The same for text that is already decoded. @p file names it and gives its format.
  Assignments parse_assignments(const std::string &text, const Path &file);

  /// Reads "Section/Entry=value".
  Assignment parse_override(const std::string &text);
} // namespace vms
