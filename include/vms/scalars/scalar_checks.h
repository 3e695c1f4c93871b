#pragma once

#include <vms/scalars/buoyancy.h>

namespace vms
{
  /// Raises an InputError if nothing fixes a steady scalar's level, and warns of an inlet that does
  /// not say what enters. @p x holds the prescribed velocities. Collective.
  template <int dim>
  void check_conditions(const ScalarEquation<dim> &equation, const Vector &x, bool is_steady);

  void warn_of_unknown_inflow(const ScalarParameters &scalar, const std::string &boundary);

  /// For a scalar without an Initial value: warns if those given in @p T are far from zero, as in
  /// kelvin. Collective.
  template <int dim>
  void warn_of_distant_start(const Scalar<dim> &scalar, const Vector &T);

  /// Warns if the Gauss points miss much of a source. Collective.
  template <int dim>
  void warn_of_unresolved_source(const Function &source, const Space<dim> &space, double t);

  /// Warns if the mean buoyancy can drive a flow, and is far larger than its variations. @p T holds
  /// the
  /// given values too. Collective.
  template <int dim>
  void warn_of_distant_reference(const BuoyantScalar<dim> &part, const Vector &T);

  /// Warns if a steady solve has found a fluid at rest that is heated from below. Collective.
  template <int dim>
  void warn_of_unstable_rest(const Buoyancy<dim> &buoyancy, const Equations<dim> &flow,
                             const Vector &x);

  /// Warns if the step is too long for a stable layering, whose force is extrapolated.
  void warn_of_long_step(double largest_stratification, double dt, const ScalarParameters &scalar);
} // namespace vms
