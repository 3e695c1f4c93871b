#pragma once

#include <vms/checkpoint/checkpoint_chunk.h>
#include <vms/checkpoint/checkpoint_file.h>
#include <vms/checkpoint/checkpoint_header.h>

namespace vms
{
  class Settings;

  struct CheckpointParameters
  {
    explicit CheckpointParameters(const Settings &settings);

    int interval; ///< In steps; 0 for the end alone, and -1 for none there either.

    /// The text of the entries that a resumed run must not change, by their path.
    std::map<std::string, Name> fixed_entries;
  };

  /// A saved FlowState with its mesh. To resume, open it, call restore_mesh() on the mesh that the
  /// parameters describe, make a Space on that, and call restore_state(). All functions are
  /// collective, and work on any number of ranks.
  template <int dim>
  class Checkpoint
  {
  public:
    static void write(const Path &directory, const CheckpointParameters &parameters,
                      const Space<dim> &space, FlowState &state);

    Checkpoint(const Path &directory, const std::string &origin, MPI_Comm comm);

    /// Refines the mesh until it is the saved one. Raises an InputError that names the changed
    /// entry if it cannot be.
    void restore_mesh(const CheckpointParameters &parameters, unsigned int degree,
                      Mesh<dim> &mesh) const;

    /// The state on that mesh.
    FlowState restore_state(const CheckpointParameters &parameters, const Space<dim> &space) const;

    /// The newest solution and those of the @p wanted nodal fields that it has, interpolated to any
    /// other mesh of the same domain.
    FlowState interpolate_to(const Space<dim> &space, const std::set<std::string> &wanted) const;

    const CheckpointFile file;
    const CheckpointHeader header;

  private:
    [[noreturn]] void refuse(const CheckpointParameters &parameters, const Mesh<dim> &mesh) const;

    std::string origin;
    std::vector<std::uint64_t> first_cell; ///< Of each chunk, and the number of cells.
  };
} // namespace vms
