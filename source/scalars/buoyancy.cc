#include <vms/base/errors.h>
#include <vms/scalars/buoyancy.h>

namespace vms
{
  template <int dim>
  Buoyancy<dim>::Buoyancy(Equations<dim> &flow, Scalars<dim> &all)
    : flow(flow)
  {
    for (Scalar<dim> &scalar : all)
      if (scalar.parameters.is_buoyant())
        parts.push_back({scalar, {}});
  }

  template <int dim>
  void Buoyancy<dim>::apply()
  {
    if (parts.empty())
      return;
    const Space<dim> &space = flow.space;
    collectively(space.mesh.comm,
                 [&]
                 {
                   for (auto &[scalar, b] : parts)
                     if (const Function &function = scalar.parameters.buoyancy;
                         b.empty() || function.depends_on_time())
                     {
                       b.resize(space.node_points.size());
                       for (std::size_t node = 0; node < b.size(); ++node)
                         b[node] = node == 0 || function.depends_on_space() ?
                                     function(space.node_points[node], flow.step.time) :
                                     b[0];
                     }
                 });

    flow.mean_buoyancy = 0;
    apply_change();

    for (unsigned int d = 0; d < dim; ++d)
      flow.mean_buoyancy[d] = space.mean(flow.step.buoyancy, d);
    apply_change();
  }

  template <int dim>
  void Buoyancy<dim>::apply_change() const
  {
    Vector &force = flow.step.buoyancy;
    force.resize(Layout<dim>::index(flow.nodes().halo.n_local(), 0));
    for (std::size_t node = 0; node < flow.nodes().halo.n_local(); ++node)
    {
      Tensor<1, dim> sum;
      for (const auto &[scalar, b] : parts)
        sum += (scalar.T[node] - scalar.parameters.reference_value) * b[node];
      Layout<dim>::set_velocity(force, node, sum - flow.mean_buoyancy);
    }
  }

  template <int dim>
  std::array<double, 2> Buoyancy<dim>::stratification() const
  {
    if (parts.empty())
      return {};

    // From the edges at one corner of each cell, which is exact enough for a limit on the step.
    const Space<dim> &space = flow.space;
    std::array<double, 2> largest{};
    std::vector<double> T(space.nodes.nodes_per_cell);
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
    {
      double sum = 0;
      for (const BuoyantScalar<dim> &part : parts)
      {
        Tensor<1, dim> b;
        space.nodes.for_each_master(space.nodes.nodes_of(cell)[0],
                                    [&](const unsigned int node, const double weight)
                                    { b += weight * part.b[node]; });
        space.nodes.gather(cell, part.scalar.T.data(), 1, T.data());
        for (unsigned int d = 0, end = space.degree; d < dim; ++d, end *= space.degree + 1)
        {
          const Tensor<1, dim> edge = space.points_of(cell)[end] - space.points_of(cell)[0];
          sum += (b * edge) * (T[end] - T[0]) / edge.norm_square();
        }
      }
      largest = {{std::max(largest[0], -sum), std::max(largest[1], sum)}};
    }
    mpi::reduce_each(largest, MPI_MAX, space.mesh.comm);
    return {{-largest[0], largest[1]}};
  }

  template class Buoyancy<2>;
  template class Buoyancy<3>;
} // namespace vms
