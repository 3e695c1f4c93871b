#include <vms/boundaries/boundary_condition.h>

namespace vms
{
  namespace
  {
    /// No fluid passes the wall, and Nitsche's method holds it to the wall's velocity along it. It
    /// slips where the mesh cannot resolve the boundary layer.
    class WeakNoSlip : public BoundaryCondition
    {
    public:
      explicit WeakNoSlip(const BoundaryEntries &entries)
      {
        constraint = Constraint::normal_velocity;
        has_friction = true;
        value = entries["Value"].function(entries.dim());
      }

      template <int dim, typename Number>
      Integrand<dim, Number> integrand(const Scheme &scheme, const Wall<dim> &wall,
                                       const Tensor<1, dim, Number> & /*a*/,
                                       const Fields<dim, Number> &x) const
      {
        Integrand<dim, Number> result;
        // 4 k^2 is above the constant of the trace inequality, which makes the terms stable.
        const double penalty = 4. * scheme.degree * scheme.degree * scheme.nu / wall.height;
        const Tensor<1, dim, Number> slip = x.u - wall.value;
        // The penalty and consistency terms, then the adjoint term.
        result.v = penalty * slip - scheme.nu * (x.grad_u * wall.n);
        result.grad_v = -scheme.nu * outer_product(slip, wall.n);
        return result;
      }
    };

    const RegisterBoundaryType<WeakNoSlip> weak_no_slip_type("weak no slip", 60);
  } // namespace
} // namespace vms
