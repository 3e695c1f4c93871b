// The textbook assembly of a scalar. It restates scalar_form.h on purpose, and the tests hold the
// two together.

#include <vms/assembly/cell_terms.h>
#include <vms/assembly/scalar_terms.h>
#include <vms/space/space.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>

namespace vms
{
  namespace
  {
    template <int dim>
    class TextbookScalarTerms : public ScalarTerms<dim>
    {
    public:
      TextbookScalarTerms(const Space<dim> &space, const PointValues<dim> &carrier)
        : space(space)
        , carrier(carrier)
        , fe(space.degree)
        , n(fe.n_dofs_per_cell())
        , fe_values(*space.mapping, fe, dealii::QGauss<dim>(space.degree + 1),
                    dealii::update_values | dealii::update_gradients | dealii::update_hessians |
                      dealii::update_inverse_jacobians | dealii::update_JxW_values)
      {
      }

      void begin_step(const ScalarStepData &data) override
      {
        step = &data;
        kappa_front.assign(carrier.size(), 0);
      }

      void capture_fronts(const Vector &T, const double share) override
      {
        for_each_point(T,
                       [&](const ScalarPoint<dim> &at)
                       {
                         const double wanted =
                           front_diffusivity(step->scheme, metric_at(at.point % n), at.transport.c,
                                             at.x, at.g, step->negligible_change);
                         kappa_front[at.point] += share * (wanted - kappa_front[at.point]);
                       });
      }

      void add_residual(const Vector &T, Vector &r, const bool with_sources) const override
      {
        std::vector<double> local(n);
        for_each_point(T,
                       [&](const ScalarPoint<dim> &at)
                       {
                         for (unsigned int i = 0; i < n; ++i)
                           local[i] = form(shape(i, at.point % n), at.x, at.transport,
                                           with_sources ? at.g : 0) *
                                      at.JxW;
                         space.nodes.scatter_add(at.cell, local.data(), 1, r.data());
                       });
      }

      void for_each_matrix(
        const std::function<void(unsigned int, std::vector<double> &)> &visit) const override
      {
        std::vector<double> matrix;
        for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
        {
          fe_values.reinit(space.cells[cell]);
          matrix.assign(std::size_t(n) * n, 0);
          for (unsigned int q = 0; q < n; ++q)
          {
            const Transport<dim, double> transport = transport_at(std::size_t(cell) * n + q);
            for (unsigned int i = 0; i < n; ++i)
              for (unsigned int j = 0; j < n; ++j)
                matrix[i * n + j] +=
                  form(shape(i, q), shape(j, q), transport, 0) * fe_values.JxW(q);
          }
          visit(cell, matrix);
        }
      }

      void for_each_point(const Vector &T,
                          const std::function<void(const ScalarPoint<dim> &)> &visit) const override
      {
        std::vector<double> values(n), history(n);
        for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
        {
          fe_values.reinit(space.cells[cell]);
          space.nodes.gather(cell, T.data(), 1, values.data());
          space.nodes.gather(cell, step->history.data(), 1, history.data());
          for (unsigned int q = 0; q < n; ++q)
          {
            const std::size_t point = std::size_t(cell) * n + q;
            ScalarPoint<dim> at{
              cell, point, {}, transport_at(point), step->source_at(point), fe_values.JxW(q)};
            for (unsigned int i = 0; i < n; ++i)
            {
              const ScalarFields<dim, double> phi = shape(i, q);
              at.x.T += values[i] * phi.T;
              at.x.grad_T += values[i] * phi.grad_T;
              at.x.laplace_T += values[i] * phi.laplace_T;
              at.g += history[i] * phi.T;
            }
            visit(at);
          }
        }
      }

    private:
      double form(const ScalarFields<dim, double> &test, const ScalarFields<dim, double> &trial,
                  const Transport<dim, double> &transport, const double g) const
      {
        const auto &[w, grad_w, laplace_w] = test;
        const auto &[T, grad_T, laplace_T] = trial;
        const auto &[c, tau, extra_kappa] = transport;
        const double sigma = step->scheme.sigma, kappa = step->scheme.nu;

        const double T_fine = -tau * (sigma * T + c * grad_T - kappa * laplace_T - g);
        return w * (sigma * T + c * grad_T - g)            // change and convection
               + (kappa + extra_kappa) * (grad_w * grad_T) // diffusion
               - (c * grad_w) * T_fine;                    // fine scales
      }

      ScalarFields<dim, double> shape(const unsigned int node, const unsigned int q) const
      {
        const unsigned int i = space.fe_index[node];
        return {fe_values.shape_value(i, q), fe_values.shape_grad(i, q),
                trace(fe_values.shape_hessian(i, q))};
      }

      Metric<dim, double> metric_at(const unsigned int q) const
      {
        return metric(step->scheme, Tensor<2, dim>(fe_values.inverse_jacobian(q)));
      }

      Transport<dim, double> transport_at(const std::size_t point) const
      {
        return {carrier[point], scalar_tau(step->scheme, metric_at(point % n), carrier[point]),
                kappa_front[point]};
      }

      const Space<dim> &space;
      const PointValues<dim> &carrier;
      const dealii::FE_Q<dim> fe;
      const unsigned int n; ///< Of a cell's nodes, and of its Gauss points.
      mutable dealii::FEValues<dim> fe_values;
      const ScalarStepData *step = nullptr;
      std::vector<double> kappa_front;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<ScalarTerms<dim>> make_textbook_scalar_terms(const Space<dim> &space,
                                                               const PointValues<dim> &carrier)
  {
    return std::make_unique<TextbookScalarTerms<dim>>(space, carrier);
  }

  template std::unique_ptr<ScalarTerms<2>> make_textbook_scalar_terms(const Space<2> &,
                                                                      const PointValues<2> &);
  template std::unique_ptr<ScalarTerms<3>> make_textbook_scalar_terms(const Space<3> &,
                                                                      const PointValues<3> &);
} // namespace vms
