#include <vms/output/output.h>

namespace vms
{
  namespace
  {
    struct HistorySetup : OutputSetup
    {
      explicit HistorySetup(const Settings & /*settings*/) { step_tables = {"history.csv"}; }
    };

    /// history.csv: a row for each step, to which other outputs add their columns.
    template <int dim>
    class History : public Output
    {
    public:
      History(const HistorySetup &setup, const Flow<dim> &flow)
        : table(flow.file(setup.step_tables[0]), flow.comm())
      {
      }

      void add_to_history(const StepReport &report, Row &row) override
      {
        row.add("dt", report.dt)
          .add("kinetic_energy", report.kinetic_energy)
          .add("divergence_l2", report.divergence)
          .add("courant", report.crossing_rate * report.dt)
          .add("linear_iterations", report.linear_iterations)
          .add("newton_iterations", report.newton_iterations)
          .add("wall_seconds", report.wall_seconds);
      }

      void after_step(const StepReport & /*report*/, const Row &history, Summary &summary) override
      {
        table.append({history});
        Summary &last = summary["final"];
        for (std::size_t k = 0; k < history.names.size(); ++k)
          last.set(history.names[k], std::strtod(history.fields[k].c_str(), nullptr));
      }

    private:
      StepTable table;
    };

    const RegisterOutput<HistorySetup, History> history_output("history", 10);
  } // namespace
} // namespace vms
