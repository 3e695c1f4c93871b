#pragma once

#include <vms/space/space.h>

namespace vms
{
  /// Points at which nodal fields are read again and again. All functions are collective.
  template <int dim>
  class SamplePoints
  {
  public:
    SamplePoints(const Space<dim> &space, const std::vector<Coordinates> &points);

    /// The same, but a point outside the mesh is an InputError.
    SamplePoints(const Space<dim> &space, const Given<std::vector<Coordinates>> &given);

    /// @p width values for each point, on all ranks; zero for a point outside.
    std::vector<double> values(const Vector &x, unsigned int width = dim + 1) const;

    std::vector<bool> is_inside;

  private:
    struct Sample
    {
      unsigned int point, cell;
      std::vector<double> weights;
    };

    const NodeMap &nodes;
    std::vector<Sample> samples; ///< Those that this rank answers for.
  };
} // namespace vms
