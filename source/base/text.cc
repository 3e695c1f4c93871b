#include <vms/base/text.h>

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <numeric>

namespace vms
{
  namespace
  {
    const char *const blanks = " \t\r\n\f\v";

    std::size_t edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a)
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j <= b.size(); ++j)
        {
          const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
          diagonal = row[j];
          row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
      }
      return row.back();
    }

    bool is_control(const char c)
    {
      return static_cast<unsigned char>(c) < ' ';
    }
  } // namespace

  std::string trim(const std::string &text)
  {
    const auto first = text.find_first_not_of(blanks);
    return first == std::string::npos ?
             "" :
             text.substr(first, text.find_last_not_of(blanks) - first + 1);
  }

  std::string normalised(const std::string &name)
  {
    std::string result;
    for (const char c : trim(name))
      if (c != ' ' && c != '\t')
        result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
      else if (result.back() != ' ')
        result += ' ';
    return result;
  }

  std::vector<std::string> split(const std::string &text, const char separator)
  {
    if (trim(text).empty())
      return {};
    std::vector<std::string> pieces(1);
    int depth = 0;
    for (const char c : text)
    {
      depth += (c == '(') - (c == ')');
      if (c == separator && depth <= 0)
        pieces.emplace_back();
      else
        pieces.back() += c;
    }
    std::transform(pieces.begin(), pieces.end(), pieces.begin(), trim);
    return pieces;
  }

  std::string join(const std::vector<std::string> &pieces, const std::string &separator)
  {
    return boost::algorithm::join(pieces, separator);
  }

  std::optional<unsigned int> find_name(const std::string &name,
                                        const std::vector<std::string> &names)
  {
    const std::string wanted = normalised(name);
    for (unsigned int i = 0; i < names.size(); ++i)
      if (normalised(names[i]) == wanted)
        return i;
    return std::nullopt;
  }

  std::string suggestion(const std::string &name, const std::vector<std::string> &known)
  {
    const std::string typed = normalised(name).substr(0, 100);
    std::size_t least = 2 + typed.size() / 4;
    std::vector<std::string> nearest;
    for (const auto &candidate : known)
    {
      const auto distance = edit_distance(typed, normalised(candidate));
      if (distance < least)
        nearest.clear();
      if (distance <= least && distance < typed.size())
      {
        least = distance;
        nearest.push_back(candidate);
      }
    }
    const std::string all = known.empty() ? "There are none." : "Use one of: " + join(known) + ".";
    return nearest.size() == 1 ? "Did you mean '" + nearest[0] + "'? " + all : all;
  }

  std::string in_quotes(const std::string &text)
  {
    constexpr std::size_t longest = 120;
    std::string shown = text.substr(0, longest);
    if (text.size() > longest)
    {
      // Never end inside a UTF-8 sequence.
      while (!shown.empty() && static_cast<unsigned char>(shown.back()) >= 0x80)
        shown.pop_back();
      shown += "...";
    }
    std::replace_if(shown.begin(), shown.end(), is_control, ' ');
    return "'" + shown + "'";
  }

  std::string to_text(const double value, const int digits)
  {
    std::array<char, 40> buffer{};
    std::snprintf(buffer.data(), buffer.size(), "%.*g", digits, value);
    return buffer.data();
  }

  std::string point_text(const double *coordinates, const unsigned int dim)
  {
    std::vector<std::string> parts;
    for (unsigned int d = 0; d < dim; ++d)
    {
      // Five decimals at least, so that a cell can be found in map coordinates too.
      int digits = 6;
      for (double size = std::abs(coordinates[d]); size >= 10 && digits < 15; size /= 10)
        ++digits;
      parts.push_back(to_text(coordinates[d], digits));
    }
    return "(" + join(parts) + ")";
  }

  std::string csv_text(const std::string &text)
  {
    // A spreadsheet would run a field that starts like a formula.
    const std::string inert = text.find_first_of("=+-@") == 0 ? "'" + text : text;
    return inert.find_first_of(",\"\r\n") == std::string::npos ?
             inert :
             '"' + boost::algorithm::replace_all_copy(inert, "\"", "\"\"") + '"';
  }

  std::string json_text(const std::string &text)
  {
    std::string result = "\"";
    for (const char c : text)
      if (is_control(c))
        result += std::string("\\u00") + "01"[c / 16] + "0123456789abcdef"[c % 16];
      else
        result += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
    return result + '"';
  }
} // namespace vms
