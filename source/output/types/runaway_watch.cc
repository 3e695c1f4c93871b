#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/output/output.h>
#include <vms/output/resolution.h>

namespace vms
{
  namespace
  {
    struct RunawayWatchSetup : OutputSetup
    {
      explicit RunawayWatchSetup(const Settings & /*settings*/) {}
    };

    /// Writes no file. Static pressures do not bound a flow that leaves more slowly than it enters:
    /// by Bernoulli's law, the faster it goes, the more pressure it regains. No boundary term can
    /// mend that and keep the pressure static, so this warns when a flow grows by it.
    template <int dim>
    class RunawayWatch : public Output
    {
    public:
      RunawayWatch(const RunawayWatchSetup & /*setup*/, const Flow<dim> &flow)
        : flow(flow)
      {
        const Conditions &conditions = flow.equations.conditions;
        for (unsigned int patch = 0; patch < conditions.size(); ++patch)
          is_watching |= conditions.has_condition(patch) && conditions[patch].admits_kinetic_energy;
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        if (!is_watching || report.kinetic_energy <= most_energy)
          return;
        most_energy = report.kinetic_energy;

        // The first is well above the error of a coarse mesh.
        constexpr double least_share_kept = 0.03, most_over_drive = 3;
        const auto [entering, leaving, pressure_power] = powers();
        const bool is_feeding =
          entering - leaving >
          std::max(least_share_kept * entering, most_over_drive * std::abs(pressure_power));
        // The drive of a pulsating flow passes through zero just as its energy peaks.
        constexpr double least_growth = 2;
        if (!is_feeding)
          energy_before_feeding = most_energy;
        if (most_energy <= least_growth * energy_before_feeding || energy_before_feeding == 0)
          return;
        warn("Boundaries: at t = " + to_text(flow.state.time) +
               " the flow grows on the kinetic energy that enters through a pressure boundary, not "
               "on the pressures. " +
               (has_given_inflow() ? "Eddies come back through an outlet. Set Type = outflow "
                                     "there, which brakes them, or lengthen the duct." :
                                     "These do not fix a fast flow through a widening. Give the "
                                     "inlet a velocity, or add a long straight duct before it."),
             lost_flow_topic);
        is_watching = false;
      }

    private:
      /// Whether given velocities bring fluid in, which the open boundaries then let out.
      bool has_given_inflow() const
      {
        double excess = 0;
        for (const auto &face : flow.equations.faces)
          excess += flow.equations.conditions[face.patch].is_open() ?
                      0 :
                      -flow_rate(flow.space(), face, flow.state.solution());
        return mpi::sum(excess, flow.comm()) >
               1e-3 * top_speed(flow.space(), flow.state.solution()) * flow.space().volume /
                 (flow.space().mesh.upper - flow.space().mesh.lower).norm();
      }

      /// The kinetic energy that enters and leaves in a unit of time, and the work of the pressures
      /// and the mean body force, which is in the reference pressure.
      std::array<double, 3> powers() const
      {
        const Space<dim> &space = flow.space();
        const Vector &x = flow.state.solution();
        const auto reference = flow.reference_pressure();
        std::array<double, 3> sums{};
        auto &[entering, leaving, pressure_power] = sums;
        for (const auto &face : flow.equations.faces)
          if (const BoundaryCondition &condition = flow.equations.conditions[face.patch];
              condition.is_open())
          {
            const auto local = space.cell_values(face.cell, x);
            for (const auto &point : face.points)
            {
              const Tensor<1, dim> u = point.fields(local.data()).u;
              const double rate = u * point.wall.n * point.JxW;
              const double p = condition.pressure_at_rest(flow.equations.step.scheme, point.wall) -
                               reference(space.part_of(face.cell), point.x);
              leaving += std::max(0., rate) * u.norm_square() / 2;
              entering +=
                condition.admits_kinetic_energy ? std::max(0., -rate) * u.norm_square() / 2 : 0;
              pressure_power -= p * rate;
            }
          }
        mpi::reduce_each(sums, MPI_SUM, flow.comm());
        return sums;
      }

      const Flow<dim> &flow;
      bool is_watching = false;
      double most_energy = 0, energy_before_feeding = 0;
    };

    const RegisterOutput<RunawayWatchSetup, RunawayWatch> runaway_watch_output("runaway watch");
  } // namespace
} // namespace vms
