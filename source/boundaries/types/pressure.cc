#include <vms/boundaries/boundary_condition.h>

namespace vms
{
  namespace
  {
    /// The static pressure is Value. Where fluid leaves, this is the traction -Value n. Where it
    /// enters, a traction leaves open what it brings, and any disturbance there feeds on the
    /// inflow's energy. So two more terms say that it comes in as from a straight duct: along the
    /// normal, and unchanged along its way,
    ///
    ///     + |a . n| (v, u along the boundary) + C h^2 |a . n| (dv/dn, du/dn).
    ///
    /// Both only take energy away. Unlike the term of `outflow`, both vanish in such a flow, steady
    /// or pulsating, so that the pressure stays the static one.
    class StaticPressure : public BoundaryCondition
    {
    public:
      /// C. At 0.5, vortices that are cut by the boundary can still pump fluid in and out through
      /// it. From 2 to 100 they cannot, and the answers hardly differ.
      static constexpr double gradient_penalty = 10;

      explicit StaticPressure(const BoundaryEntries &entries)
      {
        value = entries["Value"].function(1);
        admits_kinetic_energy = true;
      }

      template <int dim, typename Number>
      Integrand<dim, Number> integrand(const Scheme & /*scheme*/, const Wall<dim> &wall,
                                       const Tensor<1, dim, Number> &a,
                                       const Fields<dim, Number> &x) const
      {
        Integrand<dim, Number> result;
        result.v += wall.value[0] * wall.n;
        if (const Number a_n = a * wall.n; a_n < 0)
        {
          const Tensor<1, dim, Number> u_along = x.u - (x.u * wall.n) * wall.n;
          const Tensor<1, dim, Number> du_dn = x.grad_u * wall.n;
          result.v -= a_n * u_along;
          result.grad_v -=
            (gradient_penalty * wall.height * wall.height * a_n) * outer_product(du_dn, wall.n);
        }
        return result;
      }
    };

    const RegisterBoundaryType<StaticPressure> pressure_type("pressure", 70);
  } // namespace
} // namespace vms
