#pragma once

#include <vms/state/flow_state.h>

namespace vms
{
  /// A way from a guess to a steady state. Call iterate() until is_converged(). Between two calls,
  /// save() puts all that a later run needs to go on into a FlowState, and the constructor takes it
  /// out again.
  class SteadyIteration
  {
  public:
    /// It may take 20 times as many iterations as Newton's method has for a time step.
    SteadyIteration(double tolerance, unsigned int iterations_of_a_step, const FlowState &state);
    virtual ~SteadyIteration() = default;

    bool is_converged() const { return residual <= tolerance; }

    /// Raises NoConvergence when the iterations are used up.
    void iterate();

    /// The last iteration and its residual, for the log.
    std::string describe() const;

    /// In this run, and so not counting those before a restart.
    bool has_iterated() const { return last_kind != "start"; }

    void save(FlowState &state) const;

    /// Removes what save() has left.
    static void forget(FlowState &state) { state.forget(state_prefix); }

    static constexpr const char *state_prefix = "steady_iteration.";

    unsigned int n_iterations = 0;

  protected:
    /// Sets last_kind and residual.
    virtual void take_step() = 0;

    /// The iterate, and under names with the prefix whatever else is needed.
    virtual void save_progress(FlowState &state) const = 0;

    const double tolerance;
    std::string last_kind = "start";
    double residual = 0;

  private:
    const unsigned int most_iterations;
  };

  /// Whether a state's solution is the iterate of a steady solve that was stopped.
  bool holds_steady_iterate(const FlowState &state);
} // namespace vms
