#pragma once

#include <vms/scalars/scalar.h>
#include <vms/state/flow_state.h>

namespace vms
{
  /// A scalar on the boundary, and what diffuses out there. Where its value is given, that is
  /// recovered from the residual, as flux_recovery.h says. Then all fluxes balance.
  template <int dim>
  class ScalarFluxes
  {
  public:
    struct Values
    {
      double T, diffusive;
    };

    /// Only if @p T solves the scalar's equation can the flux be corrected. Collective.
    ScalarFluxes(const Scalar<dim> &scalar, Vector T, double time, bool solves_equation);

    /// For the scalar's @p mean over time, with the corrections that add_to_average() has summed.
    ScalarFluxes(const Scalar<dim> &scalar, Vector mean, const FlowState &state);

    void add_to_average(FlowState &state, double weight) const;

    /// @p point is one of face.on_surface().
    Values at(const BoundaryFace<dim> &face, const FacePoint<dim> &point) const;

  private:
    void correct_bodies();

    std::string sums_name() const { return "averages.flux_correction." + equation.parameters.name; }

    const ScalarEquation<dim> &equation;
    Vector T, correction;
    std::vector<double> correction_on_body; ///< One number for each patch.
    double time;
    bool is_mean = false;
  };
} // namespace vms
