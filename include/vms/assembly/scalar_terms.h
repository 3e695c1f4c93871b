#pragma once

#include <vms/linear_algebra/vector.h>
#include <vms/weak_form/scalar_form.h>

#include <functional>

namespace vms
{
  /// What is known of a scalar at the start of its step. The vector has its ghosts.
  struct ScalarStepData
  {
    Scheme scheme;
    Vector history;
    double negligible_change = 0; ///< For front_diffusivity().
    double uniform_source = 0;
    std::vector<double> source; ///< Added to that at each Gauss point; may be empty.

    double source_at(const std::size_t point) const
    {
      return uniform_source + (source.empty() ? 0 : source[point]);
    }
  };

  /// Everything that a scalar's weak form sees at one point.
  template <int dim>
  struct ScalarPoint
  {
    unsigned int cell;
    std::size_t point;
    ScalarFields<dim, double> x;
    Transport<dim, double> transport;
    double g, JxW;
  };

  /// A scalar's integrals over this rank's cells, before any constraint. The flow's CellTerms make
  /// them, and must have found the carrier before begin_step(). Vectors have one value a node.
  template <int dim>
  class ScalarTerms
  {
  public:
    virtual ~ScalarTerms() = default;

    /// @p step must outlive the step.
    virtual void begin_step(const ScalarStepData &step) = 0;

    /// Moves kappa_front by this share of the way to what @p T asks for. It starts at zero.
    virtual void capture_fronts(const Vector &T, double share) = 0;

    /// Without the sources, this is the matrix times T.
    virtual void add_residual(const Vector &T, Vector &r, bool with_sources) const = 0;

    /// Calls visit(cell, matrix row by row). The visitor may take the storage.
    virtual void for_each_matrix(
      const std::function<void(unsigned int, std::vector<double> &)> &visit) const = 0;

    virtual void
    for_each_point(const Vector &T,
                   const std::function<void(const ScalarPoint<dim> &)> &visit) const = 0;
  };
} // namespace vms
