#pragma once

#include <vms/weak_form/stabilisation.h>

namespace vms
{
  /// M(a,s) u = (a . grad) u + s (div a) u. Its adjoint is -M(a, 1-s).
  template <int dim, typename Number>
  Tensor<1, dim, Number> convection(const Advection<dim, Number> &by, const double s,
                                    const Fields<dim, Number> &x)
  {
    return x.grad_u * by.a + (s * by.div_a) * x.u;
  }

  /// The form of M that acts on the test function in the fine-scale term.
  inline double test_convection_form(const Scheme &scheme)
  {
    if (scheme.formulation == Formulation::nonlinear)
      return 0;
    return scheme.formulation == Formulation::oseen ? 1 - scheme.s : scheme.s;
  }

  /// sigma u + M(a,s) u - g: the part of the momentum equation that is not integrated by parts.
  template <int dim, typename Number>
  Tensor<1, dim, Number> inertia(const Scheme &scheme, const Advection<dim, Number> &by,
                                 const Fields<dim, Number> &x, const Sources<dim, Number> &known)
  {
    return scheme.sigma * x.u + convection(by, scheme.s, x) - known.g;
  }

  /// u' = -tau_m R_m, where R_m is what the resolved solution leaves of the momentum equation.
  template <int dim, typename Number>
  Tensor<1, dim, Number> fine_velocity(const Scheme &scheme, const Advection<dim, Number> &by,
                                       const Fields<dim, Number> &x,
                                       const Sources<dim, Number> &known)
  {
    const auto R_m = inertia(scheme, by, x, known) - scheme.nu * x.laplace_u + x.grad_p;
    return by.tau_m * (known.fine_history - R_m);
  }

  /// The weak form of all three formulations.
  template <int dim, typename Number>
  Integrand<dim, Number> vms_integrand(const Scheme &scheme, const Advection<dim, Number> &by,
                                       const Fields<dim, Number> &x,
                                       const Sources<dim, Number> &known)
  {
    const Number div_u = trace(x.grad_u);
    const Tensor<1, dim, Number> u_fine = fine_velocity(scheme, by, x, known);
    const Number p_fine = -by.tau_c * div_u;
    Integrand<dim, Number> factor_of;

    // (v, sigma u + M(a,s) u - g) + nu (grad v, grad u) - (div v, p + p') + (q, div u)
    factor_of.v = inertia(scheme, by, x, known);
    factor_of.grad_v = scheme.nu * x.grad_u;
    for (unsigned int d = 0; d < dim; ++d)
      factor_of.grad_v[d][d] -= x.p + p_fine;
    factor_of.q = div_u;

    // - (M(a,1-s) v + grad q, u')
    factor_of.grad_v -= outer_product(u_fine, by.a);
    factor_of.v -= (test_convection_form(scheme) * by.div_a) * u_fine;
    factor_of.grad_q = -u_fine;

    // - ((u' . grad) v, u') - s ((u' . grad) v, u) + (1-s) (v, (u' . grad) u)
    if (scheme.formulation == Formulation::nonlinear)
    {
      factor_of.grad_v -= outer_product(u_fine + scheme.s * x.u, u_fine);
      factor_of.v += (1 - scheme.s) * (x.grad_u * u_fine);
    }

    // + (v, du'/dt)
    if (scheme.dynamic_fine_scales)
      factor_of.v += scheme.sigma * u_fine - known.fine_history;
    return factor_of;
  }
} // namespace vms
