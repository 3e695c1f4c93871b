#pragma once

#include <vms/checkpoint/checkpoint_chunk.h>
#include <vms/checkpoint/checkpoint_file.h>

namespace vms
{
  /// A saved FlowState with its mesh. All functions are collective, and work on any number of
  /// ranks.
  template <int dim>
  class Checkpoint
  {
  public:
    static void write(const Parameters &parameters, const Space<dim> &space, FlowState &state);

    Checkpoint(const Path &directory, const std::string &origin, MPI_Comm comm);

    /// Refines the mesh that the parameters describe until it is the saved one. Raises an
    /// InputError that names the changed entry if it cannot be.
    void restore_mesh(const Parameters &parameters, Mesh<dim> &mesh) const;

    /// The state on that mesh.
    FlowState restore_state(const Parameters &parameters, const Space<dim> &space) const;

    /// The newest solution, interpolated to any other mesh of the same domain.
    Vector interpolate_to(const Space<dim> &space) const;

    const CheckpointFile file;

  private:
    [[noreturn]] void refuse(const Parameters &parameters) const;

    std::string origin;
    FlowState saved; ///< Its fields have no values.
    unsigned int degree = 0, base_level = 0;
    std::uint64_t n_nodes = 0, n_base_cells = 0;
    std::map<std::string, std::string> entries;
    std::vector<std::uint64_t> first_cell; ///< Of each chunk, and the number of cells.
  };
} // namespace vms
