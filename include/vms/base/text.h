#pragma once

#include <optional>
#include <string>
#include <vector>

namespace vms
{
  std::string trim(const std::string &text);

  /// Lower case with single blanks: two names are the same if this is.
  std::string normalised(const std::string &name);

  /// Splits at separators outside parentheses and trims the pieces. Blank text has no pieces.
  std::vector<std::string> split(const std::string &text, char separator);

  std::string join(const std::vector<std::string> &pieces, const std::string &separator = ", ");

  /// The position of @p name among @p names, whatever its letter case.
  std::optional<unsigned int> find_name(const std::string &name,
                                        const std::vector<std::string> &names);

  /// The cure for an unknown name: the nearest known one if there is one, or else all of them.
  std::string suggestion(const std::string &name, const std::vector<std::string> &known);

  /// User's text for a message: in quotes, on one line, and cut short.
  std::string in_quotes(const std::string &text);

  /// A number with this many significant digits.
  std::string to_text(double value, int digits = 6);

  /// Coordinates for a message, such as "(0.5, 1)".
  std::string point_text(const double *coordinates, unsigned int dim);

  /// A CSV field that readers and spreadsheets take as text.
  std::string csv_text(const std::string &text);

  std::string json_text(const std::string &text);
} // namespace vms
