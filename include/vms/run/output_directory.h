#pragma once

#include <vms/parameters/parameters.h>
#include <vms/state/flow_state.h>

#include <mpi.h>

namespace vms
{
  /// A run's hold on its output directory. All functions are collective.
  class OutputDirectory
  {
  public:
    /// Creates the directory. Raises an InputError if it cannot be written, or another run has it.
    OutputDirectory(const Given<Path> &directory, MPI_Comm comm);
    OutputDirectory(const OutputDirectory &) = delete;
    ~OutputDirectory();

    /// For a new run: moves earlier results into a subdirectory, and says so.
    void set_aside(std::ostream &log) const;

    /// For a resumed run: removes what was written after @p state, which @p checkpoint holds.
    void rewind(const FlowState &state, const Path &checkpoint) const;

    /// Puts the tables on the disk, so that no checkpoint is ever ahead of them.
    void flush() const;

    void write(const std::string &name, const std::string &content) const;

  private:
    Path path;
    MPI_Comm comm;
    int lock = -1;
  };

  /// Lists the state's field files in solution.pvd.
  void write_series(const Path &directory, const FlowState &state);
} // namespace vms
