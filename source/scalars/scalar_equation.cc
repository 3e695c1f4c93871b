#include <vms/base/errors.h>
#include <vms/base/timer.h>
#include <vms/scalars/scalar_equation.h>

namespace vms
{
  template <int dim>
  ScalarEquation<dim>::ScalarEquation(const ScalarParameters &parameters,
                                      const Equations<dim> &flow)
    : parameters(parameters)
    , flow(flow)
    , boundaries(parameters, flow)
    , cell_terms(flow.cell_terms->make_scalar_terms())
    , node_map(flow.nodes())
  {
    node_map.n_components = 1;
    step.scheme = flow.step.scheme;
    step.scheme.nu = parameters.diffusivity;
    step.scheme.dynamic_fine_scales = false;
    step.scheme.coriolis_rate = 0;
    step.history = node_map.zero_vector();
  }

  template <int dim>
  void ScalarEquation<dim>::evaluate_data(const Vector &x, Vector &T)
  {
    if (sigma() > 0)
      boundaries.yield_to_outflow(x);
    boundaries.impose(T);
    boundaries.begin_step(x);

    const Space<dim> &space = flow.space;
    const Function &source = parameters.source;
    collectively(space.mesh.comm,
                 [&]
                 {
                   if (!source.depends_on_space())
                     step.uniform_source = source(Point<dim>(), flow.step.time)[0];
                   else if (step.source.empty() || source.depends_on_time())
                   {
                     step.source.clear();
                     for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
                       for (const auto &shapes : space.gauss_shapes)
                         step.source.push_back(
                           source(shapes.position(space.points_of(cell)), flow.step.time)[0]);
                   }
                 });
  }

  template <int dim>
  void ScalarEquation<dim>::begin_step(const Vector &x, Vector &T)
  {
    const TimedSection timed("scalars: coefficients");
    evaluate_data(x, T);
    cell_terms->begin_step(step);
  }

  template <int dim>
  void ScalarEquation<dim>::unconstrained_residual(const Vector &T, Vector &r,
                                                   const bool with_sources) const
  {
    const TimedSection timed("scalars: operator");
    r.assign(T.size(), 0);
    cell_terms->add_residual(T, r, with_sources);
    boundaries.add_residual(T, r, with_sources);
    node_map.halo.reduce(r.data(), 1);
  }

  template <int dim>
  void ScalarEquation<dim>::residual(const Vector &T, Vector &r) const
  {
    unconstrained_residual(T, r, true);
    constrain(r);
  }

  template <int dim>
  void ScalarEquation<dim>::vmult(Vector &dst, Vector &src) const
  {
    node_map.halo.update(src.data(), 1);
    unconstrained_residual(src, dst, false);
    constrain(dst);
  }

  template <int dim>
  void ScalarEquation<dim>::for_each_cell_matrix(
    const std::function<void(const CellMatrix &)> &visit) const
  {
    const TimedSection timed("matrix assembly");
    CellMatrix condensed;
    cell_terms->for_each_matrix(
      [&](const unsigned int cell, std::vector<double> &values)
      {
        boundaries.add_matrix(cell, values);
        condense_hanging_nodes(node_map, cell, values, condensed);

        // A given value keeps only its diagonal entry.
        const std::size_t n = condensed.nodes.size();
        for (std::size_t i = 0; i < n; ++i)
          if (boundaries.is_fixed(condensed.nodes[i]))
            for (std::size_t j = 0; j < n; ++j)
              condensed.values[j * n + i] = condensed.values[i * n + j] =
                i == j ? std::abs(condensed.values[i * n + i]) : 0;
        visit(condensed);
      });
  }

  template class ScalarEquation<2>;
  template class ScalarEquation<3>;
} // namespace vms
