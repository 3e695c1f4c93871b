#pragma once

#include <vms/linear_algebra/linear_system.h>
#include <vms/linear_algebra/multigrid.h>

namespace vms
{
  /// The pressure step of a fractional-step method, with one multigrid cycle for its Poisson
  /// equation. It removes the long waves of the pressure's error, and the divergence that goes with
  /// them.
  class Projection
  {
  public:
    Projection(const Halo &halo, PressureModel model);

    /// Sets the owned part of @p z. Refreshes the ghosts of @p r.
    void vmult(RoughVector &z, RoughVector &r) const;

  private:
    const Halo &halo;
    PressureModel model;
    Multigrid multigrid;
    mutable Aligned<float> pressure;
  };

  /// The model's two products, without any exchange between ranks.
  void apply_divergence(const PressureModel &model, float *source, const Quad *r);
  void apply_gradient(const PressureModel &model, Quad *z, const float *pressure);
} // namespace vms
