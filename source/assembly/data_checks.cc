#include <vms/assembly/data_checks.h>
#include <vms/assembly/unresolved_function.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>

namespace vms
{
  namespace
  {
    /// Integrals over one patch.
    struct PatchIntegrals
    {
      double area;
      double speed, flow_rate, crossing; ///< Of the condition's Value.
      double nodal_flow_rate;            ///< Of the velocity that the nodes hold.
      double given, given_squared;       ///< Of the pressure of an open boundary, less its level.
      Tensor<1, 3> normal;
      double head, head_squared; ///< Of the hydrostatic pressure.
    };

    template <int dim>
    std::vector<PatchIntegrals> integrate_data(const Equations<dim> &equations, const Vector &x)
    {
      const auto &reference = equations.pressure_level.reference;
      std::vector<PatchIntegrals> patches(equations.conditions.size(), PatchIntegrals{});
      for (const auto &face : equations.faces)
      {
        const Function &value = equations.conditions[face.patch].value;
        PatchIntegrals &sums = patches[face.patch];
        sums.nodal_flow_rate += flow_rate(equations.space, face, x);
        for (const auto &point : face.points)
        {
          const Tensor<1, dim> u =
            value.given() ?
              to_point<dim>(value.preview(point.x.begin_raw(), dim, equations.step.time)) :
              Point<dim>();
          const double head = reference.gradient * (point.x - reference.origin);
          sums.area += point.JxW;
          sums.speed += u.norm() * point.JxW;
          sums.flow_rate += u * point.wall.n * point.JxW;
          sums.crossing += std::abs(u * point.wall.n) * point.JxW;
          const BoundaryCondition &condition = equations.conditions[face.patch];
          const double given = condition.is_open() ?
                                 condition.pressure_at_rest(equations.step.scheme, point.wall) -
                                   reference.levels[equations.space.part_of(face.cell)] :
                                 0;
          sums.given += given * point.JxW;
          sums.given_squared += given * given * point.JxW;
          sums.normal += resized<3>(point.wall.n) * point.JxW;
          sums.head += head * point.JxW;
          sums.head_squared += head * head * point.JxW;
        }
      }
      MPI_Allreduce(MPI_IN_PLACE, patches.data(),
                    int(patches.size() * sizeof(PatchIntegrals) / sizeof(double)), MPI_DOUBLE,
                    MPI_SUM, equations.space.mesh.comm);
      return patches;
    }

    /// Such as -9810*y.
    template <int dim>
    std::string hydrostatic_text(const Tensor<1, dim> &gradient)
    {
      std::vector<std::string> terms;
      for (unsigned int d = 0; d < dim; ++d)
        if (std::abs(gradient[d]) > 1e-12 * gradient.norm())
          terms.push_back(to_text(gradient[d], 12) + "*" + "xyz"[d]);
      return join(terms, " + ");
    }

    /// The pressure cannot balance what it cannot follow, and the rest stirs the fluid.
    template <int dim>
    void warn_of_unresolved_force(const Equations<dim> &equations, const Vector &x, const double t)
    {
      constexpr double large_share = 0.05, large_share_of_energy = 0.1;
      const auto found = find_unresolved(equations.body_force, equations.space, t);
      if (found &&
          (found->share > large_share ||
           found->potential > large_share_of_energy * std::pow(top_speed(equations.space, x), 2)))
        warn(equations.body_force.origin + ": has an edge or a peak inside the cell at " +
               found->place +
               ", which cannot resolve it. Its sum is then wrong, and it stirs up a false flow. "
               "Put its edges on faces of the mesh, or spread it smoothly over four cells or more.",
             "unresolved force");
    }

    /// An obstacle that is given the velocity of a rigid motion stays where it is, and so blows and
    /// sucks.
    template <int dim>
    void warn_of_moving_obstacle(const Equations<dim> &equations, const unsigned int patch,
                                 const double t)
    {
      const Function &value = equations.conditions[patch].value;
      const Mesh<dim> &mesh = equations.space.mesh;
      const Point<dim> middle = (mesh.lower + mesh.upper) / 2;
      const auto velocity = [&](const Point<dim> &x)
      { return to_point<dim>(value.preview(x.begin_raw(), dim, t)); };
      std::array<double, 6 + dim> sums{};
      double &area = sums[0], &volume = sums[1], &speed = sums[2], &net = sums[3],
             &crossing = sums[4], &stretching = sums[5];
      for (const auto &face : equations.faces)
        for (std::size_t q = 0; q < face.points.size() && face.patch == patch; ++q)
        {
          const FacePoint<dim> &point = face.on_surface()[q];
          const Tensor<1, dim> u = velocity(point.x), arm = point.x - middle, &n = point.wall.n;
          area += point.JxW;
          volume -= arm * n / dim * point.JxW;
          speed += u.norm() * point.JxW;
          net += u * n * point.JxW;
          crossing += std::abs(u * n) * point.JxW;
          stretching += std::abs((u - velocity(middle)) * arm) / (arm.norm() + 1e-300) * point.JxW;
          for (unsigned int d = 0; d < dim; ++d)
            sums[6 + d] += n[d] * point.JxW;
        }
      mpi::reduce_each(sums, MPI_SUM, mesh.comm);

      // A polygon that turns like a circle lets less than this through.
      constexpr double large_share = 0.15, small_share = 0.05;
      const bool is_closed =
        std::all_of(sums.begin() + 6, sums.end(),
                    [&](const double n) { return std::abs(n) < small_share * area; });
      const bool is_obstacle = mesh.patches.is_body(patch) || (is_closed && volume > 0);
      // A creeping flow depends only on where the body is now.
      const bool creeps =
        speed / area * std::pow(area, 1. / (dim - 1)) < equations.step.scheme.nu &&
        !value.depends_on_time();
      if (is_obstacle && !creeps && crossing > large_share * speed &&
          std::abs(net) < small_share * crossing && stretching < 1e-6 * speed)
        warn(value.origin + ": is that of a moving body, but " +
             in_quotes(equations.conditions.names[patch].value) +
             " stays in place, so it blows and sucks fluid. Work in the body's frame, with no slip "
             "on it. If it moves at U(t), give the far fluid the velocity -U, "
             "and set Flow/Body force to -dU/dt. If it turns, set Flow/Rotation.");
    }
  } // namespace

  template <int dim>
  void warn_of_misleading_data(const Equations<dim> &equations, const Vector &x,
                               const std::vector<double> &times)
  {
    // Far more than a mesh that resolves the values would lose.
    constexpr double large_share = 0.3, large_loss = 0.24;
    // The spread of the hydrostatic pressure over a boundary, as a share of that across the domain.
    constexpr double noticeable_head = 1e-3;

    for (std::size_t k = 0; k < (equations.body_force.depends_on_time() ? times.size() : 1); ++k)
      warn_of_unresolved_force(equations, x, times[k]);

    const auto patches = integrate_data(equations, x);
    const Tensor<1, dim> &g = equations.pressure_level.reference.gradient;
    for (unsigned int patch = 0; patch < patches.size(); ++patch)
    {
      if (!equations.conditions.has_condition(patch) || equations.conditions[patch].inlet)
        continue;
      const BoundaryCondition &condition = equations.conditions[patch];
      for (const double t : times)
        if (condition.value.given() && (condition.is_prescribed() || condition.is_shifted()))
          warn_of_moving_obstacle(equations, patch, t);
      const PatchIntegrals &sums = patches[patch];
      const bool crosses = sums.crossing > large_share * sums.speed;

      if (condition.is_prescribed() && crosses &&
          std::abs(sums.nodal_flow_rate - sums.flow_rate) > large_loss * sums.crossing)
        warn(condition.value.origin + ": gives a flow rate of " + to_text(-sums.flow_rate, 3) +
               " into the domain, but the boundary's nodes carry " +
               to_text(0 - sums.nodal_flow_rate, 3) +
               ". They are too few, or lie on walls. Set Type = flow rate, with Profile = flat for "
               "a uniform stream, or use more cells across it.",
             condition.value.origin + ": nodes");

      if (condition.is_impermeable() && condition.has_friction && crosses)
        warn(condition.value.origin + ": points through the wall, but " + condition.type_name +
             " uses only its part along the wall. To let fluid through, set Type = velocity.");

      const double variance = sums.head_squared / sums.area - std::pow(sums.head / sums.area, 2);
      const double given_variance =
        sums.given_squared / sums.area - std::pow(sums.given / sums.area, 2);
      if (!condition.is_open() || equations.body_force.depends_on_space() ||
          given_variance > 0.01 * variance ||
          !(variance > std::pow(noticeable_head * g.norm() * equations.space.mesh.length(), 2)))
        continue;
      // What acts across the boundary may be meant to drive the flow.
      const Tensor<1, dim> n = resized<dim>(sums.normal) / sums.area;
      const Tensor<1, dim> along = n.norm() > 0.999 ? g - (g * n) * n / n.norm_square() : g;
      const auto &[name, origin] = equations.conditions.names[patch];
      warn(origin + ": the body force acts along " + in_quotes(name) + ", but " +
           condition.type_name +
           " holds about one pressure all over it, so the fluid falls out as into air. " +
           (condition.windkessel ?
              "Leave gravity out: between rigid walls it changes the pressure alone." :
              "If the fluid goes on beyond it, set Type = pressure, with the hydrostatic " +
                hydrostatic_text(equations.step.density * along) + " in its Value."));
    }
  }

  template void warn_of_misleading_data(const Equations<2> &, const Vector &,
                                        const std::vector<double> &);
  template void warn_of_misleading_data(const Equations<3> &, const Vector &,
                                        const std::vector<double> &);
} // namespace vms
