#pragma once

#include <vms/output/nodal_fields.h>

/// The files that ParaView reads. deal.II's writer has single precision only, which cannot tell the
/// nodes of a mesh in map coordinates apart, nor show a slow flow's pressure above 1e5 Pa. So these
/// give the points and the pressures in double precision.
namespace vms
{
  /// A .vtu file of this rank's cells from @p first to before @p last. A cell of degree k is shown
  /// as k^dim linear ones.
  template <int dim>
  std::string vtu_text(const Space<dim> &space, unsigned int first, unsigned int last,
                       const std::vector<NodalField> &fields, double time, unsigned int step);

  /// A .pvtu file, which joins such pieces.
  std::string pvtu_text(const std::vector<std::string> &pieces,
                        const std::vector<NodalField> &fields);
} // namespace vms
