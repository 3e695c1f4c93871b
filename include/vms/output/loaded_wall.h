#pragma once

#include <vms/output/flow.h>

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
    /// Moments are taken about @p centre.
    LoadedWall(const Flow<dim> &flow, std::set<unsigned int> patches, const Coordinates &centre);

    /// Collective.
    Load load() const;

    /// This rank's share of the reaction at each node of the wall, with the node's place. Where the
    /// wall meets another boundary, it holds some of that one's too.
    std::vector<std::pair<Point<dim>, Tensor<1, dim>>> nodal_reactions() const;

    double area = 0;
    Load of_unit_pressure; ///< It vanishes on a closed surface.

  private:
    void add_face(const BoundaryFace<dim> &face, const ReferencePressure<dim> &reference,
                  Load &load) const;
    void add_shifted_face(const BoundaryFace<dim> &face, const ReferencePressure<dim> &reference,
                          Load &load) const;

    const Flow<dim> &flow;
    const Equations<dim> &equations;
    std::set<unsigned int> patches;
    Point<dim> centre;
    Vector indicator;
    std::vector<std::pair<unsigned int, Point<dim>>> nodes;
  };
} // namespace vms
