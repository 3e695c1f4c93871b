#include <vms/boundaries/boundary_condition.h>
#include <vms/weak_form/law_of_the_wall.h>

namespace vms
{
  namespace
  {
    /// A wall under a turbulent boundary layer that the mesh does not resolve. The fluid slips
    /// along it, against the stress u_tau^2 that the law of the wall gives for the velocity U on
    /// the far side of the first cell. The eddies that carry this stress across that cell are not
    /// resolved either, and without them the mean profile would zigzag. So an eddy viscosity acts
    /// on the layer between the wall and the first nodes:
    ///
    ///     + (v, u_tau^2 U / |U|) + (dv/dn, thickness nu_t du/dn).
    ///
    /// In the viscous layer nu_t vanishes, and the stress is nu U / y. The flow in the first cell
    /// can bear that stress only if it does not slip, but for an error of order y^2.
    class WallFunction : public BoundaryCondition
    {
    public:
      explicit WallFunction(const BoundaryEntries &entries)
      {
        constraint = Constraint::normal_velocity;
        has_friction = true;
        reads_far_side = true;
        has_nonlinear_stress = true;
        value = entries["Value"].function(entries.dim());
      }

      template <int dim, typename Number>
      Integrand<dim, Number> integrand(const Scheme &scheme, const Wall<dim> &wall,
                                       const Tensor<1, dim, Number> &a,
                                       const Fields<dim, Number> &x) const
      {
        using std::exp, std::sqrt;
        const double nu = scheme.nu, y = wall.far_side, k = scheme.degree;
        const auto along_wall = [&](const Tensor<1, dim, Number> &u)
        {
          const Tensor<1, dim, Number> relative = u - wall.value;
          return Tensor<1, dim, Number>(relative - (relative * wall.n) * wall.n);
        };
        Integrand<dim, Number> result;
        result.v = (nu / y) * along_wall(x.u);

        // Below this the law is linear to rounding, and the root's derivative would overflow.
        constexpr double least_reynolds = 1e-8;
        const Tensor<1, dim, Number> U = along_wall(a);
        const Number reynolds_squared = (y * y / (nu * nu)) * (U * U);
        if (reynolds_squared < least_reynolds * least_reynolds)
          return result;

        // u_tau^2 = (nu / y) (y+ / u+) |U|
        const Number reynolds = sqrt(reynolds_squared),
                     u_plus = spalding::u_plus_at_reynolds(reynolds);
        const Number y_plus = reynolds / u_plus;
        result.v = (y_plus / u_plus) * result.v;

        // nu_t = kappa u_tau height, damped in the viscous layer as Cabot and Moin (2000) have it.
        // A polynomial that is fitted to the logarithm has at the wall about the true slope of this
        // small height.
        constexpr double damping_length = 17;
        const double height = y / (4 * k * k), thickness = wall.first_node;
        const Number damping = 1. - exp((-thickness / 2 / y / damping_length) * y_plus);
        const Number nu_t = (spalding::kappa * nu * height / y) * y_plus * damping * damping;
        result.grad_v =
          (thickness * nu_t) * outer_product(Tensor<1, dim, Number>(x.grad_u * wall.n), wall.n);
        return result;
      }
    };

    const RegisterBoundaryType<WallFunction> wall_function_type("wall function", 65);
  } // namespace
} // namespace vms
