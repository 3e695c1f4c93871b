#include <vms/boundaries/boundary_condition.h>

namespace vms
{
  namespace
  {
    /// A wall along which the fluid slides, against a stress of nu u / (slip length).
    class NavierSlip : public BoundaryCondition
    {
    public:
      static void declare(Declarations &entries)
      {
        entries.add("Boundaries/*/Slip length", "1", "How far inside the wall u would be zero.")
          .only_if("Type is navier slip");
      }

      explicit NavierSlip(const BoundaryEntries &entries)
        : slip_length(entries["Slip length"].positive())
      {
        constraint = Constraint::normal_velocity;
        has_friction = true;
      }

      template <int dim, typename Number>
      Integrand<dim, Number> integrand(const Scheme &scheme, const Wall<dim> &wall,
                                       const Tensor<1, dim, Number> & /*a*/,
                                       const Fields<dim, Number> &x) const
      {
        Integrand<dim, Number> result;
        result.v = scheme.nu / slip_length * x.u + transpose_traction(scheme.nu, x, wall.n);
        return result;
      }

    private:
      double slip_length;
    };

    const RegisterBoundaryType<NavierSlip> navier_slip_type("navier slip");
  } // namespace
} // namespace vms
