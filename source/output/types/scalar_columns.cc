#include <vms/output/output.h>

namespace vms
{
  namespace
  {
    struct ScalarColumnSetup : OutputSetup
    {
      explicit ScalarColumnSetup(const Settings &settings)
      {
        is_wanted = !settings.subsections("Scalars").empty();
      }
    };

    /// Each scalar's mean, extremes and iterations, as columns of history.csv.
    template <int dim>
    class ScalarColumns : public Output
    {
    public:
      ScalarColumns(const ScalarColumnSetup & /*setup*/, const Flow<dim> &flow)
        : flow(flow)
      {
      }

      void add_to_history(const StepReport & /*report*/, Row &row) override
      {
        const Space<dim> &space = flow.space();
        for (const Scalar<dim> &scalar : flow.scalars)
        {
          const Vector &T = flow.values_of(scalar);
          const double amount = std::inner_product(T.begin(), T.begin() + space.nodes.halo.n_owned,
                                                   space.mass.begin(), 0.);
          const auto [lowest, highest] = scalar.extremes(T);
          const std::string &name = scalar.parameters.name;
          row.add(name + "_mean", mpi::sum(amount, flow.comm()) / space.volume)
            .add(name + "_min", lowest)
            .add(name + "_max", highest)
            .add(name + "_iterations", scalar.n_iterations);
        }
      }

    private:
      const Flow<dim> &flow;
    };

    const RegisterOutput<ScalarColumnSetup, ScalarColumns> scalar_column_output("scalar columns",
                                                                                43);
  } // namespace
} // namespace vms
