#include <vms/assembly/pressure_level.h>
#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>

namespace vms
{
  template <int dim>
  PressureLevel<dim>::PressureLevel(const Space<dim> &space,
                                    const std::vector<BoundaryFace<dim>> &faces,
                                    const Conditions &conditions,
                                    const Constraints<dim> &constraints,
                                    const std::optional<Given<Coordinates>> &zero_point)
    : reference{{}, (space.mesh.lower + space.mesh.upper) / 2, std::vector<double>(space.n_parts)}
    , space(space)
    , faces(faces)
    , conditions(conditions)
    , parts(space.n_parts)
    , part_of_node(space.part_of_node)
  {
    measure_parts();
    find_open_parts(constraints);
    warn_of_pockets();

    if (!zero_point)
      return;
    zero_sample.emplace(space,
                        Given<std::vector<Coordinates>>{{zero_point->value}, zero_point->origin});
    part_of_zero_sample =
      std::lround(zero_sample->values(Vector(part_of_node.begin(), part_of_node.end()), 1)[0]);
    parts[part_of_zero_sample].zero_at = zero_sample->position(0);
    if (!is_closed(part_of_zero_sample))
      warn_of_no_effect(zero_point->origin,
                        "an open boundary sets the level of the pressure there");
  }

  template <int dim>
  template <typename Term>
  std::vector<double> PressureLevel<dim>::sum_over_parts(const Term &term) const
  {
    std::vector<double> sums(parts.size());
    // Runs of nodes in one part are summed in a register.
    for (std::size_t node = 0, n = space.nodes.halo.n_owned; node < n;)
    {
      const unsigned int part = part_of_node[node];
      double sum = 0;
      for (; node < n && part_of_node[node] == part; ++node)
        sum += term(node);
      sums[part] += sum;
    }
    mpi::reduce_each(sums, MPI_SUM, space.mesh.comm);
    return sums;
  }

  template <int dim>
  void PressureLevel<dim>::measure_parts()
  {
    const auto volumes = sum_over_parts([&](const std::size_t node) { return space.mass[node]; });
    for (unsigned int d = 0; d < dim; ++d)
    {
      const auto moments = sum_over_parts(
        [&](const std::size_t node)
        { return space.mass[node] * (space.node_points[node] - reference.origin)[d]; });
      for (unsigned int part = 0; part < parts.size(); ++part)
      {
        parts[part].volume = volumes[part];
        parts[part].zero_at[d] = reference.origin[d] + moments[part] / volumes[part];
      }
    }
  }

  template <int dim>
  void PressureLevel<dim>::find_open_parts(const Constraints<dim> &constraints)
  {
    // An outlet lets nothing out if the walls beside it hold all its nodes.
    std::vector<double> has_free_node(conditions.size()), is_open(parts.size());
    for (const auto &face : faces)
      for (unsigned int i = 0; i < space.nodes.nodes_per_cell; ++i)
        if (const unsigned int node = space.nodes.nodes_of(face.cell)[i];
            conditions[face.patch].is_open() && space.is_on_face(i, face.number) &&
            !space.nodes.is_hanging(node) &&
            constraints.project(node, face.points[0].wall.n).norm() > 1e-6)
          has_free_node[face.patch] = is_open[part_of_node[node]] = 1;
    mpi::reduce_each(has_free_node, MPI_MAX, space.mesh.comm);
    mpi::reduce_each(is_open, MPI_MAX, space.mesh.comm);
    for (unsigned int patch = 0; patch < conditions.size(); ++patch)
      if (conditions.has_condition(patch) && conditions[patch].is_open() &&
          has_free_node[patch] == 0)
        warn(conditions.names[patch].origin + ": has no effect, because all nodes of " +
             in_quotes(conditions.names[patch].value) +
             " are also on walls, so that no fluid can pass. Set Scheme/Degree = 2, or use at "
             "least two "
             "cells across it.");

    const Halo &halo = space.nodes.halo;
    std::vector<double> first_node(parts.size(), HUGE_VAL);
    for (unsigned int node = halo.n_owned; node-- > 0;)
      first_node[part_of_node[node]] = halo.global(node);
    mpi::reduce_each(first_node, MPI_MIN, space.mesh.comm);
    for (unsigned int part = 0; part < parts.size(); ++part)
    {
      parts[part].is_closed = is_open[part] == 0;
      has_closed_part |= parts[part].is_closed;
      if (const unsigned int node = halo.local(std::lround(first_node[part]));
          is_closed(part) && node < halo.n_owned)
        undetermined_unknowns.push_back(Layout<dim>::index(node, Layout<dim>::pressure_component));
    }
  }

  template <int dim>
  void PressureLevel<dim>::warn_of_pockets() const
  {
    std::vector<double> body(parts.size(), -1);
    for (const auto &face : faces)
      if (face.is_shifted())
        body[space.part_of(face.cell)] = face.patch - space.mesh.patches.first_body;
    mpi::reduce_each(body, MPI_MAX, space.mesh.comm);

    // In a closed domain, the largest part is the flow that the user has in mind.
    const auto main_part = std::max_element(
      parts.begin(), parts.end(),
      [](const Part &a, const Part &b)
      { return std::pair(!a.is_closed, a.volume) < std::pair(!b.is_closed, b.volume); });
    for (unsigned int part = 0; part < parts.size(); ++part)
      if (is_closed(part) && body[part] >= 0 && &parts[part] != &*main_part)
      {
        const std::string &origin =
          space.mesh.bodies[std::lround(body[part])]->parameters.name.origin;
        warn(origin + ": the body seals off a pocket of fluid, of volume " +
               to_text(parts[part].volume, 3) + ", about " +
               point_text(parts[part].zero_at.begin_raw(), dim) +
               ". It is solved by itself, with a pressure level of its own. If fluid should get "
               "there, raise the body's Level; if none should, fill it.",
             origin + ": pocket");
      }
  }

  template <int dim>
  void PressureLevel<dim>::set_rotation(const Scheme &scheme, const Point<dim> &centre)
  {
    // Along a period the centrifugal pressure would not repeat, so that part of it is left out. It
    // moves no fluid.
    const Tensor<2, dim> identity = dealii::unit_symmetric_tensor<dim>();
    Tensor<2, dim> across_periods = identity;
    for (const Tensor<1, dim> &direction : periodic_directions(space.mesh))
      across_periods -= outer_product(direction, direction);
    const Tensor<1, dim> omega = to_point<dim>(scheme.omega);
    reference.spin =
      across_periods *
      (std::pow(scheme.coriolis_rate / 2, 2) * identity - outer_product(omega, omega)) *
      across_periods;
    reference.on_axis = centre;

    const auto sums =
      sum_over_parts([&](const std::size_t node)
                     { return space.mass[node] * reference.centrifugal(space.node_points[node]); });
    for (unsigned int part = 0; part < parts.size(); ++part)
      parts[part].centrifugal = zero_sample && part == part_of_zero_sample ?
                                  reference.centrifugal(parts[part].zero_at) :
                                  sums[part] / parts[part].volume;
  }

  template <int dim>
  void PressureLevel<dim>::choose_reference(const Scheme &scheme, const Tensor<1, dim> &mean_force)
  {
    // A periodic pressure cannot balance a force along a period: that part drives the flow.
    reference.gradient = mean_force;
    for (const Tensor<1, dim> &direction : periodic_directions(space.mesh))
      reference.gradient -= (reference.gradient * direction) * direction;

    // The mean, over the open boundaries, of the pressure that each would put on a fluid at rest.
    // It is summed about the last level, so that a large constant costs no digits.
    std::vector<double> excess(parts.size()), areas(parts.size());
    for (const auto &face : faces)
      for (const auto &point : face.points)
        if (const BoundaryCondition &condition = conditions[face.patch]; condition.is_open())
        {
          const unsigned int part = space.part_of(face.cell);
          const double p = condition.pressure_at_rest(scheme, point.wall);
          excess[part] += (p - reference(part, point.x)) * point.JxW;
          areas[part] += point.JxW;
        }
    mpi::reduce_each(excess, MPI_SUM, space.mesh.comm);
    mpi::reduce_each(areas, MPI_SUM, space.mesh.comm);
    for (unsigned int part = 0; part < parts.size(); ++part)
      reference.levels[part] =
        is_closed(part) ?
          reference.gradient * (reference.origin - parts[part].zero_at) - parts[part].centrifugal :
          reference.levels[part] + excess[part] / areas[part];
  }

  template <int dim>
  void PressureLevel<dim>::add(const ReferencePressure<dim> &known, Vector &x,
                               const double factor) const
  {
    for (std::size_t node = 0; node < part_of_node.size(); ++node)
      Layout<dim>::pressure(x, node) += factor * known(part_of_node[node], space.node_points[node]);
  }

  template <int dim>
  void PressureLevel<dim>::check_net_flux(const Vector &x, const double t) const
  {
    if (!has_closed_part)
      return;
    std::vector<double> net(parts.size()), crossing = net, speed = net, inlet = net;
    const auto add_face = [&](const BoundaryFace<dim> &face)
    {
      const unsigned int part = space.part_of(face.cell);
      inlet[part] = std::max<double>(inlet[part], face.patch);
      for (const auto &point : face.on_surface())
      {
        const Tensor<1, dim> u = conditions[face.patch].inlet ?
                                   point.fields(space.cell_values(face.cell, x).data()).u :
                                   conditions[face.patch].value(point.x, t);
        const double rate = u * point.wall.n * point.JxW;
        net[part] += rate;
        crossing[part] += std::abs(rate);
        speed[part] += u.norm() * std::abs(point.JxW);
      }
    };
    collectively(space.mesh.comm,
                 [&]
                 {
                   for (const auto &face : faces)
                     if ((conditions[face.patch].is_prescribed() || face.is_shifted()) &&
                         conditions[face.patch].value.given())
                       add_face(face);
                 });
    for (auto *sums : {&net, &crossing, &speed})
      mpi::reduce_each(*sums, MPI_SUM, space.mesh.comm);
    mpi::reduce_each(inlet, MPI_MAX, space.mesh.comm);

    // What quadrature may leave of a balanced flow through the boundary, what a polygon's normals
    // may make of a flow along it, and rounding in a velocity that should be zero.
    constexpr double of_crossing = 2e-3, of_speed = 1e-4, rounding = 1e-13;
    for (unsigned int part = 0; part < parts.size(); ++part)
      if (is_closed(part) && std::abs(net[part]) > of_crossing * crossing[part] +
                                                     of_speed * speed[part] +
                                                     rounding * space.volume / space.mesh.length())
        throw InputError(
          conditions[std::lround(inlet[part])].value.origin + ": " +
          (parts.size() == 1 ?
             "the domain" :
             "the part of the mesh about " + point_text(parts[part].zero_at.begin_raw(), dim)) +
          " is closed, but at t = " + to_text(t) + " the boundary velocities have a net flux of " +
          to_text(std::abs(net[part])) + (net[part] > 0 ? " out of" : " into") +
          " it. Balance them, or open one boundary: as an outflow if fluid only leaves there, or "
          "else with Type = pressure.");
  }

  template <int dim>
  void PressureLevel<dim>::spread_net_flux(Vector &residual) const
  {
    if (!has_closed_part)
      return;
    // The pressure's rows are those of the continuity equation.
    auto divergence =
      sum_over_parts([&](const std::size_t node) { return Layout<dim>::pressure(residual, node); });
    for (unsigned int part = 0; part < parts.size(); ++part)
      divergence[part] = is_closed(part) ? divergence[part] / parts[part].volume : 0;
    for (std::size_t node = 0; node < space.nodes.halo.n_owned; ++node)
      Layout<dim>::pressure(residual, node) -= divergence[part_of_node[node]] * space.mass[node];
  }

  template <int dim>
  void PressureLevel<dim>::shift(Vector &x) const
  {
    if (!has_closed_part)
      return;
    auto level = sum_over_parts([&](const std::size_t node)
                                { return space.mass[node] * Layout<dim>::pressure(x, node); });
    for (unsigned int part = 0; part < parts.size(); ++part)
      level[part] = is_closed(part) ? level[part] / parts[part].volume : 0;
    if (zero_sample && is_closed(part_of_zero_sample))
      level[part_of_zero_sample] = zero_sample->values(x)[Layout<dim>::pressure_component];
    for (std::size_t node = 0; node < part_of_node.size(); ++node)
      Layout<dim>::pressure(x, node) -= level[part_of_node[node]];
  }

  template class PressureLevel<2>;
  template class PressureLevel<3>;
} // namespace vms
