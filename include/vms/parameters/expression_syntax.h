#pragma once

#include <string>

namespace vms
{
  /// A user's expression, rewritten so that muParser takes it to mean what it says:
  /// - a < b < c becomes a < b & b < c, and not (a < b) < c;
  /// - if(c, a, b) becomes c ? a : b, which evaluates one branch only;
  /// - && and || become & and |, and blanks before a parenthesis go.
  /// A lone =, which would be an assignment, is an InputError that starts with @p origin.
  std::string to_muparser_syntax(const std::string &text, const std::string &origin);
} // namespace vms
