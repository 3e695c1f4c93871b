#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/output/output.h>
#include <vms/output/resolution.h>

namespace vms
{
  namespace
  {
    struct RangeWatchSetup : OutputSetup
    {
      explicit RangeWatchSetup(const Settings &settings)
        : steady_origin(settings["Time/Steady"].origin)
        , step_origin(settings.peek("Time/Step").origin)
      {
      }

      std::string steady_origin, step_origin;
    };

    /// Writes no file. At the end, warns if the flow is one that this model on this mesh cannot
    /// give.
    template <int dim>
    class RangeWatch : public Output
    {
    public:
      RangeWatch(const RangeWatchSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
      {
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        if (!report.is_final)
          return;
        const Resolution found = measure_resolution(flow);
        const Walls walls = measure_walls();
        if (!(flow.time.is_steady && warn_of_turbulence(found, walls)))
          warn_of_coarse_mesh(found, walls);
        if (found.speed > 1e3 * (report.changes.empty() ? 0 : report.changes[0].noise))
          warn_of_short_steps(found);
      }

    private:
      /// Of the walls at rest. The Reynolds numbers are means of u y / nu at the first nodes, which
      /// is y+^2 in the viscous layer.
      struct Walls
      {
        double area, length;
        double held_reynolds, modelled_reynolds; ///< Without a wall function, and with one.
        double first_speed;                      ///< At the first nodes.
        double spacing;                          ///< Of the nodes along them, the longer way.
      };

      static constexpr double viscous_layer = 11 * 11; ///< It ends at y+ = 11.

      static constexpr double high_cell_reynolds = 20;

      Walls measure_walls() const
      {
        const Space<dim> &space = flow.space();
        std::array<double, 6> sums{};
        auto &[area, modelled_area, held, modelled, first_speed, spacing] = sums;
        std::array<double, 2 * dim> box;
        box.fill(-HUGE_VAL);
        for (const auto &face : flow.equations.faces)
        {
          const BoundaryCondition &condition = flow.equations.conditions[face.patch];
          if (!condition.has_friction || (condition.value.given() && !condition.is_impermeable()))
            continue;
          const auto local = space.cell_values(face.cell, flow.state.solution());
          double longest = 0;
          for (unsigned int d = 0, end = space.degree; d < dim; ++d, end *= space.degree + 1)
            if (d != face.number / 2)
              longest = std::max(
                longest, space.points_of(face.cell)[0].distance(space.points_of(face.cell)[end]));
          for (const auto &point : face.points)
          {
            Point<dim> xi = point.xi;
            xi[face.number / 2] = std::abs(face.number % 2 - space.basis.points[1][0]);
            const Tensor<1, dim> u =
              interpolate(local.data(), space.basis.at(xi)).u - point.wall.value;
            const double y = point.wall.first_node,
                         nu = at_wall(flow.equations.step.scheme, point.wall).nu;
            (condition.reads_far_side ? modelled : held) += u.norm() * y / nu * point.JxW;
            area += point.JxW;
            modelled_area += condition.reads_far_side ? point.JxW : 0;
            first_speed += u.norm() * point.JxW;
            spacing += longest / space.degree * point.JxW;
            for (unsigned int d = 0; d < 2 * dim; ++d)
              box[d] = std::max(box[d], d < dim ? point.x[d] : -point.x[d - dim]);
          }
        }
        mpi::reduce_each(sums, MPI_SUM, flow.comm());
        mpi::reduce_each(box, MPI_MAX, flow.comm());
        if (area == 0)
          return {};
        double length = 0;
        for (unsigned int d = 0; d < dim; ++d)
          length = std::max(length, box[d] + box[d + dim]);
        return {area,
                length,
                held / (area - modelled_area + 1e-300),
                modelled / (modelled_area + 1e-300),
                first_speed / area,
                spacing / area};
      }

      /// A steady solve has no eddies, and nothing that stands for them.
      bool warn_of_turbulence(const Resolution &found, const Walls &walls) const
      {
        // Ducts and wakes are turbulent well before the first number, but the layer under a stream
        // stays laminar up to the second.
        constexpr double turbulent = 1e4, turbulent_plate = 3e5;
        if (walls.area == 0)
          return false;
        // A duct has its hydraulic diameter, and a body in a wide stream its own size.
        const double per_length = found.speed / flow.equations.step.scheme.nu;
        const double diameter = 4 * flow.space().volume / walls.area;
        const bool is_endless = periodic_directions(flow.space().mesh).size() == dim - 1 &&
                                flow.space().mesh.bodies.empty();
        const double reynolds =
          per_length * (is_endless ? diameter : std::min(diameter, walls.length));
        const bool is_laminar_layer =
          per_length * walls.length < turbulent_plate && is_attached_stream(found);
        const bool is_modelled = walls.modelled_reynolds > viscous_layer;
        if (!is_modelled && (reynolds < turbulent || is_laminar_layer))
          return false;
        warn(
          setup.steady_origin + ": a steady solve gives a laminar flow, " +
          (is_modelled ? "also with a wall function. " : "") + (is_modelled ? "At" : "but at") +
          " this Reynolds number of about " + to_text(reynolds, 2) +
          " the real one is probably turbulent, with far more friction and mixing. "
          "For that, march in 3D with Scheme/Formulation = conservative, and take time averages.");
        return true;
      }

      /// Whether the flow is nearly uniform, and nowhere turns back.
      bool is_attached_stream(const Resolution &found) const
      {
        const Vector &x = flow.state.solution();
        const Tensor<1, dim> mean = mean_velocity_and_rms_speed(flow.space(), x).first;
        double least = 0;
        for (std::size_t node = 0; node < flow.space().mass.size(); ++node)
          least = std::min(least, Layout<dim>::velocity(x, node) * mean);
        return mpi::min(least, flow.comm()) > -0.01 * mean.norm_square() &&
               mean.norm() > 0.97 * found.speed;
      }

      void warn_of_coarse_mesh(const Resolution &found, const Walls &walls) const
      {
        // Each limit is well beyond what the manual's turbulent cases have.
        constexpr double large_fine_share = 0.07, large_ripple = 0.7, ripple_in_ducts = 0.05,
                         held_y_plus = 25;
        // A wall function relies on resolved eddies, which are smaller than its duct. Where the
        // nodes
        // are further apart than volume over area, a quarter of a pipe's width, what ripples is no
        // eddy.
        const double spacing = walls.modelled_reynolds > viscous_layer ?
                                 walls.spacing * walls.area / flow.space().volume :
                                 0;
        const bool has_long_cells = spacing > 1;
        const std::string start = "Mesh: is far too coarse for this flow. ";
        if (spacing * flow.space().degree > 3)
          warn(start + "The cells under the wall function are about as long as the duct is wide, "
                       "or longer. So they hold no eddies, and the pressure drop may be several "
                       "times off. Refine it, along the flow too.");
        else if (found.cell_reynolds > high_cell_reynolds &&
                 found.ripple > (has_long_cells ? ripple_in_ducts : large_ripple))
          warn(start + "The velocity changes by " + to_text(100 * found.ripple, 2) +
               "% from node to node, so forces and pressure drops may be several times "
               "off. Refine it, along the flow too.");
        else if (found.cell_reynolds > high_cell_reynolds && found.fine_share > large_fine_share)
          warn(start + "The fine scales, which it misses, have " +
               to_text(100 * found.fine_share, 2) + "% of the speed. Refine it.");
        else if (walls.held_reynolds > held_y_plus * held_y_plus &&
                 walls.first_speed > found.speed / 2)
          warn(start + "The first nodes lie at y+ = " + to_text(std::sqrt(walls.held_reynolds), 2) +
               " or more, so the walls have too little friction. Grade it towards them, or in "
               "turbulent flow use a wall function.");
      }

      /// A quasi-static tau_c grows as the step shrinks, and in the end brakes whatever flow is not
      /// exactly free of divergence. On a mesh that leaves eddies to the fine scales, it is meant
      /// to take energy.
      void warn_of_short_steps(const Resolution &found) const
      {
        constexpr double large_share = 0.1;
        const double dominant = found.cell_reynolds > high_cell_reynolds ? 100 : 3;
        if (found.step_dominance > dominant &&
            found.damping_rate > large_share * std::max(found.viscous_rate, 1 / flow.state.time))
          warn(setup.step_origin +
               ": the steps are so short for these cells that the stabilisation damps the flow, " +
               to_text(found.damping_rate / found.viscous_rate, 2) +
               " times as much as viscosity does. Set Scheme/Fine scales = dynamic, or refine the "
               "mesh.");
      }

      const RangeWatchSetup &setup;
      const Flow<dim> &flow;
    };

    const RegisterOutput<RangeWatchSetup, RangeWatch> range_watch_output("range watch");
  } // namespace
} // namespace vms
