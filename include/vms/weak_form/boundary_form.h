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
    Tensor<1, dim> value; ///< The condition's Value there. A single number is in value[0].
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
} // namespace vms
