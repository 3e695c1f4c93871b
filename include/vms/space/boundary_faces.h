#pragma once

#include <vms/space/space.h>
#include <vms/weak_form/boundary_form.h>

namespace vms
{
  /// Faces whose normals differ by more than this meet at a corner, and others on a curved wall. At
  /// just under 50 degrees, an octagon is still round and a hexagon is not.
  constexpr double corner_angle = 0.8718;

  /// A quadrature point of a boundary face, with the shape functions of the cell behind it.
  template <int dim>
  struct FacePoint
  {
    /// From the cell's nodal unknowns; without second derivatives.
    Fields<dim, double> fields(const double *local) const
    {
      return interpolate<dim>(local, shapes);
    }

    /// The same, but with the velocity of the point opposite, on the cell's far side.
    Fields<dim, double> fields_with_far_velocity(const double *local) const
    {
      Fields<dim, double> result = fields(local);
      result.u = 0;
      for (unsigned int i = 0; i < far_values->size(); ++i)
        result.u += (*far_values)[i] * Layout<dim>::velocity(local, i);
      return result;
    }

    /// Adds the integrand times each test function to the cell's rows.
    void integrate(const Integrand<dim, double> &integrand, double *local) const
    {
      for (unsigned int i = 0; i < shapes.values.size(); ++i)
        for (unsigned int d = 0; d < dim; ++d)
          local[Layout<dim>::index(i, d)] +=
            (integrand.v[d] * shapes.values[i] + integrand.grad_v[d] * shapes.gradients[i]) * JxW;
    }

    Point<dim> x;
    Wall<dim> wall;
    double JxW = 0;
    Shapes<dim> shapes; ///< With gradients in real space.
    std::shared_ptr<const std::vector<double>>
      far_values; ///< The shape functions at the point opposite.
  };

  template <int dim>
  struct BoundaryFace
  {
    unsigned int cell, number, patch;
    std::vector<FacePoint<dim>> points;
  };

  /// The flow of the velocity in @p x out through a face.
  template <int dim>
  double flow_rate(const Space<dim> &space, const BoundaryFace<dim> &face, const Vector &x)
  {
    const auto local = space.cell_values(face.cell, x);
    double rate = 0;
    for (const auto &point : face.points)
      rate += point.fields(local.data()).u * point.wall.n * point.JxW;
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
      Shapes<dim> on_face, at_first_nodes;
      std::shared_ptr<const Shapes<dim>> on_far_side;
    };

    std::array<std::vector<Layers>, 2 * dim> shapes;
    std::vector<double> weights;
  };

  /// This rank's faces on the boundary, periodic ones apart, in the order of their cells.
  template <int dim>
  std::vector<BoundaryFace<dim>> boundary_faces(const Space<dim> &space);

  /// One at the free nodes of the chosen patches, and zero at the others. Collective.
  template <int dim>
  Vector nodes_on(const Space<dim> &space, const std::vector<BoundaryFace<dim>> &faces,
                  const std::function<bool(unsigned int patch)> &is_chosen)
  {
    Vector indicator(space.nodes.halo.n_local());
    for (const auto &face : faces)
      for (unsigned int i = 0; i < space.nodes.nodes_per_cell; ++i)
        if (is_chosen(face.patch) && space.is_on_face(i, face.number))
          space.nodes.for_each_master(space.nodes.nodes_of(face.cell)[i],
                                      [&](const unsigned int node, double)
                                      { indicator[node] = 1; });
    space.nodes.halo.share(indicator.data(), 1, Halo::maximum);
    return indicator;
  }
} // namespace vms
