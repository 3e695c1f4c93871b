#include <vms/output/output.h>

namespace vms
{
  namespace
  {
    struct PeakSpeedSetup : OutputSetup
    {
      static void declare(Declarations &entries)
      {
        entries.add("Output/Peak speed", "false", "Write the greatest speed so far.");
      }

      explicit PeakSpeedSetup(const Settings &settings)
      {
        is_wanted = settings["Output/Peak speed"].boolean();
        step_tables = {"peak.csv"};
      }
    };

    /// peak.csv: the greatest speed that any node has had.
    template <int dim>
    class PeakSpeed : public Output
    {
    public:
      PeakSpeed(const PeakSpeedSetup &setup, const Flow<dim> &flow)
        : flow(flow)
        , table(flow.file(setup.step_tables[0]), flow.comm())
      {
      }

      void after_step(const StepReport & /*report*/, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        // A field of the state follows the mesh, and goes through checkpoints.
        Vector &peaks = flow.state.fields["peak_speed"].values;
        peaks.resize(flow.space().nodes.halo.n_local());
        double greatest = 0;
        for (std::size_t node = 0; node < peaks.size(); ++node)
        {
          peaks[node] = std::max(peaks[node], Layout<dim>::velocity(flow.solution(), node).norm());
          greatest = std::max(greatest, peaks[node]);
        }
        table.append({flow.row().add("peak_speed", mpi::max(greatest, flow.comm()))});
      }

    private:
      const Flow<dim> &flow;
      StepTable table;
    };

    const RegisterOutput<PeakSpeedSetup, PeakSpeed> peak_speed_output("peak speed");
  } // namespace
} // namespace vms
