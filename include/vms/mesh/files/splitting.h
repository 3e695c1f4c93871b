#pragma once

#include <vms/mesh/files/elements.h>

namespace vms
{
  /// One quadrilateral or hexahedron of an element. Each of its corners, x fastest, is the centre
  /// of some of the element's corners, given as a bit mask.
  using Piece = std::vector<unsigned int>;

  /// The element itself, or if @p split, a piece at each of its corners. These fit together across
  /// elements of any shapes, because faces are always cut through their edge and face centres.
  std::vector<Piece> pieces_of(unsigned int dim, unsigned int n_corners, bool split);

  /// The weights of an element's nodes at each of the (order+1)^dim lattice points of a piece.
  std::vector<std::vector<double>> lattice_weights(const Elements::Block &block, const Piece &piece,
                                                   unsigned int order);
} // namespace vms
