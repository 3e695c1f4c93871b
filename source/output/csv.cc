#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/output/csv.h>

#include <algorithm>

namespace vms
{
  Row &Row::add(const std::string &name, const double value)
  {
    names.push_back(name);
    fields.push_back(to_text(value + 0., 15)); // Adding zero turns -0 into 0.
    return *this;
  }

  Row &Row::add_text(const std::string &name, const std::string &text)
  {
    names.push_back(name);
    fields.push_back(csv_text(text));
    return *this;
  }

  Row &Row::add_each(const std::string &pattern, const std::string &axes, const double *values,
                     const unsigned int n)
  {
    for (unsigned int d = 0; d < axes.size(); ++d)
    {
      std::string name = pattern;
      name[name.find('*')] = axes[d];
      add(name, d < n ? values[d] : 0);
    }
    return *this;
  }

  std::vector<std::string> csv_fields(const std::string &line)
  {
    std::vector<std::string> fields(1);
    bool quoted = false;
    for (const char c : line)
    {
      quoted ^= c == '"';
      if (c == ',' && !quoted)
        fields.emplace_back();
      else
        fields.back() += c;
    }
    return fields;
  }

  void write_table(const Path &path, const std::vector<Row> &rows, MPI_Comm comm)
  {
    const int speaker = int(mpi::max(rows.empty() ? 0 : mpi::rank(comm), comm));
    std::string header = rows.empty() ? "" : join(rows[0].names, ",") + '\n', mine;
    mpi::broadcast(header, comm, speaker);
    for (const Row &row : rows)
      mine += join(row.fields, ",") + '\n';
    const auto all = mpi::gather(std::vector(mine.begin(), mine.end()), comm);
    on_root(comm, [&] { write_file(path, header.append(all.begin(), all.end())); });
  }

  StepTable::StepTable(Path path, MPI_Comm comm)
    : path(std::move(path))
    , comm(comm)
  {
  }

  void StepTable::open(const std::vector<std::string> &names)
  {
    const auto lines = lines_of(read_bytes(path));
    if (!lines.empty())
      columns = csv_fields(lines[0]);
    const std::size_t n_before = columns.size();
    for (const auto &name : names)
      if (!find_name(name, columns))
        columns.push_back(name);
    if (columns.size() == n_before)
      return;
    std::string text = join(columns, ",") + '\n';
    for (std::size_t i = 1; i < lines.size(); ++i)
      text += lines[i] + std::string(columns.size() - n_before, ',') + '\n';
    write_file(path, text);
  }

  void StepTable::append(const std::vector<Row> &rows)
  {
    on_root(comm,
            [&]
            {
              if (columns.empty())
                open(rows[0].names);
              std::string text;
              for (const Row &row : rows)
                for (const auto &column : columns)
                {
                  const auto name = std::find(row.names.begin(), row.names.end(), column);
                  if (name != row.names.end())
                    text += row.fields[name - row.names.begin()];
                  text += &column == &columns.back() ? '\n' : ',';
                }
              append_to_file(path, text);
            });
  }

  void StepTable::rewind(const Path &path, const unsigned int step)
  {
    const std::string text = read_bytes(path);
    if (text.rfind("step,", 0) != 0) // Then it is the user's own.
      return;
    std::size_t kept = text.find('\n') + 1;
    for (std::size_t end = 0; (end = text.find('\n', kept)) != std::string::npos; kept = end + 1)
      if (std::strtoul(&text[kept], nullptr, 10) > step)
        break;
    if (kept < text.size())
      std::filesystem::resize_file(path, kept);
  }
} // namespace vms
