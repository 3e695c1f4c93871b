#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/nonlinear/steady_iteration.h>

#include <cmath>

namespace vms
{
  namespace
  {
    const std::string count_name = SteadyIteration::state_prefix + std::string("count");

    /// A steady solve starts from nothing, and so may take this many times a time step's
    /// iterations.
    constexpr unsigned int iteration_factor = 20;
  } // namespace

  bool holds_steady_iterate(const FlowState &state)
  {
    return state.numbers.count(count_name) > 0;
  }

  SteadyIteration::SteadyIteration(const double tolerance, const unsigned int iterations_of_a_step,
                                   const FlowState &state)
    : n_iterations(holds_steady_iterate(state) ? std::lround(state.numbers.at(count_name).at(0)) :
                                                 0)
    , tolerance(tolerance)
    , most_iterations(iteration_factor * iterations_of_a_step)
  {
  }

  void SteadyIteration::iterate()
  {
    if (n_iterations >= most_iterations)
      throw NoConvergence("the steady iteration stopped at a residual of " + to_text(residual, 2) +
                          " after " + std::to_string(n_iterations) +
                          " iterations. The flow may have no steady state on this mesh: refine it, "
                          "or march: set Time/Steady = false, with a Step and an End.");
    ++n_iterations;
    take_step();
  }

  std::string SteadyIteration::describe() const
  {
    return last_kind + " " + std::to_string(n_iterations) + ": residual " + to_text(residual, 3);
  }

  void SteadyIteration::save(FlowState &state) const
  {
    forget(state);
    state.steps.clear();
    state.number(count_name) = n_iterations;
    save_progress(state);
  }
} // namespace vms
