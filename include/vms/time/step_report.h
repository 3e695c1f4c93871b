#pragma once

namespace vms
{
  struct StepReport
  {
    double dt = 0;
    double kinetic_energy = 0, divergence = 0;
    double crossing_rate = 0; ///< The Courant number over the step.
    unsigned int linear_iterations = 0, newton_iterations = 0;
    double wall_seconds = 0;
  };
} // namespace vms
