#include <vms/space/cell_finder.h>

#include <deal.II/numerics/rtree.h>

namespace vms
{
  template <int dim>
  struct CellFinder<dim>::Tree
  {
    using Leaf = std::pair<dealii::BoundingBox<dim>, unsigned int>;
    dealii::RTree<Leaf> boxes;
  };

  template <int dim>
  CellFinder<dim>::CellFinder(const Basis<dim> &basis, const std::vector<Point<dim>> &cell_points)
    : basis(basis)
    , cell_points(cell_points)
  {
    std::vector<typename Tree::Leaf> leaves;
    const std::ptrdiff_t n = basis.points.size();
    for (auto first = cell_points.begin(); first != cell_points.end(); first += n)
    {
      // A curved cell may bulge beyond its nodes.
      auto corners = dealii::BoundingBox<dim>(std::vector(first, first + n)).get_boundary_points();
      const Tensor<1, dim> margin = 0.1 * (corners.second - corners.first);
      leaves.emplace_back(std::pair{corners.first - margin, corners.second + margin},
                          leaves.size());
    }
    tree.reset(new Tree{dealii::pack_rtree(leaves)});
  }

  template <int dim>
  CellFinder<dim>::~CellFinder() = default;

  template <int dim>
  typename CellFinder<dim>::Location CellFinder<dim>::locate(const unsigned int cell,
                                                             const Point<dim> &x) const
  {
    const Point<dim> *nodes = &cell_points[cell * basis.points.size()];
    Location location{cell, (basis.points.front() + basis.points.back()) / 2};
    location.cell_size = nodes[0].distance(nodes[basis.points.size() - 1]);
    // Newton's method, held inside the cell.
    for (unsigned int iteration = 0; iteration < 20; ++iteration)
    {
      const Shapes<dim> shapes = basis.at(location.xi);
      const Tensor<1, dim> gap = x - shapes.position(nodes);
      const Tensor<2, dim> J = shapes.jacobian(nodes);
      location.distance = gap.norm();
      if (!(determinant(J) > 0))
        break;
      const Point<dim> before = location.xi;
      location.xi += invert(J) * gap;
      for (unsigned int d = 0; d < dim; ++d)
        location.xi[d] = std::clamp(location.xi[d], 0., 1.);
      if (location.xi.distance(before) < 1e-12)
        break;
    }
    return location;
  }

  template <int dim>
  typename CellFinder<dim>::Location CellFinder<dim>::find(const Point<dim> &x) const
  {
    namespace index = boost::geometry::index;
    std::vector<typename Tree::Leaf> candidates;
    tree->boxes.query(index::intersects(x), std::back_inserter(candidates));
    for (const auto &candidate : candidates)
      if (const Location location = locate(candidate.second, x); location.is_exact())
        return location;

    constexpr unsigned int n_nearest = 1 << dim;
    tree->boxes.query(index::nearest(x, n_nearest), std::back_inserter(candidates));
    Location best;
    for (const auto &candidate : candidates)
      if (const Location location = slide_nearer(locate(candidate.second, x), x);
          location.distance < best.distance)
        best = location;
    return best;
  }

  template <int dim>
  typename CellFinder<dim>::Location CellFinder<dim>::slide_nearer(Location location,
                                                                   const Point<dim> &x) const
  {
    const Point<dim> *nodes = &cell_points[location.cell * basis.points.size()];
    // From further away, the exact place matters to no caller.
    for (unsigned int move = 0; move < 3 * dim && location.distance < location.cell_size; ++move)
    {
      const unsigned int d = move % dim;
      const Shapes<dim> shapes = basis.at(location.xi);
      const Tensor<1, dim> tangent = transpose(shapes.jacobian(nodes))[d];
      Point<dim> xi = location.xi;
      xi[d] =
        std::clamp(xi[d] + (x - shapes.position(nodes)) * tangent / tangent.norm_square(), 0., 1.);
      if (const double distance = x.distance(basis.at(xi).position(nodes));
          distance < location.distance)
        location = {location.cell, xi, distance, location.cell_size};
    }
    return location;
  }

  template class CellFinder<2>;
  template class CellFinder<3>;
} // namespace vms
