#include <vms/base/errors.h>
#include <vms/base/files.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/parameters/table.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace vms
{
  namespace
  {
    std::string unquoted(std::string field)
    {
      field.erase(std::remove(field.begin(), field.end(), '"'), field.end());
      return trim(field);
    }

    using TextRow = std::vector<std::string>;

    /// A blank stands for any run of white space. Empty fields at the end do not count.
    TextRow split_at(const char separator, const std::string &line)
    {
      TextRow fields(1);
      bool quoted = false;
      for (const char c : line)
      {
        quoted ^= c == '"';
        if (quoted || (c != separator && (separator != ' ' || c != '\t')))
          fields.back() += c;
        else if (separator != ' ' || !fields.back().empty())
          fields.emplace_back();
      }
      while (!fields.empty() && unquoted(fields.back()).empty())
        fields.pop_back();
      return fields;
    }

    std::optional<double> number_in(const std::string &field)
    {
      std::string text = unquoted(field);
      text.erase(0, text.find_first_not_of('+'));
      double value = 0;
      const char *const end = text.data() + text.size();
      const auto [stop, error] = std::from_chars(text.data(), end, value);
      if (error != std::errc() || stop != end || !std::isfinite(value))
        return std::nullopt;
      return value;
    }

    bool starts_with_spreadsheet_error(const std::string &line)
    {
      const std::array errors = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
      return std::any_of(errors.begin(), errors.end(),
                         [&](const char *error) { return line.rfind(error, 0) == 0; });
    }

    /// The same, perhaps with a decimal comma.
    std::optional<double> any_number_in(std::string field)
    {
      if (!field.empty() && field.back() == ',')
        return std::nullopt;
      std::replace(field.begin(), field.end(), ',', '.');
      return number_in(field);
    }

    bool is_numeric(const std::string &field)
    {
      return any_number_in(field).has_value();
    }

    /// Whether a comma in this number cannot be one that groups thousands, as in 1,250.
    bool has_decimal_comma(const std::string &field)
    {
      const std::string text = unquoted(field);
      const auto comma = text.find(','), first = text.find_first_not_of("+-");
      return comma != std::string::npos &&
             (text.size() != comma + 4 || comma > first + 3 || comma == first ||
              text[first] == '0' || text.find_first_of("eE") != std::string::npos);
    }

    struct Line
    {
      std::string where, text;
      TextRow fields;
      int n_numbers; ///< In the two columns.
    };

    bool holds_several_numbers(const std::string &field)
    {
      const TextRow words = split_at(' ', field);
      return words.size() > 1 && std::all_of(words.begin(), words.end(), is_numeric);
    }

    /// The line's fields, and how many of the columns hold a number. Any separator may also stand
    /// in a note, so the one that finds the most numbers counts.
    std::pair<TextRow, int> fields_of(const std::string &line,
                                      const std::array<unsigned int, 2> &columns)
    {
      std::pair<TextRow, int> best;
      for (const char separator : {';', '|', '\t', ',', ' '})
      {
        const TextRow fields = split_at(separator, line);
        const bool tabs_align = separator == '\t' && line.find("\t\t") != std::string::npos;
        // This keeps a decimal comma in its number, in a row such as 0,5 1,5.
        if (tabs_align || std::any_of(fields.begin(), fields.end(), holds_several_numbers))
          continue;
        int found = 0;
        for (const unsigned int column : columns)
          found += column <= fields.size() && is_numeric(fields[column - 1]) ? 1 : 0;
        if (found > best.second)
          best = {fields, found};
      }
      return best;
    }

    /// Some programs write the number of rows before them, alone or beside other counts. A first
    /// row that only looks so fits in with the others.
    bool starts_with_counts(const std::vector<Line> &lines, const unsigned int x_column)
    {
      const auto x = [&](const std::size_t k)
      {
        return x_column <= lines[k].fields.size() ?
                 any_number_in(lines[k].fields[x_column - 1]).value_or(NAN) :
                 NAN;
      };
      std::string text = lines[0].text;
      std::replace_if(
        text.begin(), text.end(), [](const char c) { return c == ',' || c == ';' || c == '|'; },
        ' ');
      const TextRow counts = split_at(' ', text);
      if (lines.size() < 3 || text.find_first_not_of("0123456789 \t") != std::string::npos ||
          std::count(counts.begin(), counts.end(), std::to_string(lines.size() - 1)) == 0)
        return false;
      bool rises = true, falls = true;
      for (std::size_t k = 2; k < lines.size(); ++k)
      {
        rises &= x(k) > x(k - 1);
        falls &= x(k) < x(k - 1);
      }
      return lines[0].n_numbers < 2 || (rises && x(0) >= x(1)) || (falls && x(0) <= x(1));
    }

    /// A table that is in order but for one row has a slip in that row.
    void warn_of_stray_row(const std::vector<std::pair<double, double>> &rows,
                           const std::vector<Line> &lines)
    {
      for (const double way : {1, -1})
      {
        std::vector<std::size_t> turns;
        for (std::size_t k = 1; k < rows.size(); ++k)
          if (way * (rows[k].first - rows[k - 1].first) < 0)
            turns.push_back(k);
        if (turns.size() != 1 || rows.size() < 4)
          continue;
        const std::size_t k = turns[0];
        for (const std::size_t stray : {k - 1, k})
          if (stray == 0 || stray + 1 == rows.size() ||
              way * (rows[stray + 1].first - rows[stray - 1].first) > 0)
            return warn(lines[stray].where + in_quotes(lines[stray].text) +
                        " is out of order with all other rows, and is sorted in among them. "
                        "Correct it or move it, or start it with # to skip it.");
      }
    }
  } // namespace

  Table::Table(const std::string &text, const std::string &name, const unsigned int x_column,
               const unsigned int y_column)
  {
    unsigned int line_number = 0;
    std::vector<Line> lines;
    bool has_unnamed_column = false;
    for (const auto &whole_line : lines_of(text))
    {
      ++line_number;
      // A spreadsheet's #N/A is a spoilt value, not a comment.
      const bool is_spoilt = starts_with_spreadsheet_error(whole_line);
      const std::string line =
        trim(whole_line.substr(0, is_spoilt ? std::string::npos : whole_line.find_first_of("#%")));
      if (line.find_first_not_of(" \t,;|\"") == std::string::npos)
        continue;
      const auto [fields, n_numbers] = fields_of(line, {x_column, y_column});
      // A title has no number where the data have theirs, or else a spoilt first row would pass as
      // one.
      if (!lines.empty() || n_numbers > 0)
        lines.push_back({name + ":" + std::to_string(line_number) + ": ", line, fields, n_numbers});
      else
        has_unnamed_column = line[0] == ',' || line[0] == ';' || line.rfind("\"\"", 0) == 0;
    }
    if (!lines.empty() && starts_with_counts(lines, x_column))
      lines.erase(lines.begin());

    // A comma is decimal if one number shows that it is, and none has a point.
    bool shows_comma = false, has_point = false;
    for (const Line &line : lines)
      for (const std::string &field : line.fields)
        if (is_numeric(field))
        {
          shows_comma |= has_decimal_comma(field);
          has_point |= field.find('.') != std::string::npos;
        }
    const auto read = [&](const std::string &field)
    { return shows_comma && !has_point ? any_number_in(field) : number_in(field); };

    std::ptrdiff_t width = 0;
    for (const auto &[where, line, fields, n_numbers] : lines)
    {
      if (n_numbers < 2)
        throw InputError(where + in_quotes(line) + " has no numbers in columns " +
                         std::to_string(x_column) + " and " + std::to_string(y_column) +
                         ". Correct the row, or start it with # to skip it.");
      const auto x = read(fields[x_column - 1]), y = read(fields[y_column - 1]);
      // Decimal commas between separating commas show as rows with differing counts of numbers.
      const auto count = std::count_if(fields.begin(), fields.end(), is_numeric);
      if (!x || !y || (width != 0 && count != width))
        throw InputError(where + in_quotes(line) +
                         " has a comma that may or may not be a decimal comma, or not as many "
                         "numbers as the rows above. Write "
                         "numbers with a decimal point, and the same columns in every row.");
      width = count;
      rows.emplace_back(*x, *y);
    }
    warn_of_stray_row(rows, lines);
    bool counts_rows =
      x_column == 1 && y_column == 2 && width > 2 && rows.size() > 2 && has_unnamed_column;
    for (std::size_t k = 0; k < rows.size(); ++k)
      counts_rows &= rows[k].first == double(k) + rows[0].first;
    if (counts_rows)
      warn(name +
           ": its first column has no name, and only counts the rows. Choose the columns 2, 3.");

    if (rows.size() < 2)
      throw InputError(name + ": found fewer than two rows of numbers. Give a row for each point.");
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    for (std::size_t i = 1; i < rows.size(); ++i)
      if (rows[i].first == rows[i - 1].first)
        throw InputError(name + ": two rows have the coordinate " + to_text(rows[i].first) +
                         ". Check which columns are read, or remove one. If commas separate the "
                         "columns, write numbers with a decimal point.");
  }

  void Table::scale(const double x_factor, const double y_factor)
  {
    for (auto &[x, y] : rows)
    {
      x *= x_factor;
      y *= y_factor;
    }
  }

  void Table::repeat(const double new_period)
  {
    period = new_period;
    if (first_coordinate() + period > last_coordinate())
      rows.emplace_back(first_coordinate() + period, rows.front().second);
  }

  double Table::largest_magnitude() const
  {
    double largest = 0;
    for (const auto &row : rows)
      largest = std::max(largest, std::abs(row.second));
    return largest;
  }

  double Table::operator()(double x) const
  {
    if (period > 0)
      x -= period * std::floor((x - first_coordinate()) / period);
    if (std::isnan(x))
      return x;
    if (x <= rows.front().first)
      return rows.front().second;
    if (x >= rows.back().first)
      return rows.back().second;
    const auto above = std::lower_bound(rows.begin(), rows.end(), std::pair{x, -HUGE_VAL});
    const auto [x0, y0] = above[-1];
    const auto [x1, y1] = above[0];
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0);
  }
} // namespace vms
