#pragma once

#include <vms/weak_form/stabilisation.h>

// A scalar T obeys  dT/dt + u . grad T - kappa laplace T = source.  Its Scheme is the flow's, with
// the diffusivity kappa in the place of nu.

namespace vms
{
  template <int dim, typename Number>
  struct ScalarFields
  {
    Number T = 0.;
    Tensor<1, dim, Number> grad_T;
    Number laplace_T = 0.;
  };

  /// What moves the scalar at one point.
  template <int dim, typename Number>
  struct Transport
  {
    /// The carrier, c = u + u'. That sum meets the discrete continuity equation, and u alone does
    /// not. So with c the form both conserves T and keeps a constant constant.
    Tensor<1, dim, Number> c;

    Number tau = 0.;
    Number kappa_front = 0.; ///< The diffusivity that captures fronts.
  };

  /// Its value is  w integrand.w + grad w . integrand.grad_w,  for the test function w.
  template <int dim, typename Number>
  struct ScalarIntegrand
  {
    Number w = 0.;
    Tensor<1, dim, Number> grad_w;
  };

  /// The flow's tau_m, for the carrier and the diffusivity.
  template <int dim, typename Number>
  Number scalar_tau(const Scheme &scheme, const Metric<dim, Number> &metric,
                    const Tensor<1, dim, Number> &c)
  {
    Fields<dim, Number> carrier;
    carrier.u = c;
    return make_advection(scheme, metric, carrier).tau_m;
  }

  /// R = sigma T + c . grad T - kappa laplace T - g,  where g is the source plus the history.
  template <int dim, typename Number>
  Number scalar_residual(const Scheme &scheme, const Tensor<1, dim, Number> &c,
                         const ScalarFields<dim, Number> &x, const Number &g)
  {
    return scheme.sigma * x.T + c * x.grad_T - scheme.nu * x.laplace_T - g;
  }

  /// (w, sigma T + c . grad T - g) + (kappa + kappa_front) (grad w, grad T) - (c . grad w, T'),  T'
  /// = -tau R
  template <int dim, typename Number>
  ScalarIntegrand<dim, Number> scalar_integrand(const Scheme &scheme,
                                                const Transport<dim, Number> &transport,
                                                const ScalarFields<dim, Number> &x, const Number &g)
  {
    const Number R = scalar_residual(scheme, transport.c, x, g), T_fine = -transport.tau * R;
    return {R + scheme.nu * x.laplace_T,
            (scheme.nu + transport.kappa_front) * x.grad_T - T_fine * transport.c};
  }

  /// kappa_front = (h / 2) min(C |R| / |grad T|, |c|) - kappa,  if that is positive.
  ///
  /// h is the distance between nodes along the gradient. Where T is smooth, R is small and so is
  /// this. At a front it rises to the diffusivity of upwind differences, which do not overshoot.
  /// A change of T between nodes that is below @p negligible makes no front.
  template <int dim, typename Number>
  Number front_diffusivity(const Scheme &scheme, const Metric<dim, Number> &metric,
                           const Tensor<1, dim, Number> &c, const ScalarFields<dim, Number> &x,
                           const Number &g, const double negligible)
  {
    using std::abs, std::max, std::min, std::sqrt;

    // The least with which oblique fronts overshoot by under 2% at each degree.
    const double C = 1 + scheme.degree;
    const Number slope = sqrt(x.grad_T * x.grad_T), R = abs(scalar_residual(scheme, c, x, g));

    // This is 2 |grad T| / h. Without its floor, the solver's error would decide where T is flat.
    const double k = scheme.degree;
    const Number scaled_slope =
      k * sqrt(x.grad_T * (metric.G * x.grad_T)) + (k * k * negligible) * trace(metric.G) + 1e-300;
    return max(min(C * R, sqrt(c * c) * slope) / scaled_slope - scheme.nu, Number(0.));
  }
} // namespace vms
