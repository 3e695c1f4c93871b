#include <vms/base/mpi.h>
#include <vms/output/plane_averages.h>

namespace vms
{
  namespace
  {
    /// The reference direction along which a cell's coordinate @p axis varies; dim if more do.
    template <int dim>
    unsigned int direction_across(const Space<dim> &space, const unsigned int cell,
                                  const unsigned int axis)
    {
      const Point<dim> *x = space.points_of(cell);
      const unsigned int n = space.nodes.nodes_per_cell;
      const double height = x[n - 1][axis] - x[0][axis];
      for (unsigned int d = 0; d < dim; ++d)
      {
        bool fits = true;
        for (unsigned int i = 0, stride = std::lround(std::pow(space.degree + 1, d)); i < n; ++i)
          fits &= std::abs(x[i][axis] - x[i / stride % (space.degree + 1) * stride][axis]) <
                  1e-6 * std::abs(height);
        if (fits)
          return d;
      }
      return dim;
    }

    std::vector<double> distinct(std::vector<double> values, const double tolerance)
    {
      std::sort(values.begin(), values.end());
      values.erase(std::unique(values.begin(), values.end(),
                               [&](double a, double b) { return b - a < tolerance; }),
                   values.end());
      return values;
    }

    /// The mean of each shape function over a cut through the reference cell. Cuts that miss
    /// the nodes occur only beside finer cells.
    template <int dim>
    std::vector<double> cut_weights(const Space<dim> &space, const unsigned int direction,
                                    const double xi)
    {
      std::vector<double> weights(space.nodes.nodes_per_cell);
      const auto gauss = Basis<dim>::at_gauss_points(space.degree);
      for (unsigned int q = 0; q < gauss.points.size(); ++q)
      {
        Point<dim> at = gauss.points[q];
        at[direction] = xi;
        const auto values = space.basis.at(at).values;
        for (unsigned int i = 0; i < weights.size(); ++i)
          weights[i] += space.gauss_weights[q] * values[i];
      }
      return weights;
    }
  } // namespace

  template <int dim>
  PlaneAverages plane_averages(const Space<dim> &space, const Vector &field,
                               const unsigned int width)
  {
    const Mesh<dim> &mesh = space.mesh;
    const double tolerance = space.position_tolerance();
    PlaneAverages result;
    unsigned int &axis = result.axis;
    while (axis < dim &&
           std::any_of(mesh.periods.begin(), mesh.periods.end(),
                       [&](const auto &period) { return std::abs(period[axis]) > tolerance; }))
      ++axis;
    bool layered = axis < dim && mesh.periods.size() == dim - 1;
    for (unsigned int cell = 0; cell < space.n_cells() && layered; ++cell)
      layered = direction_across(space, cell, axis) < dim;
    if (mpi::any(!layered, mesh.comm))
      return result;

    auto &planes = result.positions;
    for (const auto &x : space.node_points)
      planes.push_back(x[axis]);
    planes = distinct(mpi::gather(distinct(planes, tolerance), mesh.comm), tolerance);
    mpi::broadcast(planes, mesh.comm);

    const unsigned int n = space.nodes.nodes_per_cell;
    std::vector<double> areas(planes.size()), local(std::size_t(n) * width);
    result.values.resize(planes.size() * width);
    std::map<std::pair<unsigned int, long>, std::vector<double>> known_weights;
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
    {
      const Point<dim> *x = space.points_of(cell);
      const unsigned int direction = direction_across(space, cell, axis);
      const double first = x[0][axis], last = x[n - 1][axis];
      const Tensor<2, dim> J = space.gauss_shapes[0].jacobian(x);
      const double area = std::abs(determinant(J) / J[axis][direction]);
      space.nodes.gather(cell, field.data(), width, local.data());

      std::size_t k =
        std::lower_bound(planes.begin(), planes.end(), std::min(first, last) - tolerance) -
        planes.begin();
      for (; k < planes.size() && planes[k] < std::max(first, last) + tolerance; ++k)
      {
        // A graded cell's inner nodes are not equally spaced.
        double xi = (planes[k] - first) / (last - first);
        for (unsigned int i = 0; i < n; ++i)
          xi = std::abs(x[i][axis] - planes[k]) < tolerance ? space.basis.points[i][direction] : xi;
        auto &weights = known_weights[{direction, std::lround(1e9 * xi)}];
        if (weights.empty())
          weights = cut_weights(space, direction, xi);
        areas[k] += area;
        for (std::size_t i = 0; i < local.size(); ++i)
          result.values[k * width + i % width] += area * weights[i / width] * local[i];
      }
    }
    mpi::reduce_each(areas, MPI_SUM, mesh.comm);
    mpi::reduce_each(result.values, MPI_SUM, mesh.comm);
    for (std::size_t i = 0; i < result.values.size(); ++i)
      result.values[i] /= areas[i / width];
    return result;
  }

  template PlaneAverages plane_averages(const Space<2> &, const Vector &, unsigned int);
  template PlaneAverages plane_averages(const Space<3> &, const Vector &, unsigned int);
} // namespace vms
