#include <vms/assembly/batched_cells.h>
#include <vms/assembly/scalar_terms.h>

namespace vms
{
  namespace
  {
    /// Lanes that can be set one by one without leaving their register.
    using Numbers = double __attribute__((vector_size(sizeof(LanesOf<double>))));

    /// scalar_integrand() on the flow's SIMD batches, with no matrix.
    template <int dim, unsigned int degree>
    class FastScalarTerms : public ScalarTerms<dim>
    {
      using Cells = BatchedCells<dim, degree, double>;
      using Lanes = typename Cells::Lanes;
      using Evaluation = typename Cells::Evaluation;
      using Factorised = typename Evaluation::Factorised;
      using Values = typename Evaluation::Scalar;
      static constexpr unsigned int n_points = Cells::n_points;

    public:
      FastScalarTerms(const Cells &cells, const Aligned<Tensor<1, dim, Lanes>> &carrier)
        : cells(cells)
        , carrier(carrier)
      {
      }

      void begin_step(const ScalarStepData &data) override
      {
        step = &data;
        tau.resize(carrier.size());
        kappa_front.clear();
        for (std::size_t b = 0; b < cells.batches.size(); ++b)
          cells.maps.with(b,
                          [&](const auto &map)
                          {
                            const Scheme scheme = step->scheme;
                            for (unsigned int q = 0; q < n_points; ++q)
                              tau[b * n_points + q] =
                                scalar_tau(scheme, metric(scheme, map.at(q).inverse_jacobian()),
                                           carrier[b * n_points + q]);
                          });
      }

      void capture_fronts(const Vector &T, const double share) override
      {
        kappa_front.resize(tau.size(), Lanes(0.));
        for (std::size_t b = 0; b < cells.batches.size(); ++b)
        {
          const auto states = states_of(b, T);
          for (unsigned int q = 0; q < n_points; ++q)
          {
            const State &at = states[q];
            Lanes &kappa = kappa_front[b * n_points + q];
            kappa += share * (front_diffusivity(step->scheme, at.shape, at.transport.c, at.x, at.g,
                                                step->negligible_change) -
                              kappa);
          }
        }
      }

      void add_residual(const Vector &T, Vector &r, const bool with_sources) const override
      {
        Values values, g;
        g.fill(Lanes(0.));
        for (unsigned int b = 0; b < cells.batches.size(); ++b)
        {
          gather(b, T, values);
          if (with_sources)
            find_sources(b, g);
          integrate(b, values, g);
          scatter_add(b, values, r);
        }
      }

      void for_each_matrix(
        const std::function<void(unsigned int, std::vector<double> &)> &visit) const override
      {
        Values no_sources;
        no_sources.fill(Lanes(0.));
        Aligned<Values> columns;
        std::vector<double> matrix;
        for (unsigned int b = 0; b < cells.batches.size(); ++b)
        {
          columns.assign(n_points, no_sources);
          for (unsigned int j = 0; j < n_points; ++j)
          {
            columns[j][j] = 1.;
            integrate(b, columns[j], no_sources);
          }
          for (unsigned int lane = 0; lane < cells.batches[b].n_cells; ++lane)
          {
            matrix.resize(n_points * n_points);
            for (unsigned int k = 0; k < matrix.size(); ++k)
              matrix[k] = lane_of(columns[k % n_points][k / n_points], lane);
            visit(cells.batches[b].cell(lane), matrix);
          }
        }
      }

      void for_each_point(const Vector &T,
                          const std::function<void(const ScalarPoint<dim> &)> &visit) const override
      {
        ScalarPoint<dim> point{};
        for (unsigned int b = 0; b < cells.batches.size(); ++b)
        {
          const auto states = states_of(b, T);
          for (unsigned int lane = 0; lane < cells.batches[b].n_cells; ++lane)
            for (unsigned int q = 0; q < n_points; ++q)
            {
              point.cell = cells.batches[b].cell(lane);
              point.point = std::size_t(point.cell) * n_points + q;
              copy_lane(states[q].x, lane, point.x);
              copy_lane(states[q].transport, lane, point.transport);
              point.g = lane_of(states[q].g, lane);
              point.JxW = lane_of(states[q].JxW, lane);
              visit(point);
            }
        }
      }

    private:
      /// A ScalarPoint, for all cells of a batch.
      struct State
      {
        ScalarFields<dim, Lanes> x;
        Transport<dim, Lanes> transport;
        Metric<dim, Lanes> shape;
        Lanes g, JxW;
      };

      template <typename Map>
      static ScalarFields<dim, Lanes> fields(const Map &map, const unsigned int q,
                                             const Values &values,
                                             const std::array<Values, dim> &slopes)
      {
        Tensor<1, dim, Lanes> on_reference;
        for (unsigned int d = 0; d < dim; ++d)
          on_reference[d] = slopes[d][q];
        return {values[q], on_reference * map.at(q).inverse_jacobian(),
                Evaluation::laplacian(map, q, slopes)};
      }

      Transport<dim, Lanes> transport_at(const std::size_t point) const
      {
        prefetch(carrier.data() + point + 2 * n_points);
        prefetch(tau.data() + point + 2 * n_points);
        return {carrier[point], tau[point], kappa_front.empty() ? Lanes(0.) : kappa_front[point]};
      }

      /// From nodal values to the integrals against the nodal test functions, in place.
      void integrate(const std::size_t b, Values &values, const Values &g) const
      {
        cells.maps.with(b,
                        [&](const auto &map)
                        {
                          const Scheme scheme = step->scheme;
                          std::array<Values, dim> slopes, fluxes;
                          Factorised::evaluate(values, slopes);
                          for (unsigned int q = 0; q < n_points; ++q)
                          {
                            map.prefetch_at(q + n_points);
                            const auto integrand =
                              scalar_integrand(scheme, transport_at(b * n_points + q),
                                               fields(map, q, values, slopes), g[q]);
                            const Lanes JxW = Evaluation::JxW(map, q);
                            const auto on_reference =
                              map.at(q).inverse_jacobian() * (JxW * integrand.grad_w);
                            values[q] = JxW * integrand.w;
                            for (unsigned int d = 0; d < dim; ++d)
                              fluxes[d][q] = on_reference[d];
                          }
                          Factorised::integrate(values, fluxes);
                        });
      }

      Aligned<State> states_of(const std::size_t b, const Vector &T) const
      {
        Aligned<State> states(n_points);
        Values values, g;
        gather(b, T, values);
        find_sources(b, g);
        cells.maps.with(b,
                        [&](const auto &map)
                        {
                          std::array<Values, dim> slopes;
                          Factorised::evaluate(values, slopes);
                          for (unsigned int q = 0; q < n_points; ++q)
                            states[q] = {fields(map, q, values, slopes),
                                         transport_at(b * n_points + q),
                                         metric(step->scheme, map.at(q).inverse_jacobian()), g[q],
                                         Evaluation::JxW(map, q)};
                        });
        return states;
      }

      [[gnu::flatten]] void find_sources(const unsigned int b, Values &g) const
      {
        gather(b, step->history, g);
        Factorised::to_points(g);
        for (unsigned int q = 0; q < n_points; ++q)
        {
          g[q] += step->uniform_source;
          for (unsigned int lane = 0; lane < Lanes::size && !step->source.empty(); ++lane)
            lane_of(g[q], lane) +=
              step->source[std::size_t(cells.batches[b].cell(lane)) * n_points + q];
        }
      }

      void gather(const unsigned int b, const Vector &T, Values &values) const
      {
        const auto &batch = cells.batches[b];
        const unsigned int *nodes = cells.nodes.nodes_of(batch.first_cell);
        if (batch.is_plain)
          for (unsigned int i = 0; i < n_points; ++i)
          {

            Numbers numbers{};
            for (unsigned int lane = 0; lane < Lanes::size; ++lane)
              numbers[lane] = T[nodes[lane * n_points + i]];
            values[i] = Lanes::load_unaligned(reinterpret_cast<const double *>(&numbers));
          }
        else
          for (unsigned int lane = 0; lane < Lanes::size; ++lane)
          {
            std::array<double, n_points> local{};
            cells.nodes.gather(batch.cell(lane), T.data(), 1, local.data());
            for (unsigned int i = 0; i < n_points; ++i)
              lane_of(values[i], lane) = local[i];
          }
      }

      void scatter_add(const unsigned int b, const Values &values, Vector &r) const
      {
        const auto &batch = cells.batches[b];
        const unsigned int *nodes = cells.nodes.nodes_of(batch.first_cell);
        if (batch.is_plain)
          for (unsigned int i = 0; i < n_points; ++i)
            for (unsigned int lane = 0; lane < Lanes::size; ++lane)
              r[nodes[lane * n_points + i]] += lane_of(values[i], lane);
        else
          for (unsigned int lane = 0; lane < batch.n_cells; ++lane)
          {
            std::array<double, n_points> local{};
            for (unsigned int i = 0; i < n_points; ++i)
              local[i] = lane_of(values[i], lane);
            cells.nodes.scatter_add(batch.cell(lane), local.data(), 1, r.data());
          }
      }

      const Cells &cells;
      const Aligned<Tensor<1, dim, Lanes>> &carrier;
      const ScalarStepData *step = nullptr;
      Aligned<Lanes> tau, kappa_front;
    };
  } // namespace

  template <int dim, unsigned int degree>
  std::unique_ptr<ScalarTerms<dim>>
  make_fast_scalar_terms(const BatchedCells<dim, degree, double> &cells,
                         const Aligned<Tensor<1, dim, LanesOf<double>>> &carrier)
  {
    return std::make_unique<FastScalarTerms<dim, degree>>(cells, carrier);
  }

  template std::unique_ptr<ScalarTerms<2>>
  make_fast_scalar_terms(const BatchedCells<2, 1, double> &,
                         const Aligned<Tensor<1, 2, LanesOf<double>>> &);
  template std::unique_ptr<ScalarTerms<2>>
  make_fast_scalar_terms(const BatchedCells<2, 2, double> &,
                         const Aligned<Tensor<1, 2, LanesOf<double>>> &);
  template std::unique_ptr<ScalarTerms<2>>
  make_fast_scalar_terms(const BatchedCells<2, 3, double> &,
                         const Aligned<Tensor<1, 2, LanesOf<double>>> &);
  template std::unique_ptr<ScalarTerms<2>>
  make_fast_scalar_terms(const BatchedCells<2, 4, double> &,
                         const Aligned<Tensor<1, 2, LanesOf<double>>> &);
  template std::unique_ptr<ScalarTerms<3>>
  make_fast_scalar_terms(const BatchedCells<3, 1, double> &,
                         const Aligned<Tensor<1, 3, LanesOf<double>>> &);
  template std::unique_ptr<ScalarTerms<3>>
  make_fast_scalar_terms(const BatchedCells<3, 2, double> &,
                         const Aligned<Tensor<1, 3, LanesOf<double>>> &);
  template std::unique_ptr<ScalarTerms<3>>
  make_fast_scalar_terms(const BatchedCells<3, 3, double> &,
                         const Aligned<Tensor<1, 3, LanesOf<double>>> &);
  template std::unique_ptr<ScalarTerms<3>>
  make_fast_scalar_terms(const BatchedCells<3, 4, double> &,
                         const Aligned<Tensor<1, 3, LanesOf<double>>> &);
} // namespace vms
