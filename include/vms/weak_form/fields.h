#pragma once

#include <vms/weak_form/layout.h>
#include <vms/weak_form/scheme.h>

/// Everything in this folder is the mathematics at one quadrature point. Number is double, a SIMD
/// batch with one cell in each lane, or a Dual of either, which makes the result a derivative.
namespace vms
{
  using dealii::Tensor;

  /// The resolved solution. (grad_u)[i][j] is du_i/dx_j.
  template <int dim, typename Number>
  struct Fields
  {
    Tensor<1, dim, Number> u;
    Tensor<2, dim, Number> grad_u;
    Tensor<1, dim, Number> laplace_u;
    Number p = 0.;
    Tensor<1, dim, Number> grad_p;
  };

  /// What is known before the step is solved.
  template <int dim, typename Number>
  struct Sources
  {
    Tensor<1, dim, Number> g;            ///< f + history, where du/dt = sigma u - history.
    Tensor<1, dim, Number> fine_history; ///< The same history of u'; zero unless it is dynamic.
  };

  /// The integrand of a weak form, as the factor of each test function. Its value is
  ///   v . integrand.v + grad v : integrand.grad_v + q integrand.q + grad q . integrand.grad_q.
  template <int dim, typename Number>
  struct Integrand
  {
    Tensor<1, dim, Number> v;
    Tensor<2, dim, Number> grad_v;
    Number q = 0.;
    Tensor<1, dim, Number> grad_q;
  };
} // namespace vms
