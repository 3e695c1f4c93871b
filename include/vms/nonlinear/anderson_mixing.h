#pragma once

#include <vms/space/space.h>

#include <deque>

namespace vms
{
  /// Anderson's acceleration of an iteration x <- x - correction(x). Of the last few iterates it
  /// takes the mean whose correction would be least. That cancels the swings of Picard's iteration.
  template <int dim>
  class AndersonMixing
  {
  public:
    explicit AndersonMixing(const Space<dim> &space)
      : space(space)
    {
    }

    /// Replaces @p x, the result of a step with this @p correction, by the mean. Collective.
    void mix(Vector &x, const Vector &correction);

  private:
    const Space<dim> &space;
    std::deque<Vector> results, corrections;
  };
} // namespace vms
