#include <vms/output/output.h>

namespace vms
{
  namespace
  {
    struct ProbeSetup : OutputSetup
    {
      static void declare(Declarations &entries)
      {
        entries.add("Output/Probes", "",
                    "Points sampled every step, such as: 0.5, 0.5; 0.25, 0.75.");
      }

      explicit ProbeSetup(const Settings &settings)
      {
        const Entry entry = settings["Output/Probes"];
        points.origin = entry.origin;
        for (const Entry &probe : entry.list(';'))
          points.value.push_back(probe.point(settings.dim));
        is_wanted = !points.value.empty();
        step_tables = {"probes.csv"};
      }

      Given<std::vector<Coordinates>> points;
    };

    /// probes.csv: the velocity, the pressure and the scalars at some points, after every step.
    template <int dim>
    class Probes : public Output
    {
    public:
      Probes(const ProbeSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
        , samples(flow.space(), setup.points)
        , table(flow.file(setup.step_tables[0]), flow.comm())
      {
      }

      void after_step(const StepReport & /*report*/, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        const auto values = samples.values(flow.solution());
        std::vector<Row> rows;
        for (std::size_t k = 0; k < setup.points.value.size(); ++k)
          rows.push_back(flow.row()
                           .add("probe", double(k))
                           .add_each("*", "xyz", setup.points.value[k].data(), dim)
                           .add_each("*", "uvw", Layout<dim>::velocity(values, k).begin_raw(), dim)
                           .add("p", Layout<dim>::pressure(values, k)));
        for (const Scalar<dim> &scalar : flow.scalars)
        {
          const auto T = samples.values(flow.values_of(scalar), 1);
          for (std::size_t k = 0; k < rows.size(); ++k)
            rows[k].add(scalar.parameters.name, T[k]);
        }
        table.append(rows);
      }

    private:
      const ProbeSetup &setup;
      const Flow<dim> &flow;
      const SamplePoints<dim> samples;
      StepTable table;
    };

    const RegisterOutput<ProbeSetup, Probes> probe_output("probes", 50);
  } // namespace
} // namespace vms
