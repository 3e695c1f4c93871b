#pragma once

#include <vms/linear_algebra/halo.h>
#include <vms/state/flow_state.h>
#include <vms/time/step_report.h>

namespace vms
{
  /// Measures how the things that evolve have changed in one step. Whatever keeps time levels adds
  /// itself here when it gets a new one. The choice of the step, the test for steadiness and the
  /// watch on the step then see it, without knowing what it is.
  ///
  /// A state holds two levels, so each quantity's last second derivative is kept there too.
  class ChangeMeter
  {
  public:
    /// The newest three levels. In the first step there is no third.
    using Levels = std::array<const double *, 3>;

    /// For the step @p dt that is about to be added to @p state. @p mass weighs the nodes.
    ChangeMeter(const Halo &halo, const Vector &mass, double dt, FlowState &state);

    /// Of @p stride values a node, the first @p width. Completes @p change, which comes with its
    /// name, size and noise. Collective.
    void add_field(Change change, const Levels &levels, unsigned int width, unsigned int stride);

    /// The same for one number that all ranks know.
    void add_number(Change change, const Levels &levels);

    /// For a state that has no past.
    static void forget(FlowState &state);

    std::vector<Change> changes;

  private:
    struct Sums;

    /// Adds one value's differences to @p sums, and renews its second derivative.
    void add_value(const Levels &levels, std::size_t index, double weight, double &second,
                   Sums &sums) const;

    void finish(Change change, const Sums &sums, bool has_third_level);

    const Halo &halo;
    const Vector &mass;
    FlowState &state;
    const double dt, last_dt;

    /// What turns differences of levels into the first three derivatives.
    std::array<double, 4> factors{};
  };
} // namespace vms
