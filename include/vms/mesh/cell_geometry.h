#pragma once

#include <vms/mesh/coarse_mesh.h>

/// Small measurements on the cells of a chart. None depends on the mesh's units or its place.
namespace vms
{
  template <int dim>
  using Chart = typename CoarseMesh<dim>::Chart;

  /// How far rounding may have moved a computed point. It matters in map coordinates.
  template <int dim>
  double round_off(const Point<dim> &x)
  {
    // A point is a weighted sum of up to some hundred nodes.
    return 100 * std::numeric_limits<double>::epsilon() * x.norm();
  }

  template <int dim>
  Point<dim> reference_centre()
  {
    return CoarseMesh<dim>::corner(CoarseMesh<dim>::n_corners - 1) / 2;
  }

  template <int dim>
  Point<dim> reference_face_centre(const unsigned int face)
  {
    Point<dim> xi = reference_centre<dim>();
    xi[face / 2] = face % 2;
    return xi;
  }

  /// Row d is dx/dxi_d. Being a difference, it is exact only on cells with straight edges.
  template <int dim>
  Tensor<2, dim> tangents_at(const Chart<dim> &chart, const unsigned int cell, const Point<dim> &xi)
  {
    // Large enough to keep some digits of a thin cell far from the origin.
    constexpr double step = 1. / 64;
    Tensor<2, dim> tangents;
    for (unsigned int d = 0; d < dim; ++d)
    {
      Point<dim> before = xi, after = xi;
      before[d] = std::max(xi[d] - step, 0.);
      after[d] = std::min(xi[d] + step, 1.);
      tangents[d] = (chart(cell, after) - chart(cell, before)) / (after[d] - before[d]);
    }
    return tangents;
  }

  /// Where a face of a cell is, which way it looks, and how large it is.
  template <int dim>
  struct FaceGeometry
  {
    FaceGeometry(const Chart<dim> &chart, const unsigned int cell, const unsigned int face)
      : centre(chart(cell, reference_face_centre<dim>(face)))
    {
      const auto tangents = tangents_at(chart, cell, reference_face_centre<dim>(face));
      const unsigned int d = face / 2;
      if constexpr (dim == 2)
        normal = (d == 0 ? 1. : -1.) * cross_product_2d(tangents[1 - d]);
      else
        normal = cross_product_3d(tangents[(d + 1) % 3], tangents[(d + 2) % 3]);
      normal /= normal.norm();
      thickness = normal * tangents[d];
      normal *= face % 2 == 0 ? -1. : 1.;
      for (unsigned int k = 1; k < dim; ++k)
      {
        width = std::min(width, tangents[(d + k) % dim].norm());
        length = std::max(length, tangents[(d + k) % dim].norm());
      }
    }

    Point<dim> centre;
    Tensor<1, dim> normal;               ///< Of unit length, out of the cell.
    double width = HUGE_VAL, length = 0; ///< The shorter and the longer side; the same in 2D.
    double thickness;                    ///< Of the cell, along the normal.
  };

  template <int dim>
  struct NearestPoint
  {
    Point<dim> xi;
    double distance;
  };

  /// The point of a cell that is nearest to @p x, by Newton's method held inside the cell. The
  /// distance is zero, but for rounding, if the cell holds x, and otherwise may be too large.
  template <int dim>
  NearestPoint<dim> nearest_in_cell(const Chart<dim> &chart, unsigned int cell,
                                    const Point<dim> &x);

  /// The point of one face that is nearest to @p x.
  template <int dim>
  NearestPoint<dim> nearest_on_face(const Chart<dim> &chart, unsigned int cell, unsigned int face,
                                    const Point<dim> &x);

  /// The side of the box from @p lower to @p upper that a face lies in, or 2 dim for none.
  template <int dim>
  unsigned int side_of_box(const Chart<dim> &chart, unsigned int cell, unsigned int face,
                           const Point<dim> &lower, const Point<dim> &upper);
} // namespace vms
