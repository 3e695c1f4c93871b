#include <vms/base/mpi.h>
#include <vms/output/loaded_wall.h>

namespace vms
{
  namespace
  {
    template <int dim>
    Tensor<1, 3> in_space(const Tensor<1, dim> &vector)
    {
      Tensor<1, 3> result;
      std::copy_n(vector.begin_raw(), dim, result.begin_raw());
      return result;
    }

    template <int dim>
    void add_force(Load &load, const Tensor<1, dim> &arm, const Tensor<1, dim> &force)
    {
      load.force += in_space(force);
      load.moment += cross_product_3d(in_space(arm), in_space(force));
    }
  } // namespace

  template <int dim>
  LoadedWall<dim>::LoadedWall(const Equations<dim> &equations, std::set<unsigned int> chosen,
                              const Coordinates &centre)
    : equations(equations)
    , patches(std::move(chosen))
    , centre(to_point<dim>(centre))
    , indicator(nodes_on(equations.space, equations.faces,
                         [&](const unsigned int patch) { return patches.count(patch) > 0; }))
  {
    // Periodic partners are one node, whose force acts midway between them.
    const Space<dim> &space = equations.space;
    Vector sums = space.nodes.zero_vector();
    for (std::size_t k = 0; k < space.cell_points.size(); ++k)
      if (const std::size_t node = space.nodes.cell_nodes[k]; node < indicator.size())
        for (unsigned int d = 0; d <= dim; ++d)
          sums[node * (dim + 1) + d] += d < dim ? space.cell_points[k][d] : 1;
    space.nodes.halo.share(sums.data(), dim + 1, Halo::sum);
    for (std::size_t node = 0; node < indicator.size(); ++node)
      if (indicator[node] > 0)
      {
        Point<dim> &at = nodes.emplace_back(node, Point<dim>()).second;
        for (unsigned int d = 0; d < dim; ++d)
          at[d] = sums[node * (dim + 1) + d] / sums[node * (dim + 1) + dim];
      }

    for (const auto &face : equations.faces)
      for (const auto &point : face.points)
        area += patches.count(face.patch) > 0 ? point.JxW : 0;
    area = mpi::sum(area, space.mesh.comm);
  }

  template <int dim>
  Vector LoadedWall<dim>::cell_residual(const Equations<dim> &equations, const Vector &x)
  {
    Vector r = equations.nodes().zero_vector();
    equations.cell_terms->add_residual(x, r);
    return r;
  }

  template <int dim>
  void LoadedWall<dim>::add_face(const BoundaryFace<dim> &face, const Vector &solution,
                                 Load &load) const
  {
    const NodeMap &map = equations.nodes();
    const Scheme &scheme = equations.step.scheme;
    const auto type = equations.conditions[face.patch].type;
    std::vector<double> test(map.nodes_per_cell), local(map.unknowns_per_cell());
    map.gather(face.cell, indicator.data(), 1, test.data());
    if (*std::max_element(test.begin(), test.end()) == 0)
      return;
    map.gather(face.cell, solution.data(), dim + 1, local.data());

    for (const auto &point : face.points)
    {
      const auto x = point.fields(local.data());
      const Tensor<1, dim> &n = point.wall.n;
      if (patches.count(face.patch) > 0)
      {
        load.pressure += in_space(x.p * n * point.JxW);
        load.viscous += in_space(viscous_load(scheme.nu, x, n) * point.JxW);
        add_force(load, point.x - centre, -transpose_traction(scheme.nu, x, n) * point.JxW);
        continue;
      }
      // The test function reaches onto this neighbour, whose share of the reaction is taken back.
      Tensor<1, dim> h = natural_traction(scheme.nu, x, n);
      if (is_impermeable(type))
        h = ((h + boundary_integrand(scheme, *type, point.wall, x.u, x).v) * n) * n;
      else if (!is_prescribed(type))
        continue;
      for (unsigned int i = 0; i < test.size(); ++i)
        add_force(load, equations.space.points_of(face.cell)[i] - centre,
                  test[i] * point.shapes.values[i] * point.JxW * h);
    }
  }

  template <int dim>
  Load LoadedWall<dim>::load(const Vector &x, Vector r) const
  {
    equations.boundary_terms.add_residual(x, r, patches);
    Load load;
    for (const auto &[node, at] : nodes)
    {
      Tensor<1, dim> reaction;
      std::copy_n(&r[std::size_t(node) * (dim + 1)], dim, reaction.begin_raw());
      add_force(load, at - centre, -reaction);
    }
    for (const auto &face : equations.faces)
      add_face(face, x, load);
    MPI_Allreduce(MPI_IN_PLACE, &load, sizeof(load) / sizeof(double), MPI_DOUBLE, MPI_SUM,
                  equations.space.mesh.comm);
    return load;
  }

  template class LoadedWall<2>;
  template class LoadedWall<3>;
} // namespace vms
