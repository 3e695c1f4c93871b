#pragma once

#include <vms/assembly/sum_factorisation.h>

namespace vms
{
  /// The map of cells whose edges follow the axes: the same at all points, and diagonal.
  template <int dim, typename Lanes>
  struct BoxMap
  {
    const BoxMap &at(const unsigned int /*q*/) const { return *this; }
    void prefetch_at(const unsigned int /*q*/) const {}

    Tensor<2, dim, Lanes> inverse_jacobian() const
    {
      Tensor<2, dim, Lanes> result;
      for (unsigned int d = 0; d < dim; ++d)
        result[d][d] = inverse_size[d];
      return result;
    }

    Tensor<1, dim, Lanes> reference_laplacians() const { return {}; }

    Tensor<1, dim, Lanes> inverse_size;
    Lanes determinant;
  };

  /// The map of any other cells, at one point. The points of a batch follow each other in memory.
  template <int dim, typename Lanes>
  struct CurvedMap
  {
    const CurvedMap &at(const unsigned int q) const { return this[q]; }
    void prefetch_at(const unsigned int q) const { prefetch(this + q); }

    const Tensor<2, dim, Lanes> &inverse_jacobian() const { return inverse; }

    /// The Laplacians of the reference coordinates, through which first derivatives enter
    /// Laplacians.
    const Tensor<1, dim, Lanes> &reference_laplacians() const { return laplace_xi; }

    Tensor<2, dim, Lanes> inverse;
    Tensor<1, dim, Lanes> laplace_xi;
    Lanes determinant;
  };

  /// What FEValues is to one cell, for a batch. The zeros of a BoxMap are known to the compiler,
  /// which drops the terms that they multiply.
  template <int dim, unsigned int degree, typename Lanes>
  struct BatchEvaluation
  {
    using Factorised = SumFactorisation<dim, degree + 1, Lanes>;
    using Scalar = typename Factorised::Scalar;
    static constexpr unsigned int n_points = Factorised::n_points;

    /// Turns the nodal values into values and reference derivatives at the points.
    void evaluate(const unsigned int n_components = Layout<dim>::n_components)
    {
      for (unsigned int c = 0; c < n_components; ++c)
        Factorised::evaluate(values[c], slopes[c]);
    }

    /// Turns what was submitted into the integrals against the nodal test functions.
    void integrate()
    {
      for (unsigned int c = 0; c < Layout<dim>::n_components; ++c)
        Factorised::integrate(values[c], slopes[c]);
    }

    Tensor<1, dim, Lanes> velocity(const unsigned int q) const
    {
      Tensor<1, dim, Lanes> u;
      for (unsigned int c = 0; c < dim; ++c)
        u[c] = values[c][q];
      return u;
    }

    Tensor<1, dim, Lanes> reference_gradient(const unsigned int c, const unsigned int q) const
    {
      Tensor<1, dim, Lanes> gradient;
      for (unsigned int d = 0; d < dim; ++d)
        gradient[d] = slopes[c][d][q];
      return gradient;
    }

    template <typename Map>
    Fields<dim, Lanes> fields(const Map &map, const unsigned int q) const
    {
      const Tensor<2, dim, Lanes> inverse = map.at(q).inverse_jacobian();
      Fields<dim, Lanes> x;
      x.u = velocity(q);
      x.p = values[Layout<dim>::pressure_component][q];
      x.grad_p = reference_gradient(Layout<dim>::pressure_component, q) * inverse;
#pragma GCC unroll 3
      for (unsigned int c = 0; c < dim; ++c)
      {
        x.grad_u[c] = reference_gradient(c, q) * inverse;
        x.laplace_u[c] = laplacian(map, q, slopes[c]);
      }
      return x;
    }

    /// Of the field with these derivatives on the reference cell.
    template <typename Map>
    static Lanes laplacian(const Map &map, const unsigned int q,
                           const std::array<Scalar, dim> &slopes)
    {
      const Tensor<2, dim, Lanes> inverse = map.at(q).inverse_jacobian();
      Lanes sum(0.);
#pragma GCC unroll 3
      for (unsigned int a = 0; a < dim; ++a)
      {
        sum += slopes[a][q] * map.at(q).reference_laplacians()[a];

        // Linear elements have mixed second derivatives only.
#pragma GCC unroll 3
        for (unsigned int b = degree == 1 ? a + 1 : a; b < dim; ++b)
          sum +=
            (a == b ? 1. : 2.) * (inverse[a] * inverse[b]) * Factorised::slope_at(slopes[a], b, q);
      }
      return sum;
    }

    template <typename Map>
    static Lanes JxW(const Map &map, const unsigned int q)
    {
      return map.at(q).determinant * Factorised::weights[q];
    }

    template <typename Map>
    void submit(const Map &map, const unsigned int q, const Integrand<dim, Lanes> &integrand)
    {
      const Lanes weight = JxW(map, q);
      const Tensor<2, dim, Lanes> weighted_inverse = weight * map.at(q).inverse_jacobian();
#pragma GCC unroll 4
      for (unsigned int c = 0; c < Layout<dim>::n_components; ++c)
      {
        values[c][q] = weight * (c < dim ? integrand.v[c] : integrand.q);
        const auto on_reference =
          weighted_inverse * (c < dim ? integrand.grad_v[c] : integrand.grad_q);
        for (unsigned int d = 0; d < dim; ++d)
          slopes[c][d][q] = on_reference[d];
      }
    }

    std::array<Scalar, Layout<dim>::n_components> values;
    std::array<std::array<Scalar, dim>, Layout<dim>::n_components> slopes;
  };
} // namespace vms
