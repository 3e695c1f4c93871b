#include <vms/base/text.h>
#include <vms/output/output.h>
#include <vms/output/resolution.h>

namespace vms
{
  namespace
  {
    struct BlowUpWatchSetup : OutputSetup
    {
      explicit BlowUpWatchSetup(const Settings &settings)
      {
        is_wanted = !settings["Time/Steady"].boolean();
      }
    };

    /// Writes no file. An implicit scheme can go on through a blow-up without ever overflowing, so
    /// this ends a run whose energy leaps while its flow is noise, both in time and in space.
    template <int dim>
    class BlowUpWatch : public Output
    {
    public:
      BlowUpWatch(const BlowUpWatchSetup & /*setup*/, const Flow<dim> &flow)
        : flow(flow)
      {
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        constexpr double jerky_share = 0.1, least_steps = 5, leap = 100;
        const Change &velocity = report.changes[0];
        double &calm_energy = flow.state.number("blow_up_watch.calm_energy");
        double &n_jerky = flow.state.number("blow_up_watch.jerky_steps");
        if (velocity.order < 3 ?
              n_jerky == 0 :
              velocity.differences[2] < jerky_share * velocity.size + velocity.noise)
        {
          calm_energy = std::max(calm_energy, report.kinetic_energy);
          n_jerky = 0;
          return;
        }
        if (++n_jerky < least_steps || report.kinetic_energy < leap * calm_energy)
          return;

        constexpr double noisy_ripple = 0.5, high_cell_reynolds = 100;
        if (const Resolution found = measure_resolution(flow);
            found.ripple > noisy_ripple && found.cell_reynolds > high_cell_reynolds)
          throw ComputationError("the flow has blown up: its energy has grown more than " +
                                 to_text(leap) + " times in " + to_text(n_jerky) +
                                 " steps, and it swings from node to node. Refine the mesh, lower "
                                 "Time/Step, and use Scheme/Convection form = 0.5. "
                                 "Make an outlet through which eddies pass an outflow.");
      }

    private:
      const Flow<dim> &flow;
    };

    const RegisterOutput<BlowUpWatchSetup, BlowUpWatch> blow_up_watch_output("blow-up watch",
                                                                             last_position + 1);
  } // namespace
} // namespace vms
