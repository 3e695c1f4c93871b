#include <vms/adaptivity/adaptation.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/numerics/error_estimator.h>

namespace vms
{
  namespace
  {
    /// Squared, times @p weight, and summed over the first components of a field with @p width
    /// values a node.
    template <int dim>
    void add_kelly(const Space<dim> &space, const Vector &x, const unsigned int width,
                   const double weight, std::vector<double> &squares)
    {
      const auto &handler = *space.dof_handler;
      dealii::IndexSet relevant;
      dealii::DoFTools::extract_locally_relevant_dofs(handler, relevant);
      std::vector<double> local(space.nodes.unknowns_per_cell());
      std::vector<dealii::types::global_dof_index> dofs(space.nodes.nodes_per_cell);

      for (unsigned int d = 0; d < std::min<unsigned int>(dim, width); ++d)
      {
        dealii::LinearAlgebra::distributed::Vector<double> component(handler.locally_owned_dofs(),
                                                                     relevant, space.mesh.comm);
        for (const auto &cell : handler.active_cell_iterators())
          if (cell->is_locally_owned())
          {
            cell->get_dof_indices(dofs);
            space.nodes.gather(space.index_of(cell), x.data(), width, local.data());
            for (unsigned int i = 0; i < dofs.size(); ++i)
              if (const auto dof = dofs[space.fe_index[i]]; component.in_local_range(dof))
                component[dof] = local[i * width + d];
          }
        component.update_ghost_values();

        dealii::Vector<float> estimates(space.mesh.triangulation.n_active_cells());
        dealii::KellyErrorEstimator<dim>::estimate(*space.mapping, handler,
                                                   dealii::QGauss<dim - 1>(space.degree + 1), {},
                                                   component, estimates);
        for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
          squares[cell] += weight * std::pow(estimates[space.cells[cell]->active_cell_index()], 2);
      }
    }
  } // namespace

  template <int dim>
  std::vector<double> error_indicators(const bool kelly, const Equations<dim> &equations,
                                       const Scalars<dim> &scalars, const Vector &x)
  {
    std::vector<double> indicators(equations.space.n_cells());
    if (kelly)
      add_kelly(equations.space, x, Layout<dim>::n_components, 1, indicators);
    else
      equations.cell_terms->for_each_point(
        x,
        [&](const PointState<dim> &at)
        {
          indicators[at.cell] +=
            fine_velocity(equations.step.scheme, at.advection, at.x, at.sources).norm_square() *
            at.JxW;
        });

    for (const Scalar<dim> &scalar : scalars)
    {
      const double speed = top_speed(equations.space, x), range = scalar.range();
      const double weight = range > 0 ? std::pow((speed > 0 ? speed : 1) / range, 2) : 0;
      if (kelly)
        add_kelly(equations.space, scalar.T, 1, weight, indicators);
      else
        scalar.equation.cell_terms->for_each_point(
          scalar.T,
          [&](const ScalarPoint<dim> &at)
          {
            const double T_fine = at.transport.tau * scalar_residual(scalar.equation.step.scheme,
                                                                     at.transport.c, at.x, at.g);
            indicators[at.cell] += weight * T_fine * T_fine * at.JxW;
          });
    }

    for (double &indicator : indicators)
      indicator = std::sqrt(indicator);
    return indicators;
  }

  template std::vector<double> error_indicators(bool, const Equations<2> &, const Scalars<2> &,
                                                const Vector &);
  template std::vector<double> error_indicators(bool, const Equations<3> &, const Scalars<3> &,
                                                const Vector &);
} // namespace vms
