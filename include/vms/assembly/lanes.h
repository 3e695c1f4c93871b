#pragma once

#include <deal.II/base/template_constraints.h>

#include <xsimd/xsimd.hpp>

namespace vms
{
  /// One number for each cell of a batch. Only kernels include this: its size depends on the CPU.
  template <typename Real>
  using LanesOf = xsimd::batch<Real>;

  template <typename Real>
  Real &lane_of(LanesOf<Real> &lanes, const unsigned int lane)
  {
    return reinterpret_cast<Real *>(&lanes)[lane];
  }

  template <typename Real>
  Real lane_of(const LanesOf<Real> &lanes, const unsigned int lane)
  {
    return reinterpret_cast<const Real *>(&lanes)[lane];
  }
} // namespace vms

template <typename Real>
struct dealii::EnableIfScalar<vms::LanesOf<Real>>
{
  using type = vms::LanesOf<Real>;
};
