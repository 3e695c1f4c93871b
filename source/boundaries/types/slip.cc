#include <vms/boundaries/boundary_condition.h>

namespace vms
{
  namespace
  {
    /// A wall without friction, or a plane of symmetry.
    class Slip : public BoundaryCondition
    {
    public:
      explicit Slip(const BoundaryEntries & /*entries*/)
      {
        constraint = Constraint::normal_velocity;
      }

      template <int dim, typename Number>
      Integrand<dim, Number> integrand(const Scheme &scheme, const Wall<dim> &wall,
                                       const Tensor<1, dim, Number> & /*a*/,
                                       const Fields<dim, Number> &x) const
      {
        Integrand<dim, Number> result;
        // The symmetric stress must vanish, or a curved wall would brake a rigid rotation.
        result.v = transpose_traction(scheme.nu, x, wall.n);
        return result;
      }
    };

    const RegisterBoundaryType<Slip> slip_type("slip", 50);
  } // namespace
} // namespace vms
