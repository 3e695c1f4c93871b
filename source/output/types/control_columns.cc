#include <vms/output/output.h>

namespace vms
{
  namespace
  {
    struct ControlSetup : OutputSetup
    {
      explicit ControlSetup(const Settings &settings)
        : holds_flow_rate(settings["Flow/Bulk velocity"].given())
      {
      }

      bool holds_flow_rate;
    };

    /// The columns of history.csv on what the program adjusts: the mesh, and the driving force.
    template <int dim>
    class ControlColumns : public Output
    {
    public:
      ControlColumns(const ControlSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
      {
      }

      void add_to_history(const StepReport & /*report*/, Row &row) override
      {
        row.add("unknowns", flow.space().n_unknowns());
        if (setup.holds_flow_rate)
          row.add("bulk_velocity", flow.space().mean(flow.solution(), 0))
            .add("driving_force", flow.equations.driving_force[0]);
      }

    private:
      const ControlSetup &setup;
      const Flow<dim> &flow;
    };

    const RegisterOutput<ControlSetup, ControlColumns> control_output("control columns", 41);
  } // namespace
} // namespace vms
