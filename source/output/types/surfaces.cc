#include <vms/output/named_boundaries.h>
#include <vms/output/output.h>
#include <vms/output/time_averages.h>

namespace vms
{
  namespace
  {
    struct SurfaceSetup : OutputSetup
    {
      static void declare(Declarations &entries)
      {
        entries.add("Output/Surfaces", "",
                    "Boundaries along which Cp and the wall shear are written.");
        entries.add("Output/Reference pressure", "0", "The pressure at which Cp = 0.")
          .only_if("Output/Surfaces names a boundary");
      }

      explicit SurfaceSetup(const Settings &settings)
        : names(settings["Output/Surfaces"].names())
      {
        other_files = {"surfaces.csv"};
        is_wanted = !names.empty();
        if (!is_wanted)
          return;
        dynamic_pressure = std::pow(settings["Output/Reference velocity"].positive(), 2) / 2;
        reference_pressure = settings["Output/Reference pressure"].real();
      }

      std::vector<Name> names;
      double dynamic_pressure = 0, reference_pressure = 0;
    };

    /// surfaces.csv: the last pressure and wall shear, at the Gauss points of some boundaries.
    template <int dim>
    class Surfaces : public Output
    {
    public:
      Surfaces(const SurfaceSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
        , boundaries(find_boundaries(setup.names, flow.space().mesh.patches))
      {
      }

      void at_end(Summary & /*summary*/) override
      {
        const TimeAverages<dim> averages(flow.state);
        const Vector mean = averages.exist() ? averages.mean_solution() : Vector();

        std::vector<Row> rows;
        for (const auto &face : flow.equations.faces)
          for (const auto &[name, patches] : boundaries)
            for (std::size_t q = 0; q < face.points.size() && patches.count(face.patch) > 0; ++q)
            {
              const FacePoint<dim> &point = face.points[q];
              Row &row = rows.emplace_back();
              row.add_text("boundary", name)
                .add_each("*", "xyz", point.x.begin_raw(), dim)
                .add_each("n*", "xyz", point.wall.n.begin_raw(), dim)
                .add("area", point.JxW);
              add_loads(row, "", flow.solution(), face, point);
              if (averages.exist())
                add_loads(row, "mean_", mean, face, point);
            }
        write_table(flow.file(setup.other_files[0]), rows, flow.comm());
      }

    private:
      void add_loads(Row &row, const std::string &prefix, const Vector &solution,
                     const BoundaryFace<dim> &face, const FacePoint<dim> &point) const
      {
        const Scheme &scheme = flow.equations.step.scheme;
        const BoundaryCondition &condition = flow.equations.conditions[face.patch];
        const auto x = point.fields(flow.space().cell_values(face.cell, solution).data());
        const Tensor<1, dim> &n = point.wall.n;

        // Where the fluid may slip, the condition sets the shear, and the gradient holds only a
        // part.
        Tensor<1, dim> shear =
          condition.is_impermeable() ?
            condition.evaluate(scheme, point.wall, x.u, x).v - transpose_traction(scheme.nu, x, n) :
            viscous_load(scheme.nu, x, n);
        shear -= (shear * n) * n;
        row.add(prefix + "p", x.p)
          .add(prefix + "cp", (x.p - setup.reference_pressure) / setup.dynamic_pressure)
          .add_each(prefix + "shear_*", "xyz", shear.begin_raw(), dim)
          .add(prefix + "cf", shear.norm() / setup.dynamic_pressure);
      }

      const SurfaceSetup &setup;
      const Flow<dim> &flow;
      const std::vector<NamedBoundary> boundaries;
    };

    const RegisterOutput<SurfaceSetup, Surfaces> surface_output("surfaces", 80);
  } // namespace
} // namespace vms
