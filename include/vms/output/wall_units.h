#pragma once

#include <vms/output/loaded_wall.h>
#include <vms/output/summary.h>

namespace vms
{
  /// The mean friction of the walls in a flow along periodic directions, as in a channel or a pipe,
  /// and the scales that follow from it. Only there is the whole force on the walls friction.
  ///
  /// Where one direction alone is not periodic, the walls lie below and above, and either may be
  /// missing or moving. Call add() with each step of the averages. All functions are collective.
  template <int dim>
  class WallUnits
  {
  public:
    /// The scales of one wall. The axes point along the flow, from the lower wall to the upper one,
    /// and across both.
    struct Scales
    {
      double friction_velocity = 0;
      Tensor<1, dim> wall_velocity;
      std::array<Tensor<1, dim>, 3> axes;
    };

    explicit WallUnits(const Flow<dim> &flow);

    void add(double weight);

    /// Writes the friction velocity, or why there is none, into @p averages. Returns the scales of
    /// the lower and the upper wall, as far as they have any.
    std::array<std::optional<Scales>, 2> summarise(Summary &averages) const;

  private:
    unsigned int side_of(const Point<dim> &x) const;
    Tensor<1, dim> along_periods(const Tensor<1, dim> &vector) const;
    void inspect_walls();

    const Flow<dim> &flow;
    std::vector<Tensor<1, dim>> periodic;
    std::optional<unsigned int> normal_axis;
    std::set<unsigned int> patches;
    std::array<double, 2> areas{};
    std::array<Tensor<1, dim>, 2> wall_velocities;
    std::string obstacle; ///< Why these walls have no friction velocity; empty if they have.
    std::optional<LoadedWall<dim>> walls;
  };
} // namespace vms
