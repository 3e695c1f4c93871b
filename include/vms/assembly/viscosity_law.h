#pragma once

#include <vms/assembly/cell_terms.h>
#include <vms/space/boundary_faces.h>

namespace vms
{
  /// Flow/Viscosity, a function of x, y, z, t and the shear rate, evaluated where the weak form
  /// needs it.
  template <int dim>
  class ViscosityLaw
  {
  public:
    ViscosityLaw(const Function &function, const Space<dim> &space,
                 std::vector<BoundaryFace<dim>> &faces)
      : function(function)
      , space(space)
      , faces(faces)
    {
    }

    /// Sets the viscosity in @p step and on the faces, for the velocity @p a. One that is not
    /// positive and finite is a ComputationError. Collective.
    void evaluate(const CellTerms<dim> &cell_terms, const Vector &a, bool with_slopes,
                  StepData<dim> &step);

    /// The rms error of the stress in the flow @p x that comes from the viscosity in @p step, as a
    /// share of that stress. Collective.
    double lag(const CellTerms<dim> &cell_terms, const Vector &x, const StepData<dim> &step);

    /// Whether the last evaluation found no shear anywhere.
    bool is_at_rest = false;

    /// For outputs. It raises no error.
    double at(const Point<dim> &x, double t, const Tensor<2, dim> &grad_u) const;

    const Function &function;

  private:
    PointViscosity checked(const Point<dim> &x, double t, double squared_rate,
                           bool with_slope) const;
    double value(const Point<dim> &x, double t, double squared_rate) const;

    /// Sets squared_rates, and the least rate that goes with them.
    void find_rates(const CellTerms<dim> &cell_terms, const Vector &a, const StepData<dim> &step);

    /// The shear rate at which the Reynolds number of the whole domain is one.
    double own_rate(double t) const;

    Point<dim> place(const std::size_t point) const
    {
      const std::size_t n = space.gauss_shapes.size();
      return space.gauss_shapes[point % n].position(space.points_of(point / n));
    }

    const Space<dim> &space;
    std::vector<BoundaryFace<dim>> &faces;
    std::vector<double> squared_rates;
    double least_rate = 0;
    unsigned int n_evaluations = 0;
  };
} // namespace vms
