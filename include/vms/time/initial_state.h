#pragma once

#include <vms/assembly/equations.h>
#include <vms/scalars/scalar_parameters.h>
#include <vms/state/flow_state.h>

namespace vms
{
  struct InitialParameters
  {
    explicit InitialParameters(const Settings &settings);

    Name other_run; ///< Its directory; empty for none.
    Function velocity;
    double noise;
  };

  /// The state at t = 0: nodal values of the initial velocity or of another run, and the noise. It
  /// holds
  /// only those @p scalars that the other run had.
  template <int dim>
  FlowState initial_state(const InitialParameters &initial, const Equations<dim> &equations,
                          const std::vector<ScalarParameters> &scalars, std::ostream &log);
} // namespace vms
