#include <vms/base/text.h>
#include <vms/output/loaded_wall.h>
#include <vms/output/postprocessor.h>
#include <vms/output/signal.h>

namespace vms
{
  namespace
  {
    template <int dim>
    class Forces : public Postprocessor
    {
    public:
      explicit Forces(const Flow<dim> &flow)
        : flow(flow)
        , output(flow.parameters.output)
        , table(flow.file("forces.csv"), flow.comm())
      {
        const Mesh<dim> &mesh = flow.space().mesh;
        for (const auto &name : output.forces)
          if (!find_name(name.value, names))
          {
            names.push_back(name.value);
            walls.emplace_back(flow.equations, mesh.patches.find_physical(name),
                               output.moment_centre);
          }
        const double span = dim == 3 ? (mesh.upper - mesh.lower)[dim - 1] : 1;
        unit_force = std::pow(output.reference_velocity, 2) / 2 *
                     output.reference_area.value_or(output.reference_length * span);
      }

      void after_step(const StepReport & /*report*/, Summary & /*summary*/) override
      {
        const Vector &x = flow.state.solution();
        const Vector residual = LoadedWall<dim>::cell_residual(flow.equations, x);
        std::vector<Row> rows;
        for (std::size_t k = 0; k < walls.size(); ++k)
        {
          const Load load = walls[k].load(x, residual);
          rows.push_back(flow.row()
                           .add_text("boundary", names[k])
                           .add_each("f*", "xyz", load.force.begin_raw(), 3)
                           .add_each("f*_pressure", "xyz", load.pressure.begin_raw(), 3)
                           .add_each("f*_viscous", "xyz", load.viscous.begin_raw(), 3)
                           .add_each("m*", "xyz", load.moment.begin_raw(), 3)
                           .add("cd", load.force[0] / unit_force)
                           .add("cl", load.force[1] / unit_force)
                           .add("cm", load.moment[2] / (unit_force * output.reference_length)));
        }
        table.append(rows);
      }

      /// From the table, which also holds the steps before a restart.
      void at_end(Summary &summary) override
      {
        if (mpi::rank(flow.comm()) != 0)
          return;
        const auto lines = lines_of(read_bytes(flow.file("forces.csv")));
        for (const auto &name : names)
          if (const Signal drag = read(lines, name, "cd"); !drag.times.empty())
            summarise(drag, read(lines, name, "cl"), summary["forces"][name]);
      }

    private:
      Signal read(const std::vector<std::string> &lines, const std::string &name,
                  const std::string &quantity) const
      {
        const auto header = csv_fields(lines.empty() ? "" : lines[0]);
        const auto column = find_name(quantity, header);
        const bool steady = flow.parameters.time.steady;
        const double from = output.average_from.value_or(flow.state.time / 2);
        Signal signal;
        for (std::size_t i = 1; i < lines.size() && column; ++i)
          if (const auto fields = csv_fields(lines[i]);
              fields.size() == header.size() && fields[2] == csv_text(name))
          {
            const double step = std::strtod(fields[0].c_str(), nullptr),
                         time = std::strtod(fields[1].c_str(), nullptr);
            if (step == flow.state.step || (!steady && time >= from))
            {
              signal.times.push_back(time);
              signal.values.push_back(std::strtod(fields[*column].c_str(), nullptr));
            }
          }
        return signal;
      }

      void summarise(const Signal &drag, const Signal &lift, Summary &summary) const
      {
        // Over whole periods if the lift swings by more than the solver's noise.
        const double amplitude = (lift.highest() - lift.lowest()) / 2;
        const auto crossings = lift.upward_crossings();
        const bool swings = crossings.size() > 1 && amplitude > 1e-4 * std::abs(drag.highest());
        const auto &window = swings ? crossings : drag.times;
        const double from = window.front(), to = window.back();

        summary.set("from", from);
        summary.set("to", to);
        summary.set("mean_drag", drag.mean(from, to) * unit_force);
        summary.set("mean_cd", drag.mean(from, to));
        summary.set("mean_cl", lift.mean(from, to));
        summary.set("max_cd", drag.highest());
        summary.set("max_cl", lift.highest());
        summary.set("lift_amplitude", amplitude);
        const double frequency = swings ? double(crossings.size() - 1) / (to - from) : NAN;
        summary.set("strouhal", frequency * output.reference_length / output.reference_velocity);
      }

      const Flow<dim> flow;
      const OutputParameters &output;
      StepTable table;
      std::vector<std::string> names;
      std::vector<LoadedWall<dim>> walls;
      double unit_force = 1;
    };
  } // namespace

  template <int dim>
  Output make_forces(const Flow<dim> &flow)
  {
    return std::make_unique<Forces<dim>>(flow);
  }

  template Output make_forces(const Flow<2> &);
  template Output make_forces(const Flow<3> &);
} // namespace vms
