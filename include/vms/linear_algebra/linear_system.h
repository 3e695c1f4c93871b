#pragma once

#include <vms/linear_algebra/node_map.h>
#include <vms/linear_algebra/rough_vector.h>
#include <vms/linear_algebra/sparse_rows.h>

#include <array>
#include <functional>
#include <memory>

namespace vms
{
  class TrilinosMatrix;

  /// A dense piece of the matrix: the unknowns of some free nodes, row by row.
  struct CellMatrix
  {
    std::vector<unsigned int> nodes;
    std::vector<double> values;
  };

  /// The system as the long waves of the pressure see it, on a stencil of nearest neighbours. Each
  /// rank holds the share of its own cells.
  struct PressureModel
  {
    SparseRows<double> laplacian; ///< Approximates the pressure's Schur complement.

    // For each of its entries:
    Aligned<Quad> divergence; ///< From a residual to its effect on continuity.
    Aligned<Quad> gradient;   ///< From a pressure to itself, and the velocity that it drives.
  };

  /// What the linear solvers may ask of the discretisation. The unknown is a correction: it is zero
  /// wherever the velocity is prescribed.
  class LinearSystem
  {
  public:
    virtual ~LinearSystem() = default;

    virtual const NodeMap &nodes() const = 0;

    /// The matrix is singular where the pressure has a free constant. This gives one unknown for
    /// each such constant, on the rank that owns it.
    virtual const std::vector<std::size_t> &undetermined_unknowns() const = 0;

    /// The factor of the mass matrix; zero in a steady problem.
    virtual double sigma() const = 0;

    /// Sets the owned part of @p dst. Refreshes the ghosts of @p src, which must be constrained.
    virtual void vmult(Vector &dst, Vector &src) const = 0;

    /// Whether the matrix is Picard's, as in every step of a linear scheme.
    virtual bool is_picard() const = 0;

    /// Removes the prescribed velocity components.
    virtual void constrain(Vector &x) const = 0;
    virtual void constrain(RoughVector &x) const = 0;

    /// For a preconditioner: the product in single precision, and with Picard's matrix even where
    /// Newton's is solved.
    virtual void vmult(RoughVector &dst, RoughVector &src) const = 0;

    /// The matrix cell by cell, in single precision at least.
    virtual void
    for_each_cell_matrix(const std::function<void(const CellMatrix &)> &visit) const = 0;

    /// A sparser matrix that is much like the true one: that of the linear cells between the nodes.
    /// These are the cells of sub_cells().
    virtual void
    for_each_sub_cell_matrix(const std::function<void(const CellMatrix &)> &visit) const = 0;

    virtual std::shared_ptr<const TrilinosMatrix> matrix() const = 0;

    virtual PressureModel pressure_model() const = 0;
  };

  class Preconditioner
  {
  public:
    virtual ~Preconditioner() = default;

    /// Catches up with the system as it is now.
    virtual void renew() = 0;

    /// Sets the owned part of @p z. May overwrite the ghosts of both.
    virtual void vmult(Vector &z, Vector &r) const = 0;

    /// Sets the owned part of @p product to the matrix times the last z, in single precision, if it
    /// has a cheap way to that.
    virtual bool multiply_last_result(Vector & /*product*/) const { return false; }
  };

  /// With @p for_velocity_too, its coarse level is for all unknowns, and not for the pressure
  /// alone.
  std::unique_ptr<Preconditioner> make_two_level(const LinearSystem &system, bool for_velocity_too);
  std::unique_ptr<Preconditioner> make_ilu(const LinearSystem &system, unsigned int overlap);
  std::unique_ptr<Preconditioner> make_direct(const LinearSystem &system);
} // namespace vms
