#include <vms/boundaries/boundary_condition.h>

namespace vms
{
  namespace
  {
    /// No traction where the fluid leaves. Where it comes back, a traction cancels the energy
    /// (a . n) |u|^2 / 2 that it would carry in (Bazilevs and co-workers, 2009).
    class Outflow : public BoundaryCondition
    {
    public:
      explicit Outflow(const BoundaryEntries & /*entries*/) { brakes_inflow = true; }

      template <int dim, typename Number>
      Integrand<dim, Number> integrand(const Scheme & /*scheme*/, const Wall<dim> &wall,
                                       const Tensor<1, dim, Number> &a,
                                       const Fields<dim, Number> &x) const
      {
        Integrand<dim, Number> result;
        if (a * wall.n < 0)
          result.v = (-0.5 * (a * wall.n)) * x.u;
        return result;
      }
    };

    const RegisterBoundaryType<Outflow> outflow_type("outflow", 40);
  } // namespace
} // namespace vms
