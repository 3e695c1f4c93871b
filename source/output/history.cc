#include <vms/output/history_columns.h>

namespace vms
{
  namespace
  {
    template <int dim>
    class History : public Postprocessor
    {
    public:
      explicit History(const Flow<dim> &flow)
        : flow(flow)
        , table(flow.file("history.csv"), flow.comm())
      {
      }

      void after_step(const StepReport &report, Summary &summary) override
      {
        Row row = flow.row();
        row.add("dt", report.dt)
          .add("kinetic_energy", report.kinetic_energy)
          .add("divergence_l2", report.divergence)
          .add("courant", report.crossing_rate * report.dt)
          .add("linear_iterations", report.linear_iterations)
          .add("newton_iterations", report.newton_iterations)
          .add("wall_seconds", report.wall_seconds);
        add_errors(flow, row);
        row.add("unknowns", (dim + 1.) * flow.space().nodes.halo.n_global);
        if (flow.parameters.flow.bulk_velocity)
          row.add("bulk_velocity", flow.space().mean(flow.state.solution(), 0))
            .add("driving_force", flow.equations.extra_force[0]);
        if (flow.parameters.output.energy_budget)
          add_energy_budget(flow, row);
        table.append({row});

        Summary &last = summary["final"];
        for (std::size_t k = 0; k < row.names.size(); ++k)
          last.set(row.names[k], std::strtod(row.fields[k].c_str(), nullptr));
      }

    private:
      const Flow<dim> flow;
      StepTable table;
    };
  } // namespace

  template <int dim>
  Output make_history(const Flow<dim> &flow)
  {
    return std::make_unique<History<dim>>(flow);
  }

  template Output make_history(const Flow<2> &);
  template Output make_history(const Flow<3> &);
} // namespace vms
