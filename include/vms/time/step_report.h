#pragma once

namespace vms
{
  /// What one step, or one steady solve, has to tell the outputs and the log.
  struct StepReport
  {
    double dt = 0;
    double kinetic_energy = 0, divergence = 0;
    double crossing_rate = 0; ///< The Courant number over the step.
    double buoyancy_rate = 0; ///< The fastest at which a layered fluid swings, or turns over.
    unsigned int linear_iterations = 0, newton_iterations = 0;
    double wall_seconds = 0;
    bool has_settled = false; ///< By Time/Steady tolerance.
    bool is_last = false;     ///< Of this run, whether that is finished or stopped.
  };
} // namespace vms
