#pragma once

#include <vms/assembly/equations.h>
#include <vms/scalars/scalar.h>
#include <vms/time/time_parameters.h>

namespace vms
{
  /// Looks ahead at what drives the flow: the body force, the sources and the boundary values,
  /// where they depend on t. The Courant number and du/dt know only the flow so far, so without
  /// this an adapted step could leap over a period of the forcing, and a run could be called steady
  /// before its lid has begun to move.
  ///
  /// Each function is sampled at some hundred points, which do not depend on the number of ranks.
  /// All member functions are collective.
  template <int dim>
  class ForcingInTime
  {
  public:
    ForcingInTime(const Equations<dim> &equations, const Scalars<dim> &scalars);

    /// Warns of forcing that depends on t in a steady solve, or that swings faster than the steps
    /// from time @p t on can follow.
    void warn_if_not_followed(const TimeParameters &time, double t) const;

    /// The largest change of any function within the step from @p t, as a share of its swing over
    /// the hundred such steps about it. A sine with n steps in its period gives about pi / n.
    /// It tries to miss no pulse that lasts for the time @p shortest.
    double relative_change(double t, double dt, double shortest) const;

    /// Whether any function ends the step from @p t with other values than it began.
    bool changes_within(double t, double dt) const;

    /// The first time up to @p end at which a function is no longer what it is at @p t, if any.
    std::optional<double> next_change(double t, double dt, double end) const;

  private:
    struct SampledFunction
    {
      /// At this rank's points.
      std::vector<double> values(double t) const;

      /// The most that any value moves, over all ranks, among these times; zero if that is
      /// rounding.
      double swing(const std::vector<double> &times, MPI_Comm comm) const;

      const Function *function;
      std::vector<Point<dim>> points;
    };

    /// Whether it swings back and forth within a few steps, anywhere up to @p end.
    bool is_unresolved(const SampledFunction &sampled, double t, double dt, double end) const;

    void add(const Function &function, const std::vector<Point<dim>> &points,
             const Mesh<dim> &mesh);

    MPI_Comm comm;
    std::vector<SampledFunction> functions;
  };
} // namespace vms
