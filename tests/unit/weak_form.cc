#include <vms/weak_form/law_of_the_wall.h>
#include <vms/weak_form/vms_form.h>

#include <deal.II/base/quadrature_lib.h>

#include <gtest/gtest.h>

namespace vms
{
  namespace
  {
    /// A polynomial field on the unit square, which vanishes on its boundary.
    Fields<2, double> bubble(const dealii::Point<2> &at, const double k)
    {
      const double x = at[0], y = at[1], b = x * (1 - x) * y * (1 - y);
      const Tensor<1, 2> grad_b({(1 - 2 * x) * y * (1 - y), x * (1 - x) * (1 - 2 * y)});
      const Tensor<1, 2> w({1 + k * x, k * y - 2 * x});
      Fields<2, double> field;
      field.u = b * w;
      field.grad_u = outer_product(w, grad_b) + b * Tensor<2, 2>({{k, 0.}, {-2., k}});
      return field;
    }

    /// The integral of integrand(advection, point), for an a that is far from solenoidal.
    template <typename Integrand>
    double integral(const Integrand &integrand)
    {
      const dealii::QGauss<2> gauss(6);
      double sum = 0;
      for (unsigned int q = 0; q < gauss.size(); ++q)
      {
        const auto &x = gauss.point(q);
        const Advection<2, double> advection{Tensor<1, 2>({x[0] * x[0] + x[1], 3 * x[0] * x[1]}),
                                             5 * x[0]};
        sum += integrand(advection, x) * gauss.weight(q);
      }
      return sum;
    }

    Scheme scheme_with(const double nu, const double sigma, const unsigned int degree = 1)
    {
      Scheme scheme;
      scheme.nu = nu;
      scheme.sigma = sigma;
      scheme.degree = degree;
      return scheme;
    }

    TEST(WeakForm, TheAdjointOfConvectionIsMinusItsMirrorForm)
    {
      for (const double s : {0., 0.5, 1.})
      {
        const double direct =
          integral([&](const auto &advection, const auto &x)
                   { return bubble(x, 3).u * convection(advection, s, bubble(x, -1)); });
        const double adjoint =
          integral([&](const auto &advection, const auto &x)
                   { return convection(advection, 1 - s, bubble(x, 3)) * bubble(x, -1).u; });
        EXPECT_GT(std::abs(direct), 1e-4);
        EXPECT_NEAR(direct, -adjoint, 1e-15);
      }
    }

    TEST(WeakForm, ConvectionDoesWorkUnlessItIsSkewSymmetric)
    {
      const double compression =
        integral([](const auto &advection, const auto &x)
                 { return advection.div_a * bubble(x, 2).u.norm_square(); });
      for (const double s : {0., 0.5, 1.})
        EXPECT_NEAR(integral([&](const auto &advection, const auto &x)
                             { return bubble(x, 2).u * convection(advection, s, bubble(x, 2)); }),
                    (s - 0.5) * compression, 1e-15);
    }

    TEST(WeakForm, TauOnAUniformMesh)
    {
      const double h = 0.1, nu = 0.02, sigma = 15;
      Fields<3, double> flow;
      flow.u = Tensor<1, 3>({1, -2, 2});
      for (const auto &[degree, C_I] : {std::pair{1, 36.}, {2, 60.}})
      {
        const Scheme scheme = scheme_with(nu, sigma, degree);
        const Tensor<2, 3> inverse_jacobian({{1 / h, 0., 0.}, {0., 1 / h, 0.}, {0., 0., 1 / h}});
        const auto advection = make_advection(scheme, metric(scheme, inverse_jacobian), flow);
        const double tau_m =
          1 / std::sqrt(4 * sigma * sigma + 4 * 9 / (h * h) + C_I * 48 * nu * nu / std::pow(h, 4));
        EXPECT_NEAR(advection.tau_m, tau_m, 1e-15);
        EXPECT_NEAR(advection.tau_c, h * h / (12 * tau_m), 1e-14);
      }
    }

    TEST(WeakForm, SpaldingsLawIsInvertedFromTheWallToTheLogarithmicLayer)
    {
      for (const double u_plus : {1e-4, 1., 8., 15., 30., 50.})
      {
        const auto [y_plus, slope] = spalding::distance_and_slope(u_plus);
        const auto found = spalding::u_plus_at_reynolds(dual(u_plus * y_plus, 1.));
        EXPECT_NEAR(found.value / u_plus, 1, 1e-12);
        EXPECT_NEAR(found.slope * (y_plus + u_plus * slope), 1, 1e-9);
      }
      EXPECT_NEAR(spalding::distance_and_slope(1.)[0], 1, 1e-3);
      EXPECT_NEAR(std::log(spalding::distance_and_slope(40.)[0]) / 0.4 + 5.5, 40, 1e-3);
    }

    TEST(WeakForm, OnlyThePapersGammaDependsOnTheVertexNumbering)
    {
      // Counting a skewed cell's vertices from the next corner swaps its axes and reverses one.
      const Tensor<2, 2> first({{2., -1.}, {0.5, 3.}}), second({{0.5, 3.}, {-2., 1.}});
      Scheme scheme;
      EXPECT_EQ(metric(scheme, first).G, metric(scheme, second).G);
      EXPECT_EQ(metric(scheme, first).gamma, metric(scheme, second).gamma);
      scheme.paper_gamma = true;
      EXPECT_GT(std::abs(metric(scheme, first).gamma - metric(scheme, second).gamma), 1);
    }
  } // namespace
} // namespace vms
