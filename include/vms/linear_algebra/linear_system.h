#pragma once

#include <vms/linear_algebra/node_map.h>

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
    using Entry = std::array<float, 3>;

    Graph graph;
    std::vector<double> laplacian; ///< Approximates the pressure's Schur complement.
    Aligned<Entry> divergence;     ///< From a momentum residual to its effect on continuity.
    Aligned<Entry> gradient;       ///< From a pressure to the velocity that it drives.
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

    /// Removes the prescribed velocity components.
    virtual void constrain(Vector &x) const = 0;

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
  };

  /// With @p on_sub_cells, its ILU is that of the sparser matrix.
  std::unique_ptr<Preconditioner> make_two_level(const LinearSystem &system, bool on_sub_cells);
  std::unique_ptr<Preconditioner> make_ilu(const LinearSystem &system, unsigned int overlap);
  std::unique_ptr<Preconditioner> make_direct(const LinearSystem &system);
} // namespace vms
