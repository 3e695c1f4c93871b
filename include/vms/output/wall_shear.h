#pragma once

#include <vms/output/flow.h>

namespace vms
{
  /// The shear stress that the fluid puts on a boundary, point by point, and its time average.
  /// Where the velocity is given, it is recovered from the reaction: see flux_recovery.h.
  template <int dim>
  class WallShear
  {
  public:
    explicit WallShear(const Flow<dim> &flow);

    /// Call this after a step whose shear will be asked for, while the equations are still those of
    /// that step. Without it, the shear is that of the gradient. Collective.
    void recover() const;

    /// The last solution's. @p point is one of face.on_surface().
    Tensor<1, dim> at(const BoundaryFace<dim> &face, const FacePoint<dim> &point) const;

    /// That of the gradient or the condition alone, from the nodal unknowns of the face's cell.
    Tensor<1, dim> plain_at(const BoundaryFace<dim> &face, const FacePoint<dim> &point,
                            const double *local) const;

    double viscosity(const FacePoint<dim> &point, const double *local) const;

    /// The last solution's shear and a one, at each node of these patches. Collective.
    Vector at_nodes(const std::set<unsigned int> &patches) const;

    /// Where the stress is not linear in the velocity, adds it to the averages for a stretch of
    /// time. Collective.
    void add_to_average(double weight) const;

    /// The same for the reaction's part, on all other boundaries.
    void add_correction_to_average(double weight) const;

    /// The mean, where the cell's mean unknowns are @p mean.
    Tensor<1, dim> mean_at(const BoundaryFace<dim> &face, const FacePoint<dim> &point,
                           const double *mean) const;

    /// Where the fluid may slip, the condition itself gives the shear. On a body's staircase the
    /// reaction is right in its sum, but far rougher than the gradient.
    bool is_corrected(const unsigned int patch) const
    {
      return flow.equations.conditions[patch].is_prescribed();
    }

  private:
    /// On split tetrahedra the reaction jumps from node to node. Averaging it over each face takes
    /// that out, and keeps its sum.
    Vector smoothed(const Vector &correction) const;

    /// The part along the wall of the state's weighted values of this name.
    std::optional<Tensor<1, dim>> along_wall(const std::string &name, const BoundaryFace<dim> &face,
                                             const FacePoint<dim> &point) const;

    const Flow<dim> &flow;
    std::set<unsigned int> nonlinear_patches;
  };
} // namespace vms
