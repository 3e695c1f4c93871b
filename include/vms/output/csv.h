#pragma once

#include <vms/base/files.h>

#include <mpi.h>

namespace vms
{
  /// One row of a table, with the name of each column beside its value.
  struct Row
  {
    Row &add(const std::string &name, double value);
    Row &add_text(const std::string &name, const std::string &text);

    /// A column for each letter of @p axes in place of the * in @p pattern; zero beyond @p n
    /// values.
    Row &add_each(const std::string &pattern, const std::string &axes, const double *values,
                  unsigned int n);

    std::vector<std::string> names, fields;
  };

  /// The fields of a line as they were written, quotes included.
  std::vector<std::string> csv_fields(const std::string &line);

  /// A whole table from the rows of all ranks, in rank order. Collective.
  void write_table(const Path &path, const std::vector<Row> &rows, MPI_Comm comm);

  /// A table that grows with the steps, and whose first column is the step.
  class StepTable
  {
  public:
    StepTable(Path path, MPI_Comm comm);

    /// Appends the rows of rank 0. Collective.
    void append(const std::vector<Row> &rows);

    /// Drops the rows after @p step, and a line that a crash left unfinished.
    static void rewind(const Path &path, unsigned int step);

  private:
    /// A resumed run may have other columns: the table then holds both sets, with gaps.
    void open(const std::vector<std::string> &names);

    Path path;
    MPI_Comm comm;
    std::vector<std::string> columns;
  };
} // namespace vms
