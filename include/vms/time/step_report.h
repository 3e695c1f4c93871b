#pragma once

#include <array>
#include <string>
#include <vector>

namespace vms
{
  /// How one of the things that evolve has changed in the last steps. All but the largest rate are
  /// root mean squares over the volume.
  struct Change
  {
    std::string name; ///< For messages, such as "the velocity".
    double size = 0;  ///< What its errors are measured against.
    double noise = 0; ///< The solver's own errors stay below this.

    double greatest_size = 0; ///< Of the run so far.
    bool is_carried = false;  ///< By the flow.
    double largest_rate = 0;

    /// dt^k times the k-th derivative in time, for k = 1, 2, 3. Only the first `order` are known.
    std::array<double, 3> differences{};
    unsigned int order = 0;
    double first_times_third = 0; ///< Negative if it swings.
  };
  /// What one step, or one steady solve, has to tell the outputs and the log.
  struct StepReport
  {
    double dt = 0;
    double kinetic_energy = 0, divergence = 0;
    double crossing_rate = 0; ///< The Courant number over the step.
    double buoyancy_rate = 0; ///< The fastest at which a layered fluid swings, or turns over.
    double own_rate =
      0; ///< The fastest that is known beforehand: of the frame, or of a Windkessel.
    double mesh_error =
      0; ///< The velocity's, as its divergence over a mean distance between nodes tells it.
    unsigned int linear_iterations = 0, newton_iterations = 0;
    double wall_seconds = 0;
    std::vector<Change> changes; ///< The velocity's first. A steady solve has none.
    bool is_forced = false;      ///< Some of the data have changed within the step.
    bool has_settled = false;    ///< By Time/Steady tolerance.
    bool is_final = false;       ///< The run is finished, and not just stopped.
    bool is_last = false;        ///< Of this run, whether that is finished or stopped.
  };
} // namespace vms
