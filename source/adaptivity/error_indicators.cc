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
    /// Squared, and summed over the velocity's components.
    template <int dim>
    void add_kelly(const Space<dim> &space, const Vector &x, std::vector<double> &squares)
    {
      const auto &handler = *space.dof_handler;
      dealii::IndexSet relevant;
      dealii::DoFTools::extract_locally_relevant_dofs(handler, relevant);
      std::vector<double> local(space.nodes.unknowns_per_cell());
      std::vector<dealii::types::global_dof_index> dofs(space.nodes.nodes_per_cell);

      for (unsigned int d = 0; d < dim; ++d)
      {
        dealii::LinearAlgebra::distributed::Vector<double> component(handler.locally_owned_dofs(),
                                                                     relevant, space.mesh.comm);
        for (const auto &cell : handler.active_cell_iterators())
          if (cell->is_locally_owned())
          {
            cell->get_dof_indices(dofs);
            space.nodes.gather(space.index_of(cell), x.data(), Layout<dim>::n_components,
                               local.data());
            for (unsigned int i = 0; i < dofs.size(); ++i)
              if (const auto dof = dofs[space.fe_index[i]]; component.in_local_range(dof))
                component[dof] = local[Layout<dim>::index(i, d)];
          }
        component.update_ghost_values();

        dealii::Vector<float> estimates(space.mesh.triangulation.n_active_cells());
        dealii::KellyErrorEstimator<dim>::estimate(*space.mapping, handler,
                                                   dealii::QGauss<dim - 1>(space.degree + 1), {},
                                                   component, estimates);
        for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
          squares[cell] += std::pow(estimates[space.cells[cell]->active_cell_index()], 2);
      }
    }
  } // namespace

  template <int dim>
  std::vector<double> error_indicators(const bool kelly, const Equations<dim> &equations,
                                       const Vector &x)
  {
    std::vector<double> indicators(equations.space.n_cells());
    if (kelly)
      add_kelly(equations.space, x, indicators);
    else
      equations.cell_terms->for_each_point(
        x,
        [&](const PointState<dim> &at)
        {
          indicators[at.cell] +=
            fine_velocity(equations.step.scheme, at.advection, at.x, at.sources).norm_square() *
            at.JxW;
        });
    for (double &indicator : indicators)
      indicator = std::sqrt(indicator);
    return indicators;
  }

  template std::vector<double> error_indicators(bool, const Equations<2> &, const Vector &);
  template std::vector<double> error_indicators(bool, const Equations<3> &, const Vector &);
} // namespace vms
