#pragma once

#include <vms/scalars/scalar.h>

namespace vms
{
  template <int dim>
  struct BuoyantScalar
  {
    Scalar<dim> &scalar;
    std::vector<Tensor<1, dim>> b; ///< Its Buoyancy at each node.
  };

  /// Boussinesq's force, the sum of b (T - reference) over the scalars that have a Buoyancy b. It
  /// is taken at the nodes. Its mean goes to the reference pressure, so that a temperature in
  /// kelvin disturbs the flow no more than one about zero.
  template <int dim>
  class Buoyancy
  {
  public:
    Buoyancy(Equations<dim> &flow, Scalars<dim> &all);

    /// Gives the flow the force of the scalars' present T, at the flow's time. Collective.
    void apply();

    /// The same, but with the time and the mean as they were.
    void apply_change() const;

    /// The least and the greatest b . grad T. Where it is positive the fluid is stably layered, and
    /// its root is the frequency at which that swings. Collective.
    std::array<double, 2> stratification() const;

    std::vector<BuoyantScalar<dim>> parts;

  private:
    Equations<dim> &flow;
  };
} // namespace vms
