#pragma once

#include <vms/weak_form/fields.h>

namespace vms
{
  /// A number with its derivative in one direction. A formula evaluated on these gives Newton's
  /// Jacobian times a vector, exactly. Sacado's types do the same, but not on SIMD batches.
  template <typename Number>
  struct Dual
  {
    Dual(const double constant = 0)
      : value(constant)
      , slope(0.)
    {
    }

    Dual(const Number &value, const Number &slope)
      : value(value)
      , slope(slope)
    {
    }

    friend Dual operator+(const Dual &a, const Dual &b)
    {
      return {a.value + b.value, a.slope + b.slope};
    }
    friend Dual operator-(const Dual &a, const Dual &b)
    {
      return {a.value - b.value, a.slope - b.slope};
    }
    friend Dual operator-(const Dual &a) { return {-a.value, -a.slope}; }
    friend Dual operator*(const double a, const Dual &b) { return {a * b.value, a * b.slope}; }
    friend Dual operator*(const Dual &a, const double b) { return b * a; }

    friend Dual operator*(const Dual &a, const Dual &b)
    {
      return {a.value * b.value, a.value * b.slope + a.slope * b.value};
    }

    friend Dual operator/(const Dual &a, const Dual &b)
    {
      const Number inverse = 1. / b.value, quotient = a.value * inverse;
      return {quotient, (a.slope - quotient * b.slope) * inverse};
    }

    friend Dual sqrt(const Dual &a)
    {
      using std::sqrt;
      const Number root = sqrt(a.value);
      return {root, 0.5 * a.slope * (1. / root)};
    }

    friend Dual exp(const Dual &a)
    {
      using std::exp;
      const Number value = exp(a.value);
      return {value, value * a.slope};
    }

    friend bool operator<(const Dual &a, const double b) { return a.value < b; }

    Dual &operator+=(const Dual &b) { return *this = *this + b; }
    Dual &operator-=(const Dual &b) { return *this = *this - b; }
    Dual &operator*=(const Dual &b) { return *this = *this * b; }

    Number value, slope;
  };

  inline double value_of(const double number)
  {
    return number;
  }

  inline double value_of(const Dual<double> &number)
  {
    return number.value;
  }

  template <typename Number>
  Dual<Number> dual(const Number &value, const Number &slope)
  {
    return {value, slope};
  }

  template <int rank, int dim, typename Number>
  Tensor<rank, dim, Dual<Number>> dual(const Tensor<rank, dim, Number> &value,
                                       const Tensor<rank, dim, Number> &slope = {})
  {
    Tensor<rank, dim, Dual<Number>> result;
    for (unsigned int i = 0; i < dim; ++i)
      result[i] = dual(value[i], slope[i]);
    return result;
  }

  template <int dim, typename Number>
  Fields<dim, Dual<Number>> dual(const Fields<dim, Number> &at, const Fields<dim, Number> &along)
  {
    return {dual(at.u, along.u), dual(at.grad_u, along.grad_u), dual(at.laplace_u, along.laplace_u),
            dual(at.p, along.p), dual(at.grad_p, along.grad_p)};
  }

  template <int dim, typename Number>
  Integrand<dim, Number> slope(const Integrand<dim, Dual<Number>> &integrand)
  {
    Integrand<dim, Number> result;
    result.q = integrand.q.slope;
    for (unsigned int i = 0; i < dim; ++i)
    {
      result.v[i] = integrand.v[i].slope;
      result.grad_q[i] = integrand.grad_q[i].slope;
      for (unsigned int j = 0; j < dim; ++j)
        result.grad_v[i][j] = integrand.grad_v[i][j].slope;
    }
    return result;
  }
} // namespace vms

template <typename Number>
struct dealii::EnableIfScalar<vms::Dual<Number>>
{
  using type = vms::Dual<Number>;
};
