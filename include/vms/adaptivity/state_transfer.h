#pragma once

#include <vms/space/space.h>
#include <vms/state/cell_records.h>

namespace vms
{
  /// One change of the mesh, in the three stages between which the old space goes and the new
  /// one comes. The cells take the state's lasting fields with them, to whichever rank they move.
  template <int dim>
  class StateTransfer
  {
  public:
    /// Packs the state.
    StateTransfer(Mesh<dim> &mesh, const Space<dim> &space, FlowState &state);

    /// Refines and coarsens the flagged cells, and balances the load. It may be called again.
    void execute();

    void unpack(const Space<dim> &space) const;

    /// The packed values of one of this rank's cells.
    const CellRecords::Record &record_of(const typename Mesh<dim>::Cell &cell) const
    {
      return records[cell->active_cell_index()];
    }

  private:
    using Record = CellRecords::Record;

    Record of_child(const Record &parent, unsigned int child) const;
    Record of_parent(const std::vector<Record> &children) const;

    Mesh<dim> &mesh;
    CellRecords record_layout;
    std::vector<Record> records; ///< By active cell index.

    /// For values at Gauss points, then at nodes: each point of a child in its parent's basis, and
    /// each point of the parent in the basis of the child that holds it.
    struct Interpolation
    {
      std::array<std::vector<std::vector<double>>, 1 << dim> down;
      std::vector<std::pair<unsigned int, std::vector<double>>> up;
    };
    std::array<Interpolation, 2> interpolation;
  };
} // namespace vms
