#include <vms/base/warnings.h>
#include <vms/output/force_summary.h>
#include <vms/output/loaded_wall.h>
#include <vms/output/named_boundaries.h>
#include <vms/output/output.h>
#include <vms/output/time_averages.h>

namespace vms
{
  namespace
  {
    struct ForceSetup : OutputSetup
    {
      static void declare(Declarations &entries)
      {
        const std::string wanted = "Output/Forces names a boundary";
        entries.add("Output/Forces", "",
                    "Boundaries whose force and moment are written every step.");
        entries
          .add("Output/Reference velocity", "1",
               "U in the coefficients 2F/(U^2 A) and in St = f L/U.")
          .only_if("Output/Forces or Output/Surfaces names a boundary");
        entries.add("Output/Reference length", "1", "L in St and in the moment coefficient.")
          .only_if(wanted);
        entries
          .add("Output/Reference area", "",
               "A. Left empty, L in 2D, and L times the extent in z in 3D.")
          .only_if(wanted);
        entries.add("Output/Moment centre", "0, 0[, 0]", "The point about which moments are taken.")
          .only_if(wanted);
        entries
          .add("Output/Drag direction", "",
               "The direction of cd, such as cos(alpha), sin(alpha). Left empty, x.")
          .only_if(wanted);
        entries
          .add("Output/Lift direction", "",
               "The direction of cl. Left empty, that of cd turned by 90 degrees about z.")
          .only_if(wanted);
      }

      explicit ForceSetup(const Settings &settings)
        : names(settings["Output/Forces"].names())
      {
        step_tables = {"forces.csv"};
        is_wanted = !names.empty();
        if (!is_wanted)
          return;
        const auto entry = [&](const std::string &name) { return settings["Output/" + name]; };
        scales.velocity = entry("Reference velocity").positive();
        scales.length = entry("Reference length").positive();
        area_entry = entry("Reference area");
        area = area_entry.given() ? area_entry.positive() : 0;
        moment_centre = entry("Moment centre").point(settings.dim);
        reference_pressure = {entry("Reference pressure").real(),
                              entry("Reference pressure").origin};
        average_from = read_average_from(settings);

        drag_entry = entry("Drag direction");
        const Tensor<1, 3> &drag = scales.drag_direction =
          direction(drag_entry, settings.dim, {1, 0, 0});
        scales.lift_direction =
          direction(entry("Lift direction"), settings.dim, {-drag[1], drag[0], 0});
      }

      static Tensor<1, 3> direction(const Entry &entry, const unsigned int dim,
                                    const Coordinates &usual)
      {
        const Tensor<1, 3> vector = to_point<3>(entry.given() ? entry.point(dim) : usual);
        if (vector.norm() == 0)
          entry.fail("has no direction. Give one, such as " +
                     std::string(dim == 2 ? "0, 1." : "0, 1, 0."));
        return vector / vector.norm();
      }

      std::vector<Name> names;
      ForceScales scales; ///< But for the force, which may depend on the mesh.
      Entry area_entry, drag_entry;
      double area = 0;
      Coordinates moment_centre{};
      Given<double> reference_pressure;
      std::optional<double> average_from;
    };

    /// forces.csv: the force and moment on some boundaries after every step, and their summary.
    template <int dim>
    class Forces : public Output
    {
    public:
      Forces(const ForceSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
        , boundaries(find_boundaries(setup.names, flow.space().mesh.patches))
        , scales(setup.scales)
        , table(flow.file(setup.step_tables[0]), flow.comm())
      {
        for (const NamedBoundary &boundary : boundaries)
          walls.emplace_back(flow, boundary.patches, setup.moment_centre);
        scales.force = flow.density() * std::pow(scales.velocity, 2) / 2 *
                       (setup.area > 0 ? setup.area : usual_area());
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        has_settled = report.has_settled;

        std::vector<Row> rows;
        for (std::size_t k = 0; k < walls.size(); ++k)
        {
          const Load load = walls[k].load(), &unit = walls[k].of_unit_pressure;
          const Tensor<1, 3> force = load.force - setup.reference_pressure.value * unit.force;
          const double moment = load.moment[2] - setup.reference_pressure.value * unit.moment[2];
          rows.push_back(flow.row()
                           .add_text("boundary", boundaries[k].name)
                           .add_each("f*", "xyz", load.force.begin_raw(), 3)
                           .add_each("f*_pressure", "xyz", load.pressure.begin_raw(), 3)
                           .add_each("f*_viscous", "xyz", load.viscous.begin_raw(), 3)
                           .add_each("m*", "xyz", load.moment.begin_raw(), 3)
                           .add("cd", force * scales.drag_direction / scales.force)
                           .add("cl", force * scales.lift_direction / scales.force)
                           .add("cm", moment / (scales.force * scales.length)));
        }
        table.append(rows);
      }

      void at_end(Summary &summary) override
      {
        warn_of_absolute_pressure();
        const Tensor<1, 3> stream = stream_direction();
        if (mpi::rank(flow.comm()) != 0)
          return;
        // The way to a steady state is no part of its forces.
        const double from =
          flow.time.is_steady ?
            HUGE_VAL :
            setup.average_from.value_or(has_settled ? HUGE_VAL : flow.state.time / 2);
        const auto lines = lines_of(read_bytes(flow.file(setup.step_tables[0])));
        for (std::size_t k = 0; k < walls.size(); ++k)
          summarise_forces(lines, boundaries[k].name, from, flow.state.step, scales,
                           setup.reference_pressure.value * walls[k].of_unit_pressure.force, stream,
                           summary);
      }

    private:
      /// A constant pressure cancels only on a closed surface.
      void warn_of_absolute_pressure() const
      {
        double lowest = HUGE_VAL, highest = -HUGE_VAL;
        for (std::size_t node = 0; node < flow.space().mass.size(); ++node)
        {
          lowest = std::min(lowest, Layout<dim>::pressure(flow.solution(), node));
          highest = std::max(highest, Layout<dim>::pressure(flow.solution(), node));
        }
        lowest = mpi::min(lowest, flow.comm());
        highest = mpi::max(highest, flow.comm());
        const auto &[reference, origin] = setup.reference_pressure;
        const double offset = std::max(lowest - reference, reference - highest);
        const double variation =
          highest - lowest + flow.density() * std::pow(scales.velocity, 2) / 2;

        constexpr double far_greater = 10, open_share = 1e-3;
        for (std::size_t k = 0; k < walls.size() && offset > far_greater * variation; ++k)
          if (walls[k].of_unit_pressure.force.norm() > open_share * walls[k].area)
            warn(
              origin + ": is " + to_text(reference) + ", but the fluid's pressure is about " +
              to_text((lowest + highest) / 2) + ". " + in_quotes(boundaries[k].name) +
              " is no closed surface, so the difference pushes on it, and swamps its coefficients. "
              "Set this to the outlet's pressure.");
      }

      /// The reference length times the span, which suits a body that reaches across the domain.
      double usual_area() const
      {
        if (dim == 2)
          return scales.length;
        const Mesh<dim> &mesh = flow.space().mesh;
        const double span = (mesh.upper - mesh.lower)[dim - 1];
        for (const NamedBoundary &boundary : boundaries)
        {
          double lowest = HUGE_VAL, highest = -HUGE_VAL;
          for (const auto &face : flow.equations.faces)
            for (unsigned int i = 0; i < flow.space().nodes.nodes_per_cell; ++i)
              if (boundary.patches.count(face.patch) > 0 && flow.space().is_on_face(i, face.number))
              {
                lowest = std::min(lowest, flow.space().points_of(face.cell)[i][dim - 1]);
                highest = std::max(highest, flow.space().points_of(face.cell)[i][dim - 1]);
              }
          if (const double extent = mpi::max(highest, flow.comm()) - mpi::min(lowest, flow.comm());
              extent < 0.99 * span)
            warn(setup.area_entry.origin + ": is empty, so the coefficients of " +
                 in_quotes(boundary.name) +
                 " take Reference length times the mesh's extent in z for their area. But it does "
                 "not reach across the mesh. Give its area.");
        }
        return scales.length * span;
      }

      /// That of the mean velocity where there is a clear stream, and otherwise that of the drag.
      Tensor<1, 3> stream_direction() const
      {
        if (setup.drag_entry.given())
          return scales.drag_direction;
        const auto [mean, rms_speed] =
          mean_velocity_and_rms_speed(flow.space(), flow.state.solution());
        // A body's own lift and wake turn the mean velocity by less than this angle.
        constexpr double clear_share = 0.7, noticeable_angle = 3 * M_PI / 180;
        // At this Reynolds number, the flow is what rounding leaves.
        const bool is_at_rest =
          rms_speed * flow.space().mesh.length() < 1e-12 * flow.equations.step.scheme.nu;
        if (is_at_rest || !(mean.norm() > clear_share * rms_speed) ||
            mean[0] > std::cos(noticeable_angle) * mean.norm())
          return scales.drag_direction;
        Tensor<1, 3> stream;
        for (unsigned int d = 0; d < dim; ++d)
          stream[d] = std::round(1e3 * mean[d] / mean.norm()) / 1e3 + 0.;
        warn(setup.drag_entry.origin +
             ": is empty, so cd and cl are along x and y. But the mean flow is along " +
             point_text(stream.begin_raw(), dim) + ". Give the direction that drag should have.");
        return stream / stream.norm();
      }

      const ForceSetup &setup;
      const Flow<dim> &flow;
      const std::vector<NamedBoundary> boundaries;
      ForceScales scales;
      StepTable table;
      std::vector<LoadedWall<dim>> walls;
      bool has_settled = false;
    };

    const RegisterOutput<ForceSetup, Forces> force_output("forces", 70);
  } // namespace
} // namespace vms
