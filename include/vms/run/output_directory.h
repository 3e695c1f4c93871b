#pragma once

#include <vms/output/outputs.h>
#include <vms/state/flow_state.h>

#include <mpi.h>

namespace vms
{
  /// A run's hold on its output directory. It keeps a second run out, and sees to it that no result
  /// is overwritten and no file touched that the program did not write. All functions are
  /// collective.
  class OutputDirectory
  {
  public:
    /// Output/Directory.
    static Given<Path> read_path(const Settings &settings);

    /// Creates the directory. Raises an InputError if it cannot be written, or another run has it.
    OutputDirectory(const Given<Path> &directory, const OutputSetups &outputs, MPI_Comm comm);
    OutputDirectory(const OutputDirectory &) = delete;
    ~OutputDirectory();

    /// For a new run: moves earlier results into a subdirectory, and says so.
    void set_aside(std::ostream &log) const;

    /// For a resumed run: removes what was written after @p state, which @p checkpoint holds.
    void rewind(const FlowState &state, const Path &checkpoint) const;

    /// Puts the tables and the names of all files on the disk, so that no checkpoint is ever ahead
    /// of them.
    void flush() const;

    void write_parameters(const std::string &text) const;
    void write_summary(const Summary &summary) const;

  private:
    Path path;
    const OutputSetups &outputs;
    MPI_Comm comm;
    int lock = -1;
  };
} // namespace vms
