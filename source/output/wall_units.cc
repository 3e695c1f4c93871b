#include <vms/output/time_averages.h>
#include <vms/output/wall_units.h>

namespace vms
{
  namespace
  {
    /// Time integrals: of the force on all walls, and of that on the upper less that on the lower.
    const std::array<const char *, 2> wall_force_names = {
      {"averages.wall_force", "averages.wall_force_difference"}};

    /// The faces of an unstructured mesh tilt a little even on a straight pipe.
    constexpr double most_wall_slope = 0.05;

    /// Two walls at rest share one friction velocity unless their stresses differ by more than a
    /// short average of turbulence may make them.
    constexpr double most_stress_ratio = 1.3;

    /// For the same reason, a flow within 20 degrees of an axis is taken to be along it.
    constexpr double least_cosine = 0.94;

    /// A mean flow under this share of the rms speed is what a finite average leaves of a swing.
    constexpr double least_mean_share = 0.05;

    template <int dim>
    double rms_speed_in_time(const Space<dim> &space, const TimeAverages<dim> &averages)
    {
      const Vector means = averages.means();
      double squared = 0;
      for (std::size_t node = 0; node < space.nodes.halo.n_owned; ++node)
        for (unsigned int d = 0; d < dim; ++d)
          squared += space.mass[node] * means[node * averages.width + averages.product(d, d)];
      return std::sqrt(mpi::sum(squared, space.mesh.comm) / space.volume);
    }
  } // namespace

  template <int dim>
  WallUnits<dim>::WallUnits(const Flow<dim> &flow)
    : flow(flow)
    , periodic(periodic_directions(flow.space().mesh))
  {
    for (unsigned int d = 0; d < dim && periodic.size() == dim - 1; ++d)
      if (along_periods(Point<dim>::unit_vector(d)).norm() < 1e-6)
        normal_axis = d;
    const Conditions &conditions = flow.equations.conditions;
    for (unsigned int patch = 0; patch < conditions.size(); ++patch)
      if (conditions.has_condition(patch) && conditions[patch].has_friction)
        patches.insert(patch);

    if (periodic.empty())
      obstacle = "the mesh has no periodic direction, so the friction changes along the walls: see "
                 "Output/Surfaces";
    else if (!flow.space().mesh.bodies.empty())
      obstacle = "a wall is one of the Bodies: see Output/Surfaces";
    else if (flow.equations.step.scheme.nu_varies)
      obstacle = "the viscosity varies: see Output/Surfaces";
    else if (patches.empty())
      obstacle = "no wall has friction";
    else
      inspect_walls();
    if (obstacle.empty())
      walls.emplace(flow, patches, Coordinates{});
  }

  template <int dim>
  unsigned int WallUnits<dim>::side_of(const Point<dim> &x) const
  {
    const Mesh<dim> &mesh = flow.space().mesh;
    return normal_axis && 2 * x[*normal_axis] > (mesh.lower + mesh.upper)[*normal_axis] ? 1 : 0;
  }

  template <int dim>
  Tensor<1, dim> WallUnits<dim>::along_periods(const Tensor<1, dim> &vector) const
  {
    Tensor<1, dim> result;
    for (const Tensor<1, dim> &direction : periodic)
      result += (vector * direction) * direction;
    return result;
  }

  template <int dim>
  void WallUnits<dim>::inspect_walls()
  {
    const Mesh<dim> &mesh = flow.space().mesh;
    double slope = 0, speed = 0;
    bool is_inside = false, varies = false;
    for (const auto &face : flow.equations.faces)
      for (const auto &point : face.points)
        if (const Function &value = flow.equations.conditions[face.patch].value;
            patches.count(face.patch) > 0)
        {
          const unsigned int side = side_of(point.x);
          const Tensor<1, dim> u =
            value.given() ?
              to_point<dim>(value.preview(point.x.begin_raw(), dim, flow.state.time)) :
              Point<dim>();
          areas[side] += point.JxW;
          wall_velocities[side] += along_periods(u) * point.JxW;
          speed += along_periods(u).norm();
          slope += along_periods(point.wall.n).norm() * point.JxW;
          varies |= value.depends_on_time();
          is_inside |= normal_axis &&
                       std::abs((point.x - (side == 0 ? mesh.lower : mesh.upper))[*normal_axis]) >
                         most_wall_slope * mesh.length();
        }
    mpi::reduce_each(areas, MPI_SUM, mesh.comm);
    for (const unsigned int side : {0, 1})
      for (unsigned int d = 0; d < dim && areas[side] > 0; ++d)
        wall_velocities[side][d] = mpi::sum(wall_velocities[side][d], mesh.comm) / areas[side];

    if (mpi::sum(slope, mesh.comm) > most_wall_slope * (areas[0] + areas[1]) ||
        mpi::any(is_inside, mesh.comm))
      obstacle = "the walls are not those of a straight channel or pipe, so their force is not "
                 "friction alone: see Output/Surfaces";
    else if (mpi::any(varies, mesh.comm))
      obstacle = "the velocity of a wall depends on t";
    else if (!normal_axis && mpi::any(speed > 0, mesh.comm))
      obstacle =
        "a wall of the duct moves, so the friction differs from wall to wall: see Output/Surfaces";
  }

  template <int dim>
  void WallUnits<dim>::add(const double weight)
  {
    if (!walls)
      return;
    std::array<Tensor<1, dim>, 2> forces;
    for (const auto &[at, reaction] : walls->nodal_reactions())
    {
      forces[0] += reaction;
      forces[1] += side_of(at) == 1 ? reaction : -reaction;
    }
    for (const unsigned int k : {0, 1})
    {
      std::vector<double> &integral = flow.state.numbers[wall_force_names[k]];
      integral.resize(3);
      for (unsigned int d = 0; d < dim; ++d)
        integral[d] += weight * mpi::sum(forces[k][d], flow.comm());
    }
  }

  template <int dim>
  std::array<std::optional<typename WallUnits<dim>::Scales>, 2>
  WallUnits<dim>::summarise(Summary &summary) const
  {
    const auto none = [&](const std::string &reason)
    {
      summary.set("friction_velocity", NAN);
      summary.set("friction_velocity_reason", reason);
      return std::array<std::optional<Scales>, 2>();
    };
    if (!walls)
      return none(obstacle);

    const TimeAverages<dim> averages(flow.state);
    Vector mean = averages.mean_solution();
    const double rms_speed = mean_velocity_and_rms_speed(flow.space(), mean).second;
    if (!(rms_speed > least_mean_share * rms_speed_in_time(flow.space(), averages)))
      return none("the mean flow is next to nothing beside its swings");
    for (std::size_t node = 0; node < flow.space().mass.size(); ++node)
      Layout<dim>::set_velocity(mean, node, along_periods(Layout<dim>::velocity(mean, node)));
    if (!(mean_velocity_and_rms_speed(flow.space(), mean).second > least_cosine * rms_speed))
      return none("the mean flow is not along the periodic directions: see Output/Surfaces");

    std::array<Tensor<1, dim>, 2> integrals;
    for (const unsigned int k : {0, 1})
      if (const auto found = flow.state.numbers.find(wall_force_names[k]);
          found != flow.state.numbers.end())
        std::copy_n(found->second.begin(), dim, integrals[k].begin_raw());
    const Tensor<1, dim> total = along_periods(integrals[0]) / averages.duration();
    const Tensor<1, dim> difference = along_periods(integrals[1]) / averages.duration();
    const bool has_both = areas[0] > 0 && areas[1] > 0;
    const std::array<Tensor<1, dim>, 2> forces = {
      {has_both ? (total - difference) / 2 : total, has_both ? (total + difference) / 2 : total}};

    // In Couette flow the two stresses are alike but opposed.
    const bool are_opposed = has_both && forces[0] * forces[1] < 0;
    const double ratio = has_both ? forces[0].norm() / areas[0] / (forces[1].norm() / areas[1]) : 1;
    const bool are_at_rest = wall_velocities[0].norm() + wall_velocities[1].norm() == 0;
    const double allowed_ratio = are_at_rest ? most_stress_ratio : std::sqrt(most_stress_ratio);
    const bool are_alike = std::max(ratio, 1 / ratio) < allowed_ratio;
    const double common =
      std::sqrt((are_opposed ? difference : total).norm() / (areas[0] + areas[1]));
    if (are_alike)
      summary.set("friction_velocity", common);
    else
      none("the two walls have different stresses: see lower_friction_velocity and "
           "upper_friction_velocity");

    std::array<std::optional<Scales>, 2> result;
    for (unsigned int side = 0; side < 2 && normal_axis; ++side)
    {
      if (areas[side] == 0 || forces[side].norm() == 0)
        continue;
      const double own = std::sqrt(forces[side].norm() / areas[side]);
      summary.set(side == 0 ? "lower_friction_velocity" : "upper_friction_velocity", own);
      Tensor<1, dim> along = forces[side] / forces[side].norm();
      for (unsigned int d = 0; d < dim; ++d)
        if (std::abs(along[d]) > least_cosine)
          along = std::copysign(1., along[d]) * Point<dim>::unit_vector(d);
      Scales &scales =
        result[side].emplace(Scales{are_alike ? common : own, wall_velocities[side], {}});
      scales.axes = {{along, Point<dim>::unit_vector(*normal_axis), {}}};
      if constexpr (dim == 3)
        scales.axes[2] = cross_product_3d(scales.axes[0], scales.axes[1]);
    }
    return result;
  }

  template class WallUnits<2>;
  template class WallUnits<3>;
} // namespace vms
