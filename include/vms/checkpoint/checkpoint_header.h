#pragma once

#include <vms/state/flow_state.h>

#include <cstdint>

namespace vms
{
  /// The part of a checkpoint that does not grow with the mesh, which is stored as JSON.
  struct CheckpointHeader
  {
    CheckpointHeader() = default;

    /// Reads the header of any format version.
    CheckpointHeader(const std::string &json, std::uint64_t version);

    /// The header of the newest version for @p saved, whose fields' values it leaves out.
    std::string json(const FlowState &saved) const;

    unsigned int dim = 0, degree = 0, base_level = 0;
    std::uint64_t n_nodes = 0, n_base_cells = 0;
    std::map<std::string, std::string> entries; ///< Those that fix the mesh and the space, as text.
    FlowState state; ///< As read: its levels and fields have no values yet.
  };
} // namespace vms
