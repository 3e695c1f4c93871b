#pragma once

#include <vms/mesh/mesh_survey.h>
#include <vms/mesh/patches.h>

#include <deal.II/base/point.h>

#include <algorithm>
#include <functional>

namespace vms
{
  using dealii::Point;
  using dealii::Tensor;

  template <int dim>
  Point<dim> to_point(const Coordinates &coordinates)
  {
    Point<dim> x;
    for (unsigned int d = 0; d < dim; ++d)
      x[d] = coordinates[d];
    return x;
  }

  /// The cells that p4est starts from, and their exact shapes. Every rank holds all of it. A
  /// mesh generator fills in the cells, the boundary with its patches, and the chart.
  template <int dim>
  struct CoarseMesh
  {
    static constexpr unsigned int n_corners = 1 << dim;

    /// The place of the point xi of [0,1]^dim in a cell. Refined cells take their nodes from it, so
    /// grading and curvature survive refinement and do not depend on the partition.
    using Chart = std::function<Point<dim>(unsigned int cell, const Point<dim> &xi)>;

    struct Face
    {
      unsigned int cell, number, patch;
    };

    /// Face 2d is where xi_d = 0, and face 2d + 1 is where xi_d = 1.
    static bool is_on_face(const unsigned int corner, const unsigned int face)
    {
      return (corner >> (face / 2) & 1) == face % 2;
    }

    /// The sorted vertices of a face: the same from either side.
    using FaceKey = std::array<unsigned int, n_corners / 2>;

    FaceKey face_key(const unsigned int cell, const unsigned int face) const
    {
      FaceKey key{};
      for (unsigned int c = 0, n = 0; c < n_corners; ++c)
        if (is_on_face(c, face))
          key[n++] = cells[cell][c];
      std::sort(key.begin(), key.end());
      return key;
    }

    static Point<dim> corner(const unsigned int c)
    {
      Point<dim> xi;
      for (unsigned int d = 0; d < dim; ++d)
        xi[d] = c >> d & 1;
      return xi;
    }

    std::vector<std::array<unsigned int, n_corners>> cells; ///< Vertex numbers, x fastest.
    std::vector<Face> boundary;
    Patches patches;
    Chart chart;
    unsigned int refinements = 0; ///< Needed to reach the cells that the user asked for.

    /// Vertices from this number on come from splitting, and may lie off a curved wall.
    unsigned int first_added_vertex = -1;

    /// Of a mesh file: the chart that its elements would have with straight sides.
    Chart straight_chart;
    bool is_split = false;     ///< Whether the cells are pieces of the file's elements.
    std::vector<bool> is_bent; ///< Set by bend_wall_layers(); empty if no cell is.
    MeshSurvey survey;
  };

  /// Point @p i of the (order+1)^dim equally spaced ones in [0,1]^dim, x fastest.
  template <int dim>
  Point<dim> lattice_point(unsigned int i, const unsigned int order)
  {
    Point<dim> xi;
    for (unsigned int d = 0; d < dim; ++d, i /= order + 1)
      xi[d] = double(i % (order + 1)) / order;
    return xi;
  }

  constexpr unsigned int highest_chart_order = 10;

  /// The chart that interpolates, in each cell, the given places of its lattice points.
  template <int dim>
  typename CoarseMesh<dim>::Chart polynomial_chart(std::vector<Point<dim>> points,
                                                   unsigned int order);

  /// Called with a number of cells before they are made; raises an InputError if it is too large.
  using SizeCheck = std::function<void(double n_cells)>;

  /// Generates or reads the mesh that the parameters describe. Collective.
  template <int dim>
  CoarseMesh<dim> make_coarse_mesh(const MeshParameters &parameters, const SizeCheck &check,
                                   MPI_Comm comm);
} // namespace vms
