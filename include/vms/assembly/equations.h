#pragma once

#include <vms/assembly/boundary_terms.h>
#include <vms/assembly/constraints.h>

namespace vms
{
  /// The discrete equations F(x) = 0 of one step: cell terms, boundary terms and constraints.
  template <int dim>
  class Equations : public LinearSystem
  {
  public:
    Equations(const Space<dim> &space, const Parameters &parameters);

    /// Starts the step that `step` describes, and adds the body force to it.
    void begin_step();

    /// The owned rows of F(x). In a closed domain, any net flux is spread evenly.
    void residual(const Vector &x, Vector &r) const;

    /// Chooses the matrix of the LinearSystem. @p x must outlive its use.
    void linearise(const Vector &x, Linearisation how = Linearisation::newton,
                   double pseudo_rate = 0);

    const NodeMap &nodes() const override { return space.nodes; }
    bool is_singular() const override { return conditions.is_closed(); }
    double sigma() const override { return step.scheme.sigma; }
    void vmult(Vector &dst, Vector &src) const override;
    void constrain(Vector &x) const override { constraints.project(x); }
    void for_each_cell_matrix(const std::function<void(const CellMatrix &)> &visit) const override;
    std::shared_ptr<const TrilinosMatrix> matrix() const override;
    PressureModel pressure_model() const override;

    const Space<dim> &space;
    const Conditions conditions;
    std::vector<BoundaryFace<dim>> faces;
    Constraints<dim> constraints;
    BoundaryTerms<dim> boundary_terms;
    std::unique_ptr<CellTerms<dim>> cell_terms;
    StepData<dim> step;

    /// Set before each step; the body force is added to it.
    Tensor<1, dim> extra_force;

  private:
    void evaluate_force();

    const Function &body_force;
    MatrixFreeTerms<dim> *matrix_free = nullptr;
    const Vector *linearised_at = nullptr;
    double pseudo_rate = 0;
    mutable std::shared_ptr<TrilinosMatrix> assembled;
    mutable bool assembled_is_current = false;
  };
} // namespace vms
