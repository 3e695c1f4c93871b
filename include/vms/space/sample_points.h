#pragma once

#include <vms/space/space.h>

namespace vms
{
  /// Points at which nodal fields are read again and again. The constructor finds each point's cell
  /// once, and values() then interpolates. All functions are collective.
  template <int dim>
  class SamplePoints
  {
  public:
    /// A point on a curved wall may lie outside the mesh, whose faces are chords. Where
    /// may_be_on_wall(index) says so, such a point takes the values of the nearest place in the
    /// mesh.
    SamplePoints(const Space<dim> &space, const std::vector<Coordinates> &points,
                 const std::function<bool(std::size_t)> &may_be_on_wall);

    /// Any of these may be on a wall, and one that is outside the mesh is an InputError.
    SamplePoints(const Space<dim> &space, const Given<std::vector<Coordinates>> &given);

    /// @p width values for each point, on all ranks; zero for a point outside.
    std::vector<double> values(const Vector &x,
                               unsigned int width = Layout<dim>::n_components) const;

    /// The place in the mesh whose values a point takes.
    Point<dim> position(unsigned int point) const;

    std::vector<bool> is_inside;

  private:
    struct Sample
    {
      unsigned int point, cell;
      Shapes<dim> shapes;
    };

    const Space<dim> &space;
    std::vector<Sample> samples; ///< Those that this rank answers for.
  };
} // namespace vms
