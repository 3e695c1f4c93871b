#pragma once

#include <vms/linear_algebra/node_map.h>
#include <vms/linear_algebra/rough_vector.h>

#include <array>

namespace vms
{
  /// The matrix S that turns a function which is linear between the nodes into the nearest one of
  /// the cells' own degree, direction by direction. The two have the same values at the vertices.
  ///
  /// With the same values at all nodes, their integrals could differ sixfold in 3D. With S they
  /// hardly do, and S A^-1 S^T, for the sub-cells' matrix A, takes less than half the iterations.
  class SubCellTransfer
  {
  public:
    /// In 2D, and at lower degrees, a node has so few neighbours that the true matrix serves
    /// better.
    static bool serves(const NodeMap &nodes)
    {
      return nodes.dim == 3 && (nodes.degree() == 3 || nodes.degree() == 4);
    }

    explicit SubCellTransfer(const NodeMap &nodes);

    /// Sets the owned part of @p y to S x. Refreshes the ghosts of @p x.
    void vmult(RoughVector &y, RoughVector &x) const;

    /// Sets the owned part of @p y to S^T x.
    void transpose_vmult(RoughVector &y, const RoughVector &x) const;

  private:
    const NodeMap &nodes;
    std::vector<double> line; ///< S in one dimension, row by row.

    /// For each node of each cell, whether it is an owned one that takes its row of S from there.
    std::vector<unsigned char> is_home;
  };

  /// The two products, without any exchange between ranks.
  void transfer_cells(const NodeMap &nodes, const std::vector<double> &line,
                      const std::vector<unsigned char> &is_home, bool transpose, const Quad *x,
                      Quad *y);
} // namespace vms
