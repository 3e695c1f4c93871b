#include <vms/assembly/unresolved_function.h>
#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/scalars/scalar_checks.h>

namespace vms
{
  template <int dim>
  void check_conditions(const ScalarEquation<dim> &equation, const Vector &x, const bool is_steady)
  {
    const Equations<dim> &flow = equation.flow;
    const Space<dim> &space = flow.space;
    const ScalarParameters &scalar = equation.parameters;
    std::vector<double> is_anchored(space.n_parts), inflow(flow.conditions.size());
    for (const auto &face : flow.faces)
    {
      const ScalarCondition *condition = equation.boundaries.condition(face.patch);
      const bool anchors =
        equation.boundaries.has_given_value(face.patch) ||
        (condition != nullptr && condition->coefficient(face.points[0].x, flow.step.time)[0] > 0);
      is_anchored[space.part_of(face.cell)] += anchors ? 1 : 0;
      if (const BoundaryCondition &wall = flow.conditions[face.patch];
          condition == nullptr && wall.is_prescribed())
      {
        // A moving wall's polygon lets a little through.
        constexpr double least_share = 0.1;
        const auto local = space.cell_values(face.cell, x);
        for (const auto &point : face.points)
        {
          const Tensor<1, dim> u = point.fields(local.data()).u;
          inflow[face.patch] -= (u * point.wall.n + least_share * u.norm()) * point.JxW;
        }
      }
    }
    mpi::reduce_each(is_anchored, MPI_SUM, space.mesh.comm);
    mpi::reduce_each(inflow, MPI_SUM, space.mesh.comm);

    if (is_steady && std::count(is_anchored.begin(), is_anchored.end(), 0.) > 0)
      throw InputError(scalar.origin + ": nothing fixes its level" +
                       (space.n_parts > 1 ? " in one part of the mesh" : "") +
                       ". With fluxes alone, a steady state has any constant added to it, and "
                       "exists only if they balance the source. "
                       "Give a boundary Type = value or transfer, or march: set Time/Steady = "
                       "false, with a Step and an End.");
    for (unsigned int patch = 0; patch < inflow.size(); ++patch)
      if (const ScalarCondition *condition = equation.boundaries.condition(patch);
          condition != nullptr && condition->type == ScalarCondition::Type::value &&
          flow.conditions[patch].reads_far_side)
        warn(
          condition->boundary.origin +
          ": the flow has a wall function here, but a scalar has none. Unless the mesh resolves "
          "the wall, far too little " +
          in_quotes(scalar.name) +
          " will pass. Grade the mesh and use no slip, or give a flux or a transfer coefficient.");
    for (unsigned int patch = 0; patch < inflow.size(); ++patch)
      if (const std::string &name = flow.conditions.names[patch].value; inflow[patch] > 0)
        warn_of_unknown_inflow(scalar, name);
  }

  void warn_of_unknown_inflow(const ScalarParameters &scalar, const std::string &boundary)
  {
    warn(scalar.origin + ": fluid enters through " + in_quotes(boundary) +
         ", but nothing says how much " + in_quotes(scalar.name) +
         " it brings, so it takes what is beside it. Add a subsection of that name with Type = "
         "value.");
  }

  template <int dim>
  void warn_of_distant_start(const Scalar<dim> &scalar, const Vector &T)
  {
    double lowest = HUGE_VAL, highest = -HUGE_VAL;
    for (std::size_t node = 0; node < T.size(); ++node)
      if (scalar.equation.boundaries.is_fixed(node))
      {
        lowest = std::min(lowest, T[node]);
        highest = std::max(highest, T[node]);
      }
    MPI_Comm comm = scalar.equation.nodes().halo.comm;
    lowest = mpi::min(lowest, comm);
    highest = mpi::max(highest, comm);
    if (highest > lowest && lowest > 3 * (highest - lowest))
      warn(scalar.parameters.origin +
           ": has no Initial value, and so starts at 0, far from its given values of " +
           to_text(lowest) + " to " + to_text(highest) + ". Give it one.");
  }

  template <int dim>
  void warn_of_unresolved_source(const Function &source, const Space<dim> &space, const double t)
  {
    constexpr double large_share = 0.1;
    if (const auto found = find_unresolved(source, space, t); found && found->share > large_share)
      warn(source.origin + ": has an edge or a peak inside the cell at " + found->place +
             ", which cannot resolve it, so its sum is wrong. Put its edges on faces of the mesh, "
             "or refine the mesh there.",
           source.origin + ": unresolved");
  }

  template <int dim>
  void warn_of_distant_reference(const BuoyantScalar<dim> &part, const Vector &T)
  {
    const Equations<dim> &flow = part.scalar.equation.flow;
    const Mesh<dim> &mesh = flow.space.mesh;
    bool may_drive = false;
    for (unsigned int k = 0; k < flow.space.n_parts; ++k)
      may_drive |= !flow.pressure_level.is_closed(k);
    for (const Tensor<1, dim> &direction : periodic_directions(mesh))
      for (const Tensor<1, dim> &b : part.b)
        may_drive |= std::abs(b * direction) > 1e-6 * b.norm();

    const ScalarParameters &scalar = part.scalar.parameters;
    const auto [lowest, highest] = part.scalar.extremes(T);
    const double gap = std::max(lowest - scalar.reference_value, scalar.reference_value - highest);
    if (mpi::any(may_drive, mesh.comm) &&
        gap > std::max(highest - lowest,
                       std::max(std::abs(lowest), std::abs(scalar.reference_value)) / 2))
      warn(scalar.origin + ": lies between " + to_text(lowest) + " and " + to_text(highest) +
             ", far from its Reference value of " + to_text(scalar.reference_value) +
             ". The domain is open or periodic, so all of the fluid rises or sinks. Set Reference "
             "value to that of the fluid outside, or along a periodic direction to its mean.",
           scalar.origin + ": reference");
  }

  template <int dim>
  void warn_of_unstable_rest(const Buoyancy<dim> &buoyancy, const Equations<dim> &flow,
                             const Vector &x)
  {
    if (buoyancy.parts.empty())
      return;

    // A layer between free surfaces turns over at this Rayleigh number, and one between walls at
    // 1708.
    constexpr double least_onset = 657, resting_peclet_number = 0.1;
    const ScalarParameters &scalar = buoyancy.parts[0].scalar.parameters;
    const double L = flow.space.mesh.length();
    const double rayleigh =
      -buoyancy.stratification()[0] * std::pow(L, 4) / (flow.step.scheme.nu * scalar.diffusivity);
    if (top_speed(flow.space, x) * L < resting_peclet_number * scalar.diffusivity &&
        rayleigh > least_onset)
      warn(scalar.origin +
           ": the run has found the fluid at rest with the lighter part below, at a "
           "Rayleigh number of " +
           to_text(rayleigh, 3) +
           ". That state may be unstable. To find rolls, put them into Initial value with a third "
           "of the difference across the layer, or march in time with Flow/Initial noise.");
  }

  void warn_of_long_step(const double largest_stratification, const double dt,
                         const ScalarParameters &scalar)
  {
    // The swing of a layering grows from step to step beyond about this many radians a step.
    constexpr double most_radians = 1.5;
    if (const double frequency = std::sqrt(largest_stratification); frequency * dt > most_radians)
      warn(scalar.origin +
             ": the fluid is stably layered, and swings too fast for Time/Step, so the flow may "
             "grow without cause. Keep the step below " +
             to_text(1 / frequency, 2) + ", or set Time/Courant number.",
           "stratification");
  }

  template void warn_of_unresolved_source(const Function &, const Space<2> &, double);
  template void warn_of_unresolved_source(const Function &, const Space<3> &, double);
  template void warn_of_distant_start(const Scalar<2> &, const Vector &);
  template void warn_of_distant_start(const Scalar<3> &, const Vector &);
  template void check_conditions(const ScalarEquation<2> &, const Vector &, bool);
  template void warn_of_unstable_rest(const Buoyancy<2> &, const Equations<2> &, const Vector &);
  template void check_conditions(const ScalarEquation<3> &, const Vector &, bool);
  template void warn_of_unstable_rest(const Buoyancy<3> &, const Equations<3> &, const Vector &);
  template void warn_of_distant_reference(const BuoyantScalar<2> &, const Vector &);
  template void warn_of_distant_reference(const BuoyantScalar<3> &, const Vector &);
} // namespace vms
