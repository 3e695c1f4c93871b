#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/output/output.h>
#include <vms/output/plane_averages.h>
#include <vms/output/scalar_averages.h>
#include <vms/output/time_averages.h>
#include <vms/output/wall_shear.h>
#include <vms/output/wall_units.h>

namespace vms
{
  namespace
  {
    struct AverageSetup : OutputSetup
    {
      static void declare(Declarations &entries)
      {
        entries
          .add("Output/Average from", "",
               "If given, time averages are taken from this time on. Left empty, there are none, "
               "and forces are summarised over the second half of the run.")
          .only_if("Time/Steady is false");
      }

      explicit AverageSetup(const Settings &settings)
        : start(read_average_from(settings))
      {
        is_wanted = start.has_value();
        other_files = {"profiles.csv"};
        if (is_wanted && *start >= settings["Time/End"].real())
          warn_of_no_effect(settings["Output/Average from"].origin, "it is not before Time/End");
      }

      std::optional<double> start;
    };

    /// Takes the time averages, and writes profiles.csv: their means over the periodic directions.
    template <int dim>
    class Averages : public Output
    {
    public:
      Averages(const AverageSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
        , averages(flow.state)
        , wall_units(flow)
        , wall_shear(flow)
      {
        averages.start_at(*setup.start);
        if (!averages.exist() && flow.state.time > *setup.start + 1e-6 * flow.time.step)
          warn("Output/Average from: is " + to_text(*setup.start) +
               ", but the checkpoint holds no averages since then. They start now, at t = " +
               to_text(flow.state.time) + ".");
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        const double weight = std::min(report.dt, flow.state.time - *setup.start);
        if (weight < 1e-6 * report.dt)
          return;
        averages.add(flow.solution(), weight);
        for (const Scalar<dim> &scalar : flow.scalars)
          ScalarAverages<dim>(flow, scalar).add(weight);
        wall_units.add(weight);
        wall_shear.add_to_average(weight);
      }

      void at_end(Summary &summary) override
      {
        summary["averages"].set("duration", averages.duration());
        if (!averages.exist())
          return;
        const auto walls = wall_units.summarise(summary["averages"]);
        const auto [axis, positions, values] =
          plane_averages(flow.space(), averages.means(), averages.width);
        if (positions.empty())
          return;

        std::vector<Row> rows;
        for (std::size_t k = 0; k < positions.size() && mpi::rank(flow.comm()) == 0; ++k)
        {
          const double *means = &values[k * averages.width];
          const Tensor<2, dim> stress = averages.stress(means);
          Row &row = rows.emplace_back();
          row.add({"xyz"[axis]}, positions[k])
            .add_each("*", "uvw", means, dim)
            .add("p", Layout<dim>::pressure(means, 0));
          for (unsigned int i = 0; i < 3; ++i)
            for (unsigned int j = i; j < 3; ++j)
              row.add({"uvw"[i], "uvw"[j]}, j < dim ? stress[i][j] : 0);

          const std::array<double, 2> distances = {
            {positions[k] - positions.front(), positions.back() - positions[k]}};
          const unsigned int nearest =
            !walls[0] || (walls[1] && distances[1] < distances[0]) ? 1 : 0;
          if (walls[nearest])
            add_wall_units(row, *walls[nearest], distances[nearest],
                           Layout<dim>::velocity(means, 0), stress);
        }
        for (const Scalar<dim> &scalar : flow.scalars)
          add_scalar(rows, scalar);
        write_table(flow.file(setup.other_files[0]), rows, flow.comm());
      }

    private:
      void add_scalar(std::vector<Row> &rows, const Scalar<dim> &scalar) const
      {
        const ScalarAverages<dim> own(flow, scalar);
        if (!own.exist())
          return;
        const auto planes = plane_averages(flow.space(), own.sums(), own.width);
        const std::string &name = scalar.parameters.name;
        for (std::size_t k = 0; k < rows.size(); ++k)
        {
          const auto &moments = own.at(planes.values.data(), k);
          rows[k]
            .add(name, moments.mean())
            .add("variance_" + name, moments.variance())
            .add_each("turbulent_flux_" + name + "_*", "xyz", moments.turbulent_flux().begin_raw(),
                      dim);
        }
      }

      void add_wall_units(Row &row, const typename WallUnits<dim>::Scales &wall,
                          const double distance, const Tensor<1, dim> &u,
                          const Tensor<2, dim> &stress) const
      {
        const double u_tau = wall.friction_velocity;
        row.add("y_plus", distance * u_tau / flow.equations.step.scheme.nu)
          .add("u_plus", (u - wall.wall_velocity) * wall.axes[0] / u_tau);
        for (unsigned int i = 0; i < 3; ++i)
          row.add("uvw"[i] + std::string("_rms_plus"),
                  std::sqrt(std::max(0., wall.axes[i] * stress * wall.axes[i])) / u_tau);
        row.add("uv_plus", wall.axes[0] * stress * wall.axes[1] / (u_tau * u_tau));
      }

      const AverageSetup &setup;
      const Flow<dim> &flow;
      TimeAverages<dim> averages;
      WallUnits<dim> wall_units;
      WallShear<dim> wall_shear;
    };

    const RegisterOutput<AverageSetup, Averages> average_output("averages", 20);
  } // namespace
} // namespace vms
