#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/space/cell_finder.h>
#include <vms/space/sample_points.h>
#include <vms/space/wall_gaps.h>

namespace vms
{
  namespace
  {
    /// Beside a body, the cells are not the fluid. A point in the gap is in it, and gets a place
    /// outside its nearest cell. One in the solid is not, even if a cell holds it.
    template <int dim>
    bool is_in_fluid(const Space<dim> &space, const Point<dim> &x, const bool is_in_cell,
                     typename CellFinder<dim>::Location &found)
    {
      // Triangles are chords, so a point on the true surface may lie this share of a cell within.
      constexpr double allowed_depth = 0.02;
      bool is_in_gap = false;
      for (const auto &body : space.mesh.bodies)
      {
        if (body->is_solid(resized<3>(x)) &&
            !body->is_near(resized<3>(x), allowed_depth * found.cell_size))
          return false;
        is_in_gap |=
          found.distance < found.cell_size && body->is_near(resized<3>(x), found.cell_size);
      }
      for (unsigned int d = 0; d < dim; ++d)
        is_in_gap &= x[d] >= space.mesh.lower[d] && x[d] <= space.mesh.upper[d];
      if (is_in_gap)
        found.xi = space.basis.reach_out(space.points_of(found.cell), found.xi, x);
      return is_in_cell || is_in_gap;
    }
  } // namespace

  template <int dim>
  SamplePoints<dim>::SamplePoints(const Space<dim> &space, const std::vector<Coordinates> &points,
                                  const std::function<bool(std::size_t)> &may_be_on_wall)
    : space(space)
  {
    if (points.empty())
      return;
    struct Claim
    {
      double distance;
      int rank;
    };
    const int rank = mpi::rank(space.mesh.comm);
    const CellFinder<dim> finder(space.basis, space.cell_points);
    std::vector<typename CellFinder<dim>::Location> locations;
    std::vector<Claim> claims;
    std::vector<double> accepted;
    std::optional<WallGaps<dim>> gaps;
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      auto &found = locations.emplace_back(finder.find(to_point<dim>(points[i])));
      // Coordinates that were typed with a few digits miss a wall by a little.
      constexpr double typing_error = 1e-3;
      bool is_near = found.distance <= typing_error * found.cell_size;
      if (!is_near && found.distance < HUGE_VAL && may_be_on_wall(i))
        is_near =
          found.distance <= (gaps ? *gaps : gaps.emplace(space.mesh)).near(space.cells[found.cell]);
      if (!space.mesh.bodies.empty() && found.distance < HUGE_VAL)
        is_near = is_in_fluid(space, to_point<dim>(points[i]), is_near, found);
      claims.push_back({found.distance, rank});
      accepted.push_back(is_near ? 1 : 0);
    }
    MPI_Allreduce(MPI_IN_PLACE, claims.data(), int(claims.size()), MPI_DOUBLE_INT, MPI_MINLOC,
                  space.mesh.comm);

    // The nearest cell of all decides, as it does on one rank. A larger one would allow more.
    for (unsigned int i = 0; i < points.size(); ++i)
      accepted[i] *= claims[i].rank == rank ? 1 : 0;
    mpi::reduce_each(accepted, MPI_MAX, space.mesh.comm);
    for (unsigned int i = 0; i < points.size(); ++i)
    {
      is_inside.push_back(accepted[i] > 0);
      if (is_inside[i] && claims[i].rank == rank)
        samples.push_back({i, locations[i].cell, space.basis.at(locations[i].xi)});
    }
  }

  template <int dim>
  SamplePoints<dim>::SamplePoints(const Space<dim> &space,
                                  const Given<std::vector<Coordinates>> &given)
    : SamplePoints(space, given.value, [](std::size_t) { return true; })
  {
    for (unsigned int i = 0; i < is_inside.size(); ++i)
      if (!is_inside[i])
        throw InputError(given.origin + ": the point " + point_text(given.value[i].data(), dim) +
                         " is outside the mesh" +
                         (space.mesh.bodies.empty() ? "" : ", or in a body") +
                         ". Move it into the fluid, which lies between " +
                         point_text(space.mesh.lower.begin_raw(), dim) + " and " +
                         point_text(space.mesh.upper.begin_raw(), dim) + ".");
  }

  template <int dim>
  std::vector<double> SamplePoints<dim>::values(const Vector &x, const unsigned int width) const
  {
    const NodeMap &nodes = space.nodes;
    std::vector<double> result(is_inside.size() * width), local(nodes.nodes_per_cell * width);
    for (const auto &[point, cell, shapes] : samples)
    {
      nodes.gather(cell, x.data(), width, local.data());
      for (unsigned int k = 0; k < local.size(); ++k)
        result[point * width + k % width] += shapes.values[k / width] * local[k];
    }
    mpi::reduce_each(result, MPI_SUM, nodes.halo.comm);
    return result;
  }

  template <int dim>
  Point<dim> SamplePoints<dim>::position(const unsigned int point) const
  {
    Point<dim> x;
    for (const Sample &sample : samples)
      if (sample.point == point)
        x = sample.shapes.position(space.points_of(sample.cell));
    for (unsigned int d = 0; d < dim; ++d)
      x[d] = mpi::sum(x[d], space.mesh.comm);
    return x;
  }

  template class SamplePoints<2>;
  template class SamplePoints<3>;
} // namespace vms
