#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/space/cell_finder.h>
#include <vms/space/sample_points.h>
#include <vms/space/wall_gaps.h>

namespace vms
{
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
    std::optional<WallGaps<dim>> gaps;
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      const auto &found = locations.emplace_back(finder.find(to_point<dim>(points[i])));
      // Coordinates that were typed with a few digits miss a wall by a little.
      constexpr double typing_error = 1e-3;
      bool is_near = found.distance <= typing_error * found.cell_size;
      if (!is_near && found.distance < HUGE_VAL && may_be_on_wall(i))
        is_near =
          found.distance <= (gaps ? *gaps : gaps.emplace(space.mesh)).near(space.cells[found.cell]);
      claims.push_back({is_near ? found.distance : HUGE_VAL, rank});
    }
    MPI_Allreduce(MPI_IN_PLACE, claims.data(), int(claims.size()), MPI_DOUBLE_INT, MPI_MINLOC,
                  space.mesh.comm);

    for (unsigned int i = 0; i < points.size(); ++i)
    {
      is_inside.push_back(claims[i].distance < HUGE_VAL);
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
                         " is outside the mesh. Move it into the fluid, which lies between " +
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
