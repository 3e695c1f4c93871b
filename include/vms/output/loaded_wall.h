#pragma once

#include <vms/assembly/equations.h>

namespace vms
{
  /// What the fluid exerts on a boundary.
  struct Load
  {
    Tensor<1, 3> force, moment;     ///< From the reaction.
    Tensor<1, 3> pressure, viscous; ///< The two parts of the surface integral.
  };

  /// Some patches of the boundary, and the load on them. Testing the weak form with a function that
  /// is one there gives the reaction, which converges about twice as fast as the surface integral.
  template <int dim>
  class LoadedWall
  {
  public:
    LoadedWall(const Equations<dim> &equations, std::set<unsigned int> patches,
               const Coordinates &centre);

    /// The cell terms' residual at @p x, which all walls share.
    static Vector cell_residual(const Equations<dim> &equations, const Vector &x);

    /// Collective.
    Load load(const Vector &x, Vector cell_residual) const;

    double area = 0;

  private:
    void add_face(const BoundaryFace<dim> &face, const Vector &x, Load &load) const;

    const Equations<dim> &equations;
    std::set<unsigned int> patches;
    Point<dim> centre;
    Vector indicator;
    std::vector<std::pair<unsigned int, Point<dim>>> nodes;
  };
} // namespace vms
