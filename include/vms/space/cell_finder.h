#pragma once

#include <vms/space/basis.h>

#include <memory>

namespace vms
{
  /// Finds points in cells that are given by their nodes alone, as in a Space or a checkpoint.
  template <int dim>
  class CellFinder
  {
  public:
    struct Location
    {
      unsigned int cell = 0;
      Point<dim> xi;              ///< Within the reference cell.
      double distance = HUGE_VAL; ///< From the point sought to that place.
      double cell_size = 0;

      bool is_exact() const { return distance < 1e-10 * cell_size; }
    };

    /// The arguments must outlive the finder.
    CellFinder(const Basis<dim> &basis, const std::vector<Point<dim>> &cell_points);
    ~CellFinder();

    /// The cell that holds @p x, or else the nearest place in the cells about it.
    Location find(const Point<dim> &x) const;

  private:
    Location locate(unsigned int cell, const Point<dim> &x) const;

    /// For a point outside the cell, locate() follows the cell's own lines, which need not be the
    /// shortest way. This goes on from there, along one direction at a time.
    Location slide_nearer(Location location, const Point<dim> &x) const;

    struct Tree;
    std::unique_ptr<Tree> tree;
    const Basis<dim> &basis;
    const std::vector<Point<dim>> &cell_points;
  };
} // namespace vms
