#pragma once

#include <vms/assembly/batch_maps.h>
#include <vms/assembly/cell_terms.h>
#include <vms/weak_form/dual.h>

namespace vms
{
  /// The fast assembly: vms_integrand() on SIMD batches of cells, with no matrix. The residual, the
  /// operator, Newton's Jacobian and the preconditioner's cell matrices all come from that
  /// function.
  template <int dim, unsigned int degree>
  class FastTerms : public MatrixFreeTerms<dim>
  {
    using Evaluation = BatchEvaluation<dim, degree>;
    static constexpr unsigned int n_points = Evaluation::n_points;
    using Cells = Batch<Layout<dim>::n_components, n_points>;
    using Part = typename MatrixFreeTerms<dim>::Part;

  public:
    FastTerms(const NodeMap &nodes, const dealii::Point<dim> *points)
      : nodes(nodes)
    {
      std::vector<unsigned int> inner;
      for (unsigned int first = 0; first < nodes.n_cells(); first += Lanes::size)
      {
        const unsigned int b = batches.size();
        (batches.emplace_back(nodes, first).touches_ghosts ? parts[Part::at_ghosts] : inner)
          .push_back(b);
        maps.add(batches[b], points);
      }
      const auto middle = inner.begin() + std::ptrdiff_t(inner.size() / 2);
      parts[Part::inner_first].assign(inner.begin(), middle);
      parts[Part::inner_second].assign(middle, inner.end());
      maps.finish();
    }

    void begin_step(const StepData<dim> &data) override
    {
      step = &data;
      scheme = data.scheme;
      g.resize(batches.size() * n_points);
      for (unsigned int b = 0; b < batches.size(); ++b)
        store_sources(b);
      if (data.advection != nullptr)
        freeze(*data.advection);
    }

    void add_residual(const Vector &x, Vector &r) const override
    {
      for (unsigned int b = 0; b < batches.size(); ++b)
      {
        Evaluation in, out;
        batches[b].gather(nodes, x, in.values);
        maps.with(b,
                  [&](const auto &map)
                  {
                    integrate(map, in, out,
                              [&](const unsigned int q, const Fields<dim, Lanes> &fields)
                              {
                                prefetch(g.data() + (b + 1) * n_points + q);
                                if (step->advection != nullptr)
                                  prefetch(frozen.data() + (b + 1) * n_points + q);
                                return vms_integrand(scheme, advection_at(b, map, q, fields),
                                                     fields, sources_at(b, q), a_fine_at(b, q));
                              });
                  });
        batches[b].scatter_add(nodes, out.values, r);
      }
    }

    void linearise(const Vector &x, const Linearisation how, const double pseudo_rate) override
    {
      scheme.pseudo_rate = pseudo_rate;
      newton_point = step->advection == nullptr && how == Linearisation::newton ? &x : nullptr;
      if (step->advection == nullptr && how == Linearisation::picard)
        freeze(x);
    }

    void vmult_add(const Part part, Vector &dst, const Vector &src) const override
    {
      Evaluation base, in, out;
      for (const unsigned int b : parts[part])
      {
        if (newton_point != nullptr)
          evaluate(b, *newton_point, base);
        batches[b].gather(nodes, src, in.values);
        if (b + 1 < batches.size())
          batches[b + 1].prefetch_nodes(nodes, src, dst);
        apply_matrix(b, base, in, out);
        batches[b].scatter_add(nodes, out.values, dst);
      }
    }

    void for_each_matrix(
      const std::function<void(unsigned int, std::vector<double> &)> &visit) const override
    {
      constexpr std::size_t width = Layout<dim>::n_components, n = width * n_points;
      Evaluation base, in, out;
      Aligned<Lanes> matrices(n * n);
      std::vector<double> matrix;
      for (unsigned int b = 0; b < batches.size(); ++b)
      {
        if (newton_point != nullptr)
          evaluate(b, *newton_point, base);
        for (std::size_t column = 0; column < n; ++column)
        {
          for (auto &component : in.values)
            component.fill(Lanes(0.));
          in.values[column % width][column / width] = 1.;
          apply_matrix(b, base, in, out);
          for (std::size_t row = 0; row < n; ++row)
            matrices[row * n + column] = out.values[row % width][row / width];
        }
        for (unsigned int lane = 0; lane < batches[b].n_cells; ++lane)
        {
          matrix.resize(n * n);
          for (std::size_t k = 0; k < n * n; ++k)
            matrix[k] = lane_of(matrices[k], lane);
          visit(batches[b].cell(lane), matrix);
        }
      }
    }

    void for_each_point(const Vector &x,
                        const std::function<void(const PointState<dim> &)> &visit) const override
    {
      Evaluation in;
      Aligned<State> states(n_points);
      for (unsigned int b = 0; b < batches.size(); ++b)
      {
        visit_states(b, x, in,
                     [&](const unsigned int q, const State &state) { states[q] = state; });
        PointState<dim> point{};
        for (unsigned int lane = 0; lane < batches[b].n_cells; ++lane)
          for (unsigned int q = 0; q < n_points; ++q)
          {
            point.cell = batches[b].cell(lane);
            point.point = std::size_t(point.cell) * n_points + q;
            copy_lane(states[q].x, lane, point.x);
            copy_lane(states[q].advection, lane, point.advection);
            copy_lane(states[q].sources, lane, point.sources);
            point.JxW = lane_of(states[q].JxW, lane);
            visit(point);
          }
      }
    }

    void fine_velocities(const Vector &x, Tensor<1, dim> *result) const override
    {
      Evaluation in;
      std::array<Tensor<1, dim, Lanes>, n_points> u_fine;
      for (unsigned int b = 0; b < batches.size(); ++b)
      {
        visit_states(b, x, in,
                     [&](const unsigned int q, const State &at)
                     { u_fine[q] = fine_velocity(scheme, at.advection, at.x, at.sources); });
        for (unsigned int lane = 0; lane < batches[b].n_cells; ++lane)
          for (unsigned int q = 0; q < n_points; ++q)
            copy_lane(u_fine[q], lane, *result++);
      }
    }

    Measures<double> measure(const Vector &x) const override
    {
      Measures<Lanes> sums;
      Evaluation in;
      for (unsigned int b = 0; b < batches.size(); ++b)
      {
        evaluate(b, x, in, dim);
        maps.with(b,
                  [&](const auto &map)
                  {
                    for (unsigned int q = 0; q < n_points; ++q)
                      sums.add(in.fields(map, q), metric(scheme, map.at(q).inverse_jacobian()),
                               in.JxW(map, q));
                  });
      }
      Measures<double> total{xsimd::hadd(sums.kinetic_energy),
                             xsimd::hadd(sums.divergence_squared)};
      for (unsigned int lane = 0; lane < Lanes::size; ++lane)
        total.crossing_rate_squared =
          std::max(total.crossing_rate_squared, lane_of(sums.crossing_rate_squared, lane));
      return total;
    }

  private:
    /// A PointState, for all cells of a batch.
    struct State
    {
      Fields<dim, Lanes> x;
      Advection<dim, Lanes> advection;
      Sources<dim, Lanes> sources;
      Lanes JxW;
    };

    /// Calls visit(q, state) for the points of batch @p b. @p in is scratch space.
    template <typename Visitor>
    void visit_states(const unsigned int b, const Vector &x, Evaluation &in,
                      const Visitor &visit) const
    {
      evaluate(b, x, in);
      maps.with(b,
                [&](const auto &map)
                {
                  for (unsigned int q = 0; q < n_points; ++q)
                  {
                    const auto fields = in.fields(map, q);
                    visit(q, State{fields, advection_at(b, map, q, fields), sources_at(b, q),
                                   in.JxW(map, q)});
                  }
                });
    }

    /// Both structures are nothing but numbers, in the same order.
    template <typename OfLanes, typename OfDoubles>
    static void copy_lane(const OfLanes &from, const unsigned int lane, OfDoubles &to)
    {
      static_assert(sizeof(from) == Lanes::size * sizeof(to));
      for (std::size_t k = 0; k < sizeof(to) / sizeof(double); ++k)
        reinterpret_cast<double *>(&to)[k] =
          lane_of(reinterpret_cast<const Lanes *>(&from)[k], lane);
    }

    [[gnu::flatten, gnu::noinline]] void
    evaluate(const unsigned int b, const Vector &x, Evaluation &result,
             const unsigned int n_components = Layout<dim>::n_components) const
    {
      batches[b].gather(nodes, x, result.values);
      result.evaluate(n_components);
    }

    /// From nodal values in @p in to the integrals of form(q, fields) in @p out.
    template <typename Map, typename Form>
    static void integrate(const Map &map, Evaluation &__restrict in, Evaluation &__restrict out,
                          const Form &form)
    {
      in.evaluate();
      for (unsigned int q = 0; q < n_points; ++q)
      {
        map.prefetch_at(q + n_points);
        out.submit(map, q, form(q, in.fields(map, q)));
      }
      out.integrate();
    }

    void apply_matrix(const unsigned int b, const Evaluation &base, Evaluation &in,
                      Evaluation &out) const
    {
      const auto apply = [&](const auto &form)
      {
        maps.with(b,
                  [&](const auto &map)
                  {
                    // A copy, which the compiler can keep in registers across the stores.
                    const Scheme constants = scheme;
                    integrate(map, in, out,
                              [&](const unsigned int q, const Fields<dim, Lanes> &direction)
                              {
                                auto integrand = form(constants, map, q, direction);
                                integrand.v += constants.pseudo_rate * direction.u;
                                return integrand;
                              });
                  });
      };

      // At fixed a the form is linear, so without sources it is its own derivative.
      if (newton_point == nullptr)
        apply(
          [&](const Scheme &constants, const auto &, const unsigned int q,
              const Fields<dim, Lanes> &direction)
          {
            prefetch(frozen.data() + (b + 1) * n_points + q);
            return vms_integrand(picard_scheme(constants), frozen[b * n_points + q], direction, {},
                                 a_fine_at(b, q));
          });
      else
        apply(
          [&](const Scheme &constants, const auto &map, const unsigned int q,
              const Fields<dim, Lanes> &direction)
          {
            const auto x = dual(base.fields(map, q), direction);
            const auto [G, gamma] = metric(constants, map.at(q).inverse_jacobian());
            const auto sources = sources_at(b, q);
            return slope(vms_integrand(
              constants, make_advection(constants, {dual(G), dual(gamma, Lanes(0.))}, x), x,
              {dual(sources.g), dual(sources.fine_history)}));
          });
    }

    template <typename Map>
    Advection<dim, Lanes> advection_at(const unsigned int b, const Map &map, const unsigned int q,
                                       const Fields<dim, Lanes> &x) const
    {
      return step->advection != nullptr ?
               frozen[b * n_points + q] :
               make_advection(scheme, metric(scheme, map.at(q).inverse_jacobian()), x);
    }

    Sources<dim, Lanes> sources_at(const unsigned int b, const unsigned int q) const
    {
      return {g[b * n_points + q], scheme.dynamic_fine_scales ? fine_history[b * n_points + q] :
                                                                Tensor<1, dim, Lanes>()};
    }

    Tensor<1, dim, Lanes> a_fine_at(const unsigned int b, const unsigned int q) const
    {
      if (a_fine.empty())
        return {};
      prefetch(a_fine.data() + (b + 1) * n_points + q);
      return a_fine[b * n_points + q];
    }

    /// Stores a and tau for the many products of a linear solve.
    void freeze(const Vector &a)
    {
      frozen.resize(batches.size() * n_points);
      Evaluation flow;
      for (unsigned int b = 0; b < batches.size(); ++b)
      {
        evaluate(b, a, flow, dim);
        maps.with(b,
                  [&](const auto &map)
                  {
                    const Scheme constants = scheme;
                    for (unsigned int q = 0; q < n_points; ++q)
                      frozen[b * n_points + q] =
                        make_advection(constants, metric(constants, map.at(q).inverse_jacobian()),
                                       flow.fields(map, q));
                  });
        for (unsigned int lane = 0; lane < Lanes::size && !step->given_tau.empty(); ++lane)
          for (unsigned int q = 0; q < n_points; ++q)
          {
            const auto &tau = step->given_tau[std::size_t(batches[b].cell(lane)) * n_points + q];
            lane_of(frozen[b * n_points + q].tau_m, lane) = tau[0];
            lane_of(frozen[b * n_points + q].tau_c, lane) = tau[1];
          }
      }
    }

    [[gnu::flatten]] void store_sources(const unsigned int b)
    {
      Evaluation history;
      batches[b].gather(nodes, *step->history, history.values);
      for (unsigned int d = 0; d < dim; ++d)
        Evaluation::Factorised::to_points(history.values[d]);
      for (unsigned int q = 0; q < n_points; ++q)
        g[b * n_points + q] =
          history.velocity(q) + step->uniform_force + in_lanes(step->force, b, q);

      fine_history.resize(step->fine_history.empty() ? 0 : g.size());
      for (unsigned int q = 0; q < n_points && !fine_history.empty(); ++q)
        fine_history[b * n_points + q] = in_lanes(step->fine_history, b, q);

      a_fine.resize(step->a_fine.empty() ? 0 : g.size());
      for (unsigned int q = 0; q < n_points && !a_fine.empty(); ++q)
        a_fine[b * n_points + q] = in_lanes(step->a_fine, b, q);
    }

    Tensor<1, dim, Lanes> in_lanes(const PointValues<dim> &values, const unsigned int b,
                                   const unsigned int q) const
    {
      Tensor<1, dim, Lanes> result;
      for (unsigned int lane = 0; lane < Lanes::size && !values.empty(); ++lane)
        for (unsigned int d = 0; d < dim; ++d)
          lane_of(result[d], lane) = values[std::size_t(batches[b].cell(lane)) * n_points + q][d];
      return result;
    }

    const NodeMap &nodes;
    std::vector<Cells> batches;
    std::array<std::vector<unsigned int>, 3> parts;
    BatchMaps<dim, degree> maps;

    const StepData<dim> *step = nullptr;
    Scheme scheme;
    const Vector *newton_point = nullptr;
    Aligned<Tensor<1, dim, Lanes>> g, fine_history, a_fine;
    Aligned<Advection<dim, Lanes>> frozen;
  };

  template <int dim>
  std::unique_ptr<MatrixFreeTerms<dim>> make_fast_terms(const NodeMap &nodes,
                                                        const dealii::Point<dim> *points)
  {
    switch (nodes.degree())
    {
      case 1:
        return std::make_unique<FastTerms<dim, 1>>(nodes, points);
      case 2:
        return std::make_unique<FastTerms<dim, 2>>(nodes, points);
      case 3:
        return std::make_unique<FastTerms<dim, 3>>(nodes, points);
      default:
        return std::make_unique<FastTerms<dim, highest_fast_degree>>(nodes, points);
    }
  }
} // namespace vms
