#include <vms/output/postprocessor.h>

namespace vms
{
  namespace
  {
    template <int dim>
    class Probes : public Postprocessor
    {
    public:
      explicit Probes(const Flow<dim> &flow)
        : flow(flow)
        , points(flow.space(), flow.parameters.output.probes)
        , table(flow.file("probes.csv"), flow.comm())
      {
      }

      void after_step(const StepReport & /*report*/, Summary & /*summary*/) override
      {
        const auto values = points.values(flow.state.solution());
        std::vector<Row> rows;
        for (const auto &at : flow.parameters.output.probes.value)
        {
          const double *x = &values[rows.size() * (dim + 1)];
          rows.push_back(flow.row()
                           .add("probe", double(rows.size()))
                           .add_each("*", "xyz", at.data(), dim)
                           .add_each("*", "uvw", x, dim)
                           .add("p", x[dim]));
        }
        table.append(rows);
      }

    private:
      const Flow<dim> flow;
      const SamplePoints<dim> points;
      StepTable table;
    };
  } // namespace

  template <int dim>
  Output make_probes(const Flow<dim> &flow)
  {
    return std::make_unique<Probes<dim>>(flow);
  }

  template Output make_probes(const Flow<2> &);
  template Output make_probes(const Flow<3> &);
} // namespace vms
