#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/nonlinear/residual_norm.h>
#include <vms/output/output.h>
#include <vms/output/resolution.h>

namespace vms
{
  namespace
  {
    struct StepWatchSetup : OutputSetup
    {
      explicit StepWatchSetup(const Settings &settings)
        : origin(settings.peek("Time/Step").origin)
      {
        is_wanted = !settings["Time/Steady"].boolean();
      }

      std::string origin;
    };

    /// Writes no file, but warns when the steps are too long for what the flow does.
    template <int dim>
    class StepWatch : public Output
    {
    public:
      StepWatch(const StepWatchSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
      {
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        for (const Change &change : report.changes)
          if (change.order == 3)
            watch_error(change, report);
        watch_free_swing(report);
        watch_rotation(report);
      }

    private:
      /// A sudden start or a jump in the data is over in a few steps, so only a lasting error
      /// counts.
      void watch_error(const Change &change, const StepReport &report) const
      {
        // That of a sine with 13 steps a period, whose rate BDF2 gets wrong by 8%.
        constexpr double large_share = 0.1;
        const double scale = std::max(change.size, 2 * change.differences[0]);
        const bool is_large = change.differences[2] > large_share * scale + 100 * change.noise;

        // A rough start, as that of a lid, is rough at any step.
        if (is_large && flow.time.is_adaptive() && flow.state.step == 4 && !report.is_forced &&
            report.mesh_error <
              0.1 * large_share * report.changes[0].size + report.changes[0].noise &&
            flow.time.steady_tolerance.value == 0)
          warn(setup.origin + ": is too long for how " + change.name +
                 " starts, and it takes some steps to adapt. Lower it tenfold.",
               lost_flow_topic);

        // A run that is meant to settle may take its time about it.
        const double lasting = flow.time.steady_tolerance.value > 0 ? 100 : 10;
        double &n_large = flow.state.number("step_watch.large errors of " + change.name);
        n_large = std::max(0., n_large + (is_large ? 1 : -0.25));
        if (n_large >= lasting)
          warn(setup.origin + ": at t = " + to_text(flow.state.time) + ", " + change.name +
                 " changes faster than the steps can follow. " + cure(),
               lost_flow_topic);
      }

      /// Long steps damp an inertial swing away before its error can be told.
      void watch_rotation(const StepReport &report) const
      {
        constexpr double large_angle = 2 * M_PI / 20, large_share = 0.1;
        const Change &velocity = report.changes[0];
        const double rate = flow.equations.step.scheme.coriolis_rate;
        // Between the walls of a plane flow, the pressure bears all of Coriolis' force.
        const bool may_swing = (dim == 3 || periodic_directions(flow.space().mesh).size() == dim) &&
                               rate > diffusion_rate(flow.equations.step.scheme.nu, flow.space());
        if (may_swing && rate * report.dt > large_angle && !flow.time.is_adaptive() &&
            flow.time.steady_tolerance.value == 0 && velocity.order > 0 &&
            velocity.differences[0] > large_share * velocity.greatest_size + 100 * velocity.noise)
          warn(setup.origin +
                 ": cannot follow Flow/Rotation, which turns the velocity round in a time of " +
                 to_text(2 * M_PI / rate, 3) + ". " + cure(),
               lost_flow_topic);
      }

      /// A swing that nothing drives keeps every error. BDF2 damps it, and an extrapolated velocity
      /// or buoyancy may feed it. So this follows its amplitude over windows of two periods, and
      /// adds up the changes that are slow enough to be the scheme's doing.
      void watch_free_swing(const StepReport &report) const
      {
        std::vector<double> &memory = flow.state.numbers["step_watch.free_swing"];
        memory.resize(7);
        double &first = memory[0], &third = memory[1], &product = memory[2], &n_steps = memory[3],
               &duration = memory[4], &last_amplitude = memory[5], &drift = memory[6];
        const Change &velocity = report.changes[0];
        if (report.is_forced)
          memory.assign(memory.size(), 0);
        if (report.is_forced || velocity.order < 3)
          return;
        first += std::pow(velocity.differences[0], 2);
        third += std::pow(velocity.differences[2], 2);
        product += velocity.first_times_third;
        n_steps += 1;
        duration += report.dt;

        // In a sine, the third difference is the first times minus the square of a step's angle.
        constexpr double one_frequency = 0.9, steps_to_tell = 20;
        const bool swings = -product > one_frequency * std::sqrt(first * third);
        const double angle = swings ? std::sqrt(-product / first) : 0;
        if (swings ? n_steps * angle < 4 * M_PI : n_steps < steps_to_tell)
          return;

        const double amplitude = swings ? std::sqrt(first / n_steps) / angle : 0;
        const double growth = std::log(amplitude / last_amplitude) / n_steps;
        const double most_fed =
          extrapolation_order() > 0 ? std::pow(angle, 1 + extrapolation_order()) / 2 : 0;
        // To damp what is left of a transient does no harm, least of all on the way to a steady
        // state.
        const bool matters =
          amplitude > 0.05 * velocity.size && flow.time.steady_tolerance.value == 0;
        const double most_damped = matters ? 3 * std::pow(angle, 4) / 4 : 0;
        // These rates hold for a swing of ten steps or more.
        const bool is_doubtful = amplitude > 10 * velocity.noise && angle < 2 * M_PI / 10 &&
                                 -most_damped < growth && growth < most_fed;
        drift = is_doubtful ? drift + growth * n_steps : 0;

        constexpr double large_drift = 0.2;
        if (std::abs(drift) > large_drift)
          warn(setup.origin + ": by t = " + to_text(flow.state.time) + ", a swing of period " +
                 to_text(2 * M_PI / angle * duration / n_steps, 3) +
                 (drift > 0 ?
                    " has grown so slowly that extrapolation may be what feeds it, as near the "
                    "onset of an instability. " :
                    " has decayed so slowly that the time scheme may be what damps it. ") +
                 cure() +
                 (drift > 0 && flow.equations.step.advection != nullptr ?
                    " Scheme/Formulation = nonlinear does not extrapolate the velocity." :
                    ""),
               lost_flow_topic);
        last_amplitude = amplitude;
        first = third = product = n_steps = duration = 0;
      }

      /// Zero if nothing is extrapolated.
      unsigned int extrapolation_order() const
      {
        const StepData<dim> &step = flow.equations.step;
        if (step.advection != nullptr)
          return step.scheme.extrapolation_order;
        const auto is_buoyant = [](const Scalar<dim> &scalar)
        { return scalar.parameters.is_buoyant(); };
        return std::any_of(flow.scalars.begin(), flow.scalars.end(), is_buoyant) ? 2 : 0;
      }

      std::string cure() const
      {
        return flow.time.is_adaptive() ? "Lower Time/Courant number and Time/Step." :
                                         "Lower it, or set Time/Courant number = 0.5.";
      }

      const StepWatchSetup &setup;
      const Flow<dim> &flow;
    };

    const RegisterOutput<StepWatchSetup, StepWatch> step_watch_output("step watch");
  } // namespace
} // namespace vms
