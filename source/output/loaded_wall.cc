#include <vms/base/mpi.h>
#include <vms/output/loaded_wall.h>

namespace vms
{
  namespace
  {
    template <int dim>
    Tensor<1, 3> in_space(const Tensor<1, dim> &vector)
    {
      return resized<3>(vector);
    }

    template <int dim>
    void add_force(Load &load, const Tensor<1, dim> &arm, const Tensor<1, dim> &force)
    {
      load.force += in_space(force);
      load.moment += cross_product_3d(in_space(arm), in_space(force));
    }

    void sum_over_ranks(Load &load, MPI_Comm comm)
    {
      MPI_Allreduce(MPI_IN_PLACE, &load, sizeof(load) / sizeof(double), MPI_DOUBLE, MPI_SUM, comm);
    }
  } // namespace

  template <int dim>
  LoadedWall<dim>::LoadedWall(const Flow<dim> &flow, std::set<unsigned int> chosen,
                              const Coordinates &centre)
    : flow(flow)
    , equations(flow.equations)
    , patches(std::move(chosen))
    , centre(to_point<dim>(centre))
    , indicator(nodes_on(equations.space, equations.faces,
                         [&](const unsigned int patch) {
                           return patches.count(patch) > 0 &&
                                  !equations.conditions[patch].is_shifted();
                         }))
  {
    // Periodic partners are one node, whose force acts midway between them.
    const Space<dim> &space = equations.space;
    struct Sum
    {
      Point<dim> places;
      double count = 0;
    };
    std::vector<Sum> sums(indicator.size());
    for (std::size_t k = 0; k < space.cell_points.size(); ++k)
      if (const std::size_t node = space.nodes.cell_nodes[k]; node < indicator.size())
        sums[node] = {sums[node].places + space.cell_points[k], sums[node].count + 1};
    space.nodes.halo.share(reinterpret_cast<double *>(sums.data()), sizeof(Sum) / sizeof(double),
                           Halo::sum);
    for (std::size_t node = 0; node < indicator.size(); ++node)
      if (indicator[node] > 0)
        nodes.emplace_back(node, sums[node].places / sums[node].count);

    for (const auto &face : equations.faces)
      for (std::size_t q = 0; q < face.points.size() && patches.count(face.patch) > 0; ++q)
      {
        const FacePoint<dim> &point = face.points[q];
        area += face.on_surface()[q].JxW;
        add_force(of_unit_pressure, point.x + point.wall.gap.d - this->centre,
                  (face.is_shifted() ? point.wall.gap.surface : point.wall.n) * point.JxW);
      }
    area = mpi::sum(area, space.mesh.comm);
    sum_over_ranks(of_unit_pressure, space.mesh.comm);
  }

  template <int dim>
  void LoadedWall<dim>::add_face(const BoundaryFace<dim> &face,
                                 const ReferencePressure<dim> &reference, Load &load) const
  {
    const Space<dim> &space = equations.space;
    const BoundaryCondition &condition = equations.conditions[face.patch];
    std::vector<double> test(space.nodes.nodes_per_cell);
    space.nodes.gather(face.cell, indicator.data(), 1, test.data());
    if (*std::max_element(test.begin(), test.end()) == 0)
      return;
    const auto local = space.cell_values(face.cell, flow.state.solution());

    for (const auto &point : face.points)
    {
      const auto x = point.fields(local.data());
      const Tensor<1, dim> &n = point.wall.n;
      const Scheme scheme = at_wall(equations.step.scheme, point.wall);
      if (patches.count(face.patch) > 0)
      {
        // The reaction lacks the reference pressure, and the transposed part of the stress.
        const double p_reference = reference(space.part_of(face.cell), point.x);
        load.pressure += in_space((x.p + p_reference) * n * point.JxW);
        load.viscous += in_space(viscous_load(scheme.nu, x, n) * point.JxW);
        add_force(load, point.x - centre,
                  (p_reference * n - transpose_traction(scheme.nu, x, n)) * point.JxW);
        continue;
      }
      // The test function reaches onto this neighbour, whose share of the reaction is taken back.
      if (condition.is_open() || condition.is_shifted())
        continue;
      const Tensor<1, dim> h = condition.is_impermeable() ?
                                 condition.normal_reaction(scheme, point.wall, x) :
                                 natural_traction(scheme.nu, x, n);
      for (unsigned int i = 0; i < test.size(); ++i)
        add_force(load, equations.space.points_of(face.cell)[i] - centre,
                  test[i] * point.shapes.values[i] * point.JxW * h);
    }
  }

  template <int dim>
  void LoadedWall<dim>::add_shifted_face(const BoundaryFace<dim> &face,
                                         const ReferencePressure<dim> &reference, Load &load) const
  {
    const Space<dim> &space = equations.space;
    const StepData<dim> &step = equations.step;
    const auto local = space.cell_values(face.cell, flow.state.solution()),
               a = space.cell_values(face.cell, step.convecting(flow.state.solution()));
    auto sources = space.cell_values(face.cell, *step.history);
    if (!step.buoyancy.empty())
      std::transform(sources.begin(), sources.end(),
                     space.cell_values(face.cell, step.buoyancy).begin(), sources.begin(),
                     std::plus<>());
    Tensor<1, dim> body_force;
    for (std::size_t n = space.gauss_weights.size(), q = 0; q < n; ++q)
      body_force += space.gauss_weights[q] * step.force_at(face.cell * n + q);

    for (std::size_t q = 0; q < face.points.size(); ++q)
    {

      const FacePoint<dim> &point = face.points[q], &across = face.across_gap[q];
      const Wall<dim> &wall = point.wall;
      const auto x = point.fields(local.data());
      const Tensor<1, dim> arm = point.x - centre;
      const Scheme scheme = at_wall(step.scheme, wall);

      // The condition's terms, tested with a rigid motion, are the load on the bare face.
      const auto terms =
        equations.conditions[face.patch].evaluate(scheme, wall, point.fields(a.data()).u, x);
      add_force(load, arm, (terms.v - transpose_traction(scheme.nu, x, wall.n)) * point.JxW);
      add_force(load, arm + wall.gap.d, terms.shifted_v * point.JxW);
      for (unsigned int j = 0; j < dim; ++j)
        load.moment += cross_product_3d(Point<3>::unit_vector(j),
                                        in_space(transpose(terms.grad_v)[j] * point.JxW));

      // The gap hands it on to the body, with the momentum that the gap is given and does not keep.
      // Its pressure is carried across too, which counts where the gap ends at a boundary.
      const auto there = across.fields(local.data());
      const Tensor<1, dim> unbalanced = body_force - (x.grad_p + there.grad_p) / 2 +
                                        point.fields(sources.data()).u - scheme.sigma * x.u;
      const double p_reference = reference(space.part_of(face.cell), across.x);
      add_force(load, arm, ((x.u * wall.n) * x.u - x.p * wall.n) * point.JxW);
      add_force(load, arm + wall.gap.d / 2, unbalanced * wall.gap.volume * point.JxW);
      add_force(load, arm + wall.gap.d,
                ((there.p + p_reference) * wall.gap.surface -
                 (wall.value * wall.gap.surface) * wall.value) *
                  point.JxW);

      load.pressure += in_space((there.p + p_reference) * wall.gap.surface * point.JxW);
      load.viscous += in_space(viscous_load(scheme.nu, there, wall.gap.surface) * point.JxW);
    }
  }

  template <int dim>
  std::vector<std::pair<Point<dim>, Tensor<1, dim>>> LoadedWall<dim>::nodal_reactions() const
  {
    Vector r = flow.cell_residual();
    equations.boundary_terms.add_residual(flow.state.solution(), r, patches);
    std::vector<std::pair<Point<dim>, Tensor<1, dim>>> reactions;
    reactions.reserve(nodes.size());
    for (const auto &[node, at] : nodes)
      reactions.emplace_back(at, -Layout<dim>::velocity(r, node));
    return reactions;
  }

  template <int dim>
  Load LoadedWall<dim>::load() const
  {
    Load load;
    for (const auto &[at, reaction] : nodal_reactions())
      add_force(load, at - centre, reaction);
    const auto reference = flow.reference_pressure();
    for (const auto &face : equations.faces)
      if (face.is_shifted() && patches.count(face.patch) > 0)
        add_shifted_face(face, reference, load);
      else
        add_face(face, reference, load);
    sum_over_ranks(load, equations.space.mesh.comm);
    for (auto *part : {&load.force, &load.moment, &load.pressure, &load.viscous})
      *part *= flow.density();
    return load;
  }

  template class LoadedWall<2>;
  template class LoadedWall<3>;
} // namespace vms
