#pragma once

#include <vms/nonlinear/steady_iteration.h>
#include <vms/scalars/buoyant_system.h>

namespace vms
{
  /// Finds the steady state of a flow and the scalars that drive it, from rest if need be. Taking
  /// turns between them diverges at all but low Rayleigh numbers. So each iteration is a Newton
  /// step for both, damped as an implicit time step would be. That step grows while it is nearly
  /// linear, and in the end the method is Newton's.
  template <int dim>
  class BuoyantSolver : public SteadyIteration
  {
  public:
    /// @p x and the scalars' T are the iterate. @p flow_solver only judges the flow's residual.
    BuoyantSolver(NonlinearSolver<dim> &flow_solver, const Buoyancy<dim> &buoyancy,
                  const SolverParameters &parameters, Vector &x, const FlowState &state,
                  bool is_near);

    unsigned long n_linear_iterations() const { return linear_solver.n_iterations; }

    const char *preconditioner_name() const { return linear_solver.preconditioner_name(); }

  private:
    void take_step() override;
    void save_progress(FlowState &state) const override;

    /// A viscosity's law may have no derivative at rest, so the first step needs none.
    void leave_rest();

    /// The largest of the flow's and the scalars' own measures.
    double relative_residual();

    /// Sets scales, natural_rate and the norm, so that all equations count alike.
    void choose_scales();

    /// The largest rms change of a component, over its scale.
    double relative_change(const Vector &correction) const;

    NonlinearSolver<dim> &flow_solver;
    const Buoyancy<dim> &buoyancy;
    Vector &x;
    BuoyantSystem<dim> system;
    Norm norm;
    LinearSolver linear_solver;

    std::vector<double> scales;
    double natural_rate = 0; ///< At which buoyancy, the flow and viscosity change things.
    double damping;          ///< The pseudo-time rate over that.
  };
} // namespace vms
