#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/space/cell_finder.h>
#include <vms/space/sample_points.h>

namespace vms
{
  template <int dim>
  SamplePoints<dim>::SamplePoints(const Space<dim> &space, const std::vector<Coordinates> &points)
    : nodes(space.nodes)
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
    for (const auto &point : points)
    {
      const auto &found = locations.emplace_back(finder.find(to_point<dim>(point)));
      // A point on a curved wall may lie a little outside the cells.
      claims.push_back(
        {found.distance <= 1e-3 * found.cell_size ? found.distance : HUGE_VAL, rank});
    }
    MPI_Allreduce(MPI_IN_PLACE, claims.data(), int(claims.size()), MPI_DOUBLE_INT, MPI_MINLOC,
                  space.mesh.comm);

    for (unsigned int i = 0; i < points.size(); ++i)
    {
      is_inside.push_back(claims[i].distance < HUGE_VAL);
      if (is_inside[i] && claims[i].rank == rank)
        samples.push_back({i, locations[i].cell, space.basis.at(locations[i].xi).values});
    }
  }

  template <int dim>
  SamplePoints<dim>::SamplePoints(const Space<dim> &space,
                                  const Given<std::vector<Coordinates>> &given)
    : SamplePoints(space, given.value)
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
    std::vector<double> result(is_inside.size() * width), local(nodes.nodes_per_cell * width);
    for (const auto &[point, cell, weights] : samples)
    {
      nodes.gather(cell, x.data(), width, local.data());
      for (unsigned int k = 0; k < local.size(); ++k)
        result[point * width + k % width] += weights[k / width] * local[k];
    }
    mpi::reduce_each(result, MPI_SUM, nodes.halo.comm);
    return result;
  }

  template class SamplePoints<2>;
  template class SamplePoints<3>;
} // namespace vms
