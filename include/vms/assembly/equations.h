#pragma once

#include <vms/assembly/boundary_terms.h>
#include <vms/assembly/pressure_level.h>
#include <vms/assembly/viscosity_law.h>

namespace vms
{
  /// The entries that say which equations are solved, and how they are assembled.
  struct EquationParameters
  {
    EquationParameters(const Settings &settings, bool is_steady);

    Function viscosity;
    double density;
    Coordinates rotation{}, rotation_centre{};
    Function body_force;
    std::optional<Given<Coordinates>> pressure_point;
    BoundaryParameters boundaries;
    SchemeParameters scheme;
    bool is_textbook;
  };

  /// The discrete equations F(x) = 0 of one step on one mesh: cell terms, boundary terms and
  /// constraints. The pressure in x lacks the ReferencePressure.
  ///
  /// For each step, fill in `step` and call begin_step(). Then residual() gives F at any x. After
  /// linearise(), this object is also the LinearSystem whose matrix is the derivative of F.
  template <int dim>
  class Equations : public FlowSystem
  {
  public:
    Equations(const Space<dim> &space, const EquationParameters &parameters);

    /// Evaluates the body force and the boundary values at step.time, and sets the prescribed
    /// velocities in the guess @p x. Collective.
    void begin_step(Vector &x);

    /// The part of begin_step() that needs no time levels. It finds faults in the input.
    void evaluate_data(Vector &x);

    /// Where the viscosity is that of the unknowns, evaluates it for @p x. Collective.
    void follow_viscosity(const Vector &x, bool with_slopes) const;

    /// Where a is given: takes the viscosity of the flow @p x in place of that of a. Collective.
    void take_viscosity_from(const Vector &x);

    /// The owned rows of F(x).
    void residual(const Vector &x, Vector &r) const;

    /// Chooses the matrix of the LinearSystem. @p x must outlive its use.
    void linearise(const Vector &x, Linearisation how = Linearisation::newton,
                   double pseudo_rate = 0);

    const NodeMap &nodes() const override { return space.nodes; }
    std::vector<std::size_t> undetermined_unknowns() const override
    {
      return pressure_level.undetermined_unknowns;
    }
    std::vector<RankOneTerm> rank_one_terms() const override { return windkessels.matrix_terms; }
    bool is_picard() const override { return step.advection != nullptr; }
    double sigma() const override { return step.scheme.sigma; }
    void vmult(Vector &dst, Vector &src) const override;
    void rough_vmult(RoughVector &dst, RoughVector &src) const override;
    void constrain(Vector &x) const override { constraints.project(x); }
    void rough_constrain(RoughVector &x) const override { constraints.project(x); }
    void for_each_cell_matrix(const std::function<void(const CellMatrix &)> &visit) const override;
    void
    for_each_sub_cell_matrix(const std::function<void(const CellMatrix &)> &visit) const override;
    std::shared_ptr<const TrilinosMatrix> matrix() const override;
    PressureModel pressure_model() const override;

    const Space<dim> &space;
    const Function &body_force;
    std::vector<BoundaryFace<dim>> faces;
    const Conditions conditions;
    Constraints<dim> constraints;
    Windkessels<dim> windkessels;
    mutable ViscosityLaw<dim> viscosity;
    PressureLevel<dim> pressure_level;
    BoundaryTerms<dim> boundary_terms;
    std::unique_ptr<CellTerms<dim>> cell_terms;
    mutable StepData<dim> step; ///< Its viscosity follows the unknowns where a = u.

    /// Added to the body force. It holds the flow rate, where that is asked for.
    Tensor<1, dim> driving_force;

    /// What has been taken out of step.buoyancy, for the reference pressure to bear.
    Tensor<1, dim> mean_buoyancy;

  private:
    /// Splits the body force into its mean, and the rest in step.force.
    void evaluate_force();

    /// The product without a matrix, on vectors with @p width numbers a node.
    template <typename Real, typename Values>
    void apply(Values &dst, Values &src, unsigned int width) const;

    /// The cells' matrices with their boundary terms and constraints.
    void for_each_condensed_matrix(bool may_be_rough,
                                   const std::function<void(const CellMatrix &)> &visit) const;

    Tensor<1, dim> mean_force;
    bool has_force = false;
    MatrixFreeTerms<dim> *matrix_free = nullptr;
    const Vector *linearised_at = nullptr;
    double pseudo_rate = 0;
    mutable std::shared_ptr<TrilinosMatrix> assembled;
    mutable bool assembled_is_current = false;
  };
} // namespace vms
