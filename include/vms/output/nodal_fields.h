#pragma once

#include <vms/output/flow.h>

namespace vms
{
  struct NodalField
  {
    std::string name;
    unsigned int width; ///< 1, or dim for a vector.
    Vector values;      ///< With ghosts.
    bool has_offset =
      false; ///< It may vary little about a large value, and so needs double precision.
  };

  /// Everything that the ParaView files show. Collective.
  template <int dim>
  std::vector<NodalField> nodal_fields(const Flow<dim> &flow, bool with_fine_scales);
} // namespace vms
