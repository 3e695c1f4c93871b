#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>
#include <vms/time/time_parameters.h>

namespace vms
{
  namespace
  {
    void declare_time_entries(Declarations &entries)
    {
      const std::string marching = "Time/Steady is false";
      const std::string adaptive = marching + " and Time/Courant number is above 0";
      entries.add("Time/Step", "0.01", "The time step; the first one if Courant number is set.")
        .only_if(marching);
      entries.add("Time/End", "1", "With a fixed step, round(End/Step) steps are taken.")
        .only_if(marching);
      entries
        .add(
          "Time/Steady tolerance", "0",
          "Stop when the velocity, each scalar and each Windkessel's pressure change by less than "
          "this in a unit of time, and the force and the boundary values will change no more.")
        .only_if(marching);
      entries.add("Time/Steady", "false", "Solve for the steady state directly.");
      entries
        .add("Time/Courant number", "0",
             "Above 0, the step is adapted to this Courant number, to how fast the force and the "
             "boundary values change, and to its own error.")
        .only_if(marching);
      entries.add("Time/Largest step", "0", "Upper bound of an adapted step; 0 for End/20.")
        .only_if(adaptive);
      entries
        .add("Time/Step growth", "1.1",
             "Largest ratio of an adapted step to the one before, up to 2.")
        .only_if(adaptive);
    }

    const DeclareEntries time_entries({"time", declare_time_entries, 10});
  } // namespace

  TimeParameters::TimeParameters(const Settings &settings)
    : is_steady(settings["Time/Steady"].boolean())
  {
    if (is_steady)
      return;
    const auto entry = [&](const std::string &name) { return settings["Time/" + name]; };
    step = entry("Step").positive();
    end = entry("End").at_least(0);
    steady_tolerance = {entry("Steady tolerance").at_least(0), entry("Steady tolerance").origin};
    courant = entry("Courant number").at_least(0);
    if (is_adaptive())
    {
      largest_step = entry("Largest step").at_least(0);
      has_own_largest_step = largest_step > 0;
      if (!has_own_largest_step)
        largest_step = end / 20;
      growth = entry("Step growth").at_least(1.001);
      if (growth > 2)
        entry("Step growth").fail("BDF2 is unstable at such growth. Give 2 or less.");
      return;
    }

    if (end / step > 2e9)
      entry("Step").fail("End/Step is more than 2e9 steps. Give a larger step.");
    if (end > 0 && end / step < 0.5)
      entry("Step").fail("End/Step rounds to no steps. Give a smaller step or a later end.");
    constexpr double noticeable_share = 0.01;
    if (const double reached = std::round(end / step) * step;
        std::abs(reached - end) > noticeable_share * end)
      warn(entry("End").origin +
           ": is no multiple of Time/Step, so whole steps from 0 end at t = " + to_text(reached) +
           ". Choose a step that divides it.");
  }
} // namespace vms
