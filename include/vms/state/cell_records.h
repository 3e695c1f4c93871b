#pragma once

#include <vms/space/space.h>
#include <vms/state/flow_state.h>

namespace vms
{
  /// The lasting fields of a state, cell by cell: a form that needs no numbering of the nodes, and
  /// so can move to another partition or mesh. A record holds one field after the other.
  class CellRecords
  {
  public:
    using Record = std::vector<double>;

    CellRecords(FlowState &state, unsigned int dim, unsigned int nodes_per_cell);

    Record pack(const NodeMap &nodes, unsigned int cell) const;

    /// Sets the fields from the record of each cell. Collective.
    void unpack(const NodeMap &nodes,
                const std::function<Record(unsigned int cell)> &record_of) const;

    std::vector<FlowState::Field> fields;
    std::vector<std::size_t> start; ///< Of each field in a record, and of its end.
  };
} // namespace vms
