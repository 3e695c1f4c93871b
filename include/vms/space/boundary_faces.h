#pragma once

#include <vms/space/face_point.h>
#include <vms/space/space.h>

namespace vms
{
  /// Faces whose normals differ by more than this meet at a corner, and others on a curved wall. At
  /// just under 50 degrees, an octagon is still round and a hexagon is not.
  constexpr double corner_angle = 0.8718;

  /// A face on the boundary, or one that a body lays bare.
  template <int dim>
  struct BoundaryFace
  {
    bool is_shifted() const { return !across_gap.empty(); }

    /// The points on the true boundary, for outputs. The weak form uses `points`.
    const std::vector<FacePoint<dim>> &on_surface() const
    {
      return is_shifted() ? across_gap : points;
    }

    /// The velocity out of the fluid at on_surface()[q], times the area there.
    double flow_at(const unsigned int q, const double *local) const
    {
      const FacePoint<dim> &point = points[q];
      return point.JxW * (is_shifted() ? point.wall.value * point.wall.gap.surface :
                                         point.fields(local).u * point.wall.n);
    }

    unsigned int cell, number, patch;
    std::vector<FacePoint<dim>> points;

    // On a body only.
    std::vector<FacePoint<dim>> across_gap =
      {}; ///< With the cell's shape functions carried on to there.
    std::vector<Point<dim>> surface_nodes = {}; ///< Where the face's nodes lead to.

    /// For each patch that the gap ends in, each point's part of Gap::exit.
    std::map<unsigned int, std::vector<Tensor<1, dim>>> exits = {};
  };

  /// The flow of the velocity in @p x out through a face.
  template <int dim>
  double flow_rate(const Space<dim> &space, const BoundaryFace<dim> &face, const Vector &x)
  {
    const auto local = space.cell_values(face.cell, x);
    double rate = 0;
    for (unsigned int q = 0; q < face.points.size(); ++q)
      rate += face.flow_at(q, local.data());
    return rate;
  }

  /// The Gauss points on the faces of cells of one degree.
  template <int dim>
  class FaceQuadrature
  {
  public:
    explicit FaceQuadrature(unsigned int degree);

    /// On face @p number of the cell with these nodes.
    std::vector<FacePoint<dim>> points(const Point<dim> *nodes, unsigned int number) const;

  private:
    struct Layers
    {
      Point<dim> xi;
      Shapes<dim> on_face, at_first_nodes;
      std::shared_ptr<const Shapes<dim>> on_far_side;
    };

    std::array<std::vector<Layers>, 2 * dim> shapes;
    std::vector<double> weights;
  };

  /// Finds the gap between a bare face and its body. Raises an InputError, on this rank, if the
  /// surface is not there.
  template <int dim>
  void shift_to_surface(const Space<dim> &space, BoundaryFace<dim> &face);

  /// This rank's faces on the boundary and on bodies, periodic ones apart, in the order of their
  /// cells. Collective.
  template <int dim>
  std::vector<BoundaryFace<dim>> boundary_faces(const Space<dim> &space);

  /// One at the free nodes of the chosen faces, and zero at the others. Collective.
  template <int dim, typename Predicate>
  Vector nodes_on_faces(const Space<dim> &space, const std::vector<BoundaryFace<dim>> &faces,
                        const Predicate &is_chosen)
  {
    Vector indicator(space.nodes.halo.n_local());
    for (const auto &face : faces)
      for (unsigned int i = 0, n = is_chosen(face) ? space.nodes.nodes_per_cell : 0; i < n; ++i)
        if (space.is_on_face(i, face.number))
          space.nodes.for_each_master(space.nodes.nodes_of(face.cell)[i],
                                      [&](const unsigned int node, double)
                                      { indicator[node] = 1; });
    space.nodes.halo.share(indicator.data(), 1, Halo::maximum);
    return indicator;
  }

  /// The same for whole patches.
  template <int dim>
  Vector nodes_on(const Space<dim> &space, const std::vector<BoundaryFace<dim>> &faces,
                  const std::function<bool(unsigned int patch)> &is_chosen)
  {
    return nodes_on_faces(space, faces,
                          [&](const BoundaryFace<dim> &face) { return is_chosen(face.patch); });
  }
} // namespace vms
