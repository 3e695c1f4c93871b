#include <vms/output/history_columns.h>

namespace vms
{
  namespace
  {
    /// What the cell terms leave at boundary nodes is the force that the boundary exerts there.
    template <int dim>
    double boundary_work(const Flow<dim> &flow)
    {
      const Space<dim> &space = flow.space();
      const Vector &x = flow.state.solution();
      Vector r = space.nodes.zero_vector();
      flow.equations.cell_terms->add_residual(x, r);
      const Vector on_boundary =
        nodes_on(space, flow.equations.faces, [](unsigned int) { return true; });
      double work = 0;
      for (std::size_t k = 0; k < x.size(); ++k)
        if (k % (dim + 1) < dim)
          work += on_boundary[k / (dim + 1)] * r[k] * x[k];
      return mpi::sum(work, flow.comm());
    }
  } // namespace

  template <int dim>
  void add_energy_budget(const Flow<dim> &flow, Row &row)
  {
    const StepData<dim> &step = flow.equations.step;
    EnergyBudget budget;
    flow.equations.cell_terms->for_each_point(
      flow.state.solution(), [&](const PointState<dim> &at)
      { budget.add(step.scheme, at.by, at.x, at.known, step.force_at(at.point), at.JxW); });
    mpi::reduce_each(budget.terms, MPI_SUM, flow.comm());

    const std::array<const char *, EnergyBudget::n_terms> names = {
      {"energy_rate", "viscous_dissipation", "grad_div_dissipation", "fine_scale_dissipation", "t1",
       "t2", "cross_terms", "transport", "forcing_work"}};
    const double work = boundary_work(flow);
    double defect = -work;
    for (unsigned int term = 0; term < names.size(); ++term)
    {
      row.add(names[term], budget.terms[term]);
      defect += term == EnergyBudget::forcing ? -budget.terms[term] : budget.terms[term];
    }
    row.add("boundary_work", work).add("energy_defect", defect);
  }

  template void add_energy_budget(const Flow<2> &, Row &);
  template void add_energy_budget(const Flow<3> &, Row &);
} // namespace vms
