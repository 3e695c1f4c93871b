#pragma once

#include <vms/weak_form/fields.h>

namespace vms
{
  /// A quadrature point on the boundary.
  template <int dim>
  struct Wall
  {
    Tensor<1, dim> n;     ///< Out of the fluid.
    double height = 0;    ///< Of the cell, along n.
    Tensor<1, dim> value; ///< The condition's traction or velocity.
  };

  /// h = -p n + nu (grad u) n, which integration by parts leaves on the boundary.
  template <int dim>
  Tensor<1, dim> natural_traction(const double nu, const Fields<dim, double> &x,
                                  const Tensor<1, dim> &n)
  {
    return nu * (x.grad_u * n) - x.p * n;
  }

  /// The traction of the symmetric stress, minus h. With div u taken out it holds derivatives along
  /// the wall only, and so vanishes exactly on a wall at rest.
  template <int dim, typename Number>
  Tensor<1, dim, Number> transpose_traction(const double nu, const Fields<dim, Number> &x,
                                            const Tensor<1, dim> &n)
  {
    return nu * (n * x.grad_u - trace(x.grad_u) * n);
  }

  /// The viscous force of the fluid on a unit of wall, from the symmetric stress.
  template <int dim>
  Tensor<1, dim> viscous_load(const double nu, const Fields<dim, double> &x,
                              const Tensor<1, dim> &n)
  {
    return -nu * (x.grad_u * n + n * x.grad_u);
  }

  /// What a condition adds to the weak form. The constraints keep u . n and v . n zero on slip and
  /// weak walls, so only tangential parts act there.
  template <int dim, typename Number>
  Integrand<dim, Number> boundary_integrand(const Scheme &scheme, const BoundaryType type,
                                            const Wall<dim> &wall, const Tensor<1, dim, Number> &a,
                                            const Fields<dim, Number> &x)
  {
    Integrand<dim, Number> factor_of;
    if (type == BoundaryType::traction)
      factor_of.v -= wall.value;
    else if (type == BoundaryType::outflow && a * wall.n < 0)
      // Cancels the energy (a . n) |u|^2 / 2 that backflow would carry in.
      factor_of.v = (-0.5 * (a * wall.n)) * x.u;
    else if (type == BoundaryType::slip)
      // Without this, a curved wall would brake a rigid rotation.
      factor_of.v = transpose_traction(scheme.nu, x, wall.n);
    else if (type == BoundaryType::weak_no_slip)
    {
      // Nitsche's consistency, penalty and adjoint terms.
      const double penalty = 4. * scheme.degree * scheme.degree * scheme.nu / wall.height;
      const Tensor<1, dim, Number> slip = x.u - wall.value;
      factor_of.v = penalty * slip - scheme.nu * (x.grad_u * wall.n);
      factor_of.grad_v = -scheme.nu * outer_product(slip, wall.n);
    }
    return factor_of;
  }
} // namespace vms
