#pragma once

#include <vms/adaptivity/refinement_parameters.h>
#include <vms/assembly/equations.h>
#include <vms/state/cell_records.h>

namespace vms
{
  /// Refines by region and near boundaries, before there is a solution.
  template <int dim>
  void refine_statically(const RefinementParameters &parameters, unsigned int degree,
                         Mesh<dim> &mesh);

  /// The error indicator of each of the space's cells, after a step.
  template <int dim>
  std::vector<double> error_indicators(bool kelly, const Equations<dim> &equations,
                                       const Vector &x);

  /// One adaptation of the mesh, in the three stages between which the old space goes and the new
  /// one comes. The cells take the state's lasting fields with them, to whichever rank they move.
  template <int dim>
  class Adaptation
  {
  public:
    /// Flags the cells and packs the state.
    Adaptation(const RefinementParameters &parameters, Mesh<dim> &mesh,
               const Equations<dim> &equations, FlowState &state);

    /// Refines, coarsens and balances the load.
    void execute();

    void unpack(const Space<dim> &space) const;

  private:
    using Record = CellRecords::Record;

    Record of_child(const Record &parent, unsigned int child) const;
    Record of_parent(const std::vector<Record> &children) const;

    Mesh<dim> &mesh;
    CellRecords record_layout;
    std::vector<Record> records; ///< By active cell index.

    /// For values at Gauss points, then at nodes: each point of a child in its parent's basis, and
    /// each point of the parent in the basis of the child that holds it.
    struct Interpolation
    {
      std::array<std::vector<std::vector<double>>, 1 << dim> down;
      std::vector<std::pair<unsigned int, std::vector<double>>> up;
    };
    std::array<Interpolation, 2> interpolation;
  };
} // namespace vms
