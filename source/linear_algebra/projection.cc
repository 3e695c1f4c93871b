#include <vms/base/timer.h>
#include <vms/linear_algebra/projection.h>

namespace vms
{
  Projection::Projection(const Halo &halo, PressureModel model)
    : halo(halo)
    , model(std::move(model))
    , multigrid(halo, this->model.laplacian)
    , pressure(halo.n_local())
  {
    this->model.laplacian.values = Aligned<double>();
  }

  void Projection::vmult(RoughVector &z, RoughVector &r) const
  {
    const TimedSection timed("preconditioner: projection");
    halo.update(floats(r), 4);
    apply_divergence(model, pressure.data(), r.data());
    halo.reduce(pressure.data(), 1);
    {
      const TimedSection timed_cycle("preconditioner: multigrid");
      multigrid.vmult(pressure.data(), pressure.data());
    }
    halo.update(pressure.data(), 1);
    apply_gradient(model, z.data(), pressure.data());
    halo.reduce(floats(z), 4);
  }
} // namespace vms
