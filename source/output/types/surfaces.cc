#include <vms/output/named_boundaries.h>
#include <vms/output/output.h>
#include <vms/output/scalar_averages.h>
#include <vms/output/scalar_fluxes.h>
#include <vms/output/time_averages.h>
#include <vms/output/wall_shear.h>

namespace vms
{
  namespace
  {
    struct SurfaceSetup : OutputSetup
    {
      static void declare(Declarations &entries)
      {
        entries.add("Output/Surfaces", "",
                    "Boundaries along which Cp, the wall shear and y+ are written.");
        entries
          .add("Output/Reference pressure", "0",
               "The pressure at which Cp = 0. It is left out of cd, cl and cm too.")
          .only_if("Output/Forces or Output/Surfaces names a boundary");
      }

      explicit SurfaceSetup(const Settings &settings)
        : names(settings["Output/Surfaces"].names())
      {
        other_files = {"surfaces.csv"};
        is_wanted = !names.empty();
        if (!is_wanted)
          return;
        dynamic_pressure = settings["Flow/Density"].positive() *
                           std::pow(settings["Output/Reference velocity"].positive(), 2) / 2;
        reference_pressure = settings["Output/Reference pressure"].real();
      }

      std::vector<Name> names;
      double dynamic_pressure = 0, reference_pressure = 0;
    };

    /// surfaces.csv: the pressure, the wall shear and y+ at the Gauss points of some boundaries.
    template <int dim>
    class Surfaces : public Output
    {
    public:
      Surfaces(const SurfaceSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
        , boundaries(find_boundaries(setup.names, flow.space().mesh.patches))
        , wall_shear(flow)
      {
      }

      void after_step(const StepReport & /*report*/, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        const double weight = TimeAverages<dim>(flow.state).last_weight();
        if (weight == 0)
          return;
        wall_shear.add_correction_to_average(weight);
        for (const Scalar<dim> &scalar : flow.scalars)
          ScalarFluxes<dim>(scalar, flow.values_of(scalar), flow.state.time, true)
            .add_to_average(flow.state, weight);
      }

      void at_end(Summary & /*summary*/) override
      {
        const TimeAverages<dim> averages(flow.state);
        const Vector mean = averages.exist() ? averages.mean_solution() : Vector();

        std::vector<std::pair<std::string, ScalarFluxes<dim>>> scalar_columns;
        for (const Scalar<dim> &scalar : flow.scalars)
        {
          scalar_columns.emplace_back(
            scalar.parameters.name,
            ScalarFluxes<dim>(scalar, flow.values_of(scalar), flow.state.time, scalar.is_solved));
          if (const ScalarAverages<dim> own(flow, scalar); own.exist())
            scalar_columns.emplace_back("mean_" + scalar.parameters.name,
                                        ScalarFluxes<dim>(scalar, own.means(), flow.state));
        }

        std::vector<Row> rows;
        for (const auto &face : flow.equations.faces)
          for (const auto &[name, patches] : boundaries)
            for (std::size_t q = 0; q < face.points.size() && patches.count(face.patch) > 0; ++q)
            {
              const FacePoint<dim> &point = face.on_surface()[q];
              Row &row = rows.emplace_back();
              row.add_text("boundary", name)
                .add_each("*", "xyz", point.x.begin_raw(), dim)
                .add_each("n*", "xyz", point.wall.n.begin_raw(), dim)
                .add("area", point.JxW);
              const auto local = flow.space().cell_values(face.cell, flow.solution());
              const Tensor<1, dim> shear = wall_shear.at(face, point);
              add_loads(row, "", point.fields(local.data()).p, shear);
              Tensor<1, dim> mean_shear;
              if (averages.exist())
              {
                const auto local_mean = flow.space().cell_values(face.cell, mean);
                mean_shear = wall_shear.mean_at(face, point, local_mean.data());
                add_loads(row, "mean_", point.fields(local_mean.data()).p, mean_shear);
              }
              const double nu = wall_shear.viscosity(point, local.data());
              row.add("y_plus", y_plus(point, shear, nu));
              if (averages.exist())
                row.add("mean_y_plus", y_plus(point, mean_shear, nu));
              for (const auto &[column, fluxes] : scalar_columns)
              {
                const auto [T, diffusive] = fluxes.at(face, point);
                row.add(column, T).add(column + "_diffusive", diffusive);
              }
            }
        write_table(flow.file(setup.other_files[0]), rows, flow.comm());
      }

    private:
      /// Of the first node off the wall.
      double y_plus(const FacePoint<dim> &point, const Tensor<1, dim> &shear, const double nu) const
      {
        return point.wall.first_node * std::sqrt(shear.norm() / flow.density()) / nu;
      }

      void add_loads(Row &row, const std::string &prefix, const double p,
                     const Tensor<1, dim> &shear) const
      {
        row.add(prefix + "p", p)
          .add(prefix + "cp", (p - setup.reference_pressure) / setup.dynamic_pressure)
          .add_each(prefix + "shear_*", "xyz", shear.begin_raw(), dim)
          .add(prefix + "cf", shear.norm() / setup.dynamic_pressure);
      }

      const SurfaceSetup &setup;
      const Flow<dim> &flow;
      const std::vector<NamedBoundary> boundaries;
      const WallShear<dim> wall_shear;
    };

    const RegisterOutput<SurfaceSetup, Surfaces> surface_output("surfaces", 80);
  } // namespace
} // namespace vms
