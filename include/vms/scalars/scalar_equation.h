#pragma once

#include <vms/assembly/scalar_terms.h>
#include <vms/scalars/scalar_boundaries.h>

namespace vms
{
  /// The discrete equation of one scalar in one step, which is linear once the flow is known.
  ///
  /// For each step, set step.scheme.sigma and step.history, have the flow's CellTerms find the
  /// carrier, and call begin_step(). The time is the flow's.
  template <int dim>
  class ScalarEquation : public LinearSystem
  {
  public:
    ScalarEquation(const ScalarParameters &parameters, const Equations<dim> &flow);

    /// Evaluates the source and the conditions, and sets the given values in @p T. Collective.
    void evaluate_data(const Vector &x, Vector &T);

    /// That, and the coefficients for the flow @p x.
    void begin_step(const Vector &x, Vector &T);

    /// The owned rows, but for those of given values.
    void residual(const Vector &T, Vector &r) const;

    /// All owned rows. Those of given values hold what diffuses in there.
    void unconstrained_residual(const Vector &T, Vector &r, bool with_sources) const;

    const NodeMap &nodes() const override { return node_map; }
    double sigma() const override { return step.scheme.sigma; }
    void vmult(Vector &dst, Vector &src) const override;
    void constrain(Vector &T) const override { boundaries.constrain(T); }
    void for_each_cell_matrix(const std::function<void(const CellMatrix &)> &visit) const override;

    const ScalarParameters &parameters;
    const Equations<dim> &flow;
    ScalarBoundaries<dim> boundaries;
    const std::unique_ptr<ScalarTerms<dim>> cell_terms;
    ScalarStepData step;

  private:
    NodeMap node_map;
  };
} // namespace vms
