#include <vms/output/output.h>

namespace vms
{
  namespace
  {
    struct EnergyBudgetSetup : OutputSetup
    {
      static void declare(Declarations &entries)
      {
        entries.add("Output/Energy budget", "false",
                    "Add the terms of the energy identity to history.csv.");
      }

      explicit EnergyBudgetSetup(const Settings &settings)
      {
        is_wanted = settings["Output/Energy budget"].boolean();
      }
    };

    /// The terms of the discrete energy identity and its defect, as columns of history.csv.
    template <int dim>
    class EnergyColumns : public Output
    {
    public:
      EnergyColumns(const EnergyBudgetSetup & /*setup*/, const Flow<dim> &flow)
        : flow(flow)
        , on_boundary(nodes_on(flow.space(), flow.equations.faces,
                               [&](const unsigned int patch)
                               { return !flow.equations.conditions[patch].is_shifted(); }))
      {
      }

      void add_to_history(const StepReport & /*report*/, Row &row) override
      {
        const StepData<dim> &step = flow.equations.step;
        const Tensor<1, dim> balanced_force = flow.reference_pressure().gradient;
        EnergyBudget budget;
        flow.equations.cell_terms->for_each_point(
          flow.state.solution(),
          [&](const PointState<dim> &at)
          {
            budget.add(step.scheme, at.advection, at.x, at.sources, step.a_fine_at(at.point),
                       step.force_at(at.point) + buoyancy_at(at), balanced_force, at.nu, at.JxW);
          });
        Vector flux = flow.space().nodes.zero_vector();
        flow.equations.boundary_terms.add_left_by_cells(flow.state.solution(), flux);
        budget.terms[EnergyBudget::transport] +=
          std::inner_product(flux.begin(), flux.end(), flow.state.solution().begin(), 0.);
        mpi::reduce_each(budget.terms, MPI_SUM, flow.comm());

        const std::array<const char *, EnergyBudget::n_terms> names = {
          {"energy_rate", "viscous_dissipation", "grad_div_dissipation", "fine_scale_dissipation",
           "t1", "t2", "cross_terms", "transport", "forcing_work"}};
        const double work = boundary_work();
        double defect = -work;
        for (unsigned int term = 0; term < names.size(); ++term)
        {
          row.add(names[term], budget.terms[term]);
          defect += term == EnergyBudget::forcing ? -budget.terms[term] : budget.terms[term];
        }
        row.add("boundary_work", work).add("energy_defect", defect);
      }

    private:
      Tensor<1, dim> buoyancy_at(const PointState<dim> &at) const
      {
        const Vector &buoyancy = flow.equations.step.buoyancy;
        const auto &shapes = flow.space().gauss_shapes;
        return buoyancy.empty() ?
                 Tensor<1, dim>() :
                 interpolate<dim>(flow.space().cell_values(at.cell, buoyancy).data(),
                                  shapes[at.point % shapes.size()])
                   .u;
      }

      double boundary_work() const
      {
        // What the cell terms leave at boundary nodes is the force that the boundary exerts there.
        const Vector &x = flow.state.solution();
        const Vector &r = flow.cell_residual();
        // A condition whose terms hold grad v also pulls on the nodes next to those.
        Vector pull = flow.space().nodes.zero_vector();
        flow.equations.boundary_terms.add_residual(x, pull);
        double work = 0;
        for (std::size_t node = 0; node < on_boundary.size(); ++node)
          work += (on_boundary[node] > 0 ? Layout<dim>::velocity(r, node) :
                                           -Layout<dim>::velocity(pull, node)) *
                    Layout<dim>::velocity(x, node) -
                  Layout<dim>::pressure(pull, node) * Layout<dim>::pressure(x, node);

        // The hydrostatic pressure works too. A constant one does not, for there is no net flux.
        const auto reference = flow.reference_pressure();
        for (const auto &face : flow.equations.faces)
        {
          const auto local = flow.space().cell_values(face.cell, x);
          for (const auto &point : face.points)
            work -= reference.gradient * (point.x - reference.origin) *
                    (point.fields(local.data()).u * point.wall.n) * point.JxW;
        }
        return mpi::sum(work, flow.comm());
      }

      const Flow<dim> &flow;
      const Vector on_boundary;
    };

    const RegisterOutput<EnergyBudgetSetup, EnergyColumns> energy_output("energy budget", 42);
  } // namespace
} // namespace vms
