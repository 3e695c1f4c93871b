#pragma once

#include <vms/adaptivity/refinement_parameters.h>
#include <vms/assembly/equations.h>
#include <vms/scalars/scalar.h>
#include <vms/state/flow_state.h>

namespace vms
{
  /// Refines by region and near boundaries, before there is a solution. If @p execute is given, it
  /// must refine the flagged cells in each pass, and is told how many cells that will make.
  template <int dim>
  void refine_statically(const RefinementParameters &parameters, unsigned int degree,
                         Mesh<dim> &mesh, const std::function<void(double)> &execute = {});

  /// The error indicator of each of the space's cells, after a step. A scalar's error over its
  /// range counts
  /// as much as the velocity's over the top speed.
  template <int dim>
  std::vector<double> error_indicators(bool kelly, const Equations<dim> &equations,
                                       const Scalars<dim> &scalars, const Vector &x);

  /// Flags the cells that should be refined and coarsened, by the error of the state's solution.
  template <int dim>
  void flag_by_error(const RefinementParameters &parameters, Mesh<dim> &mesh,
                     const Equations<dim> &equations, const Scalars<dim> &scalars,
                     const FlowState &state);
} // namespace vms
