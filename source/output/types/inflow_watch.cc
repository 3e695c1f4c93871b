#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/output/output.h>

namespace vms
{
  namespace
  {
    struct InflowWatchSetup : OutputSetup
    {
      explicit InflowWatchSetup(const Settings & /*settings*/) {}
    };

    /// Writes no file, but warns when fluid enters through a boundary that does not bound the
    /// energy that it brings.
    template <int dim>
    class InflowWatch : public Output
    {
    public:
      InflowWatch(const InflowWatchSetup & /*setup*/, const Flow<dim> &flow)
        : flow(flow)
      {
        const Conditions &conditions = flow.equations.conditions;
        for (unsigned int patch = 0; patch < conditions.size(); ++patch)
          if (conditions.has_condition(patch) && conditions[patch].is_unsafe_inlet)
            watched.push_back(patch);
      }

      void after_step(const StepReport & /*report*/, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        const Conditions &conditions = flow.equations.conditions;
        for (auto patch = watched.begin(); patch != watched.end();)
          if (has_inflow(*patch))
          {
            const Name &name = conditions.names[*patch];
            warn(name.origin + ": fluid enters through " + in_quotes(name.value) + " at t = " +
                   to_text(flow.state.time) + ", where " + conditions[*patch].type_name +
                   " may let the flow blow up or settle wrongly. To give the "
                   "pressure there, set Type = pressure; for an outlet, outflow.",
                 name.origin + ": inflow " + name.value);
            patch = watched.erase(patch);
          }
          else
            ++patch;
      }

    private:
      bool has_inflow(const unsigned int patch) const
      {
        std::array<double, 3> sums{};
        auto &[entering, speed, area] = sums;
        for (const auto &face : flow.equations.faces)
          if (face.patch == patch)
          {
            const auto local = flow.space().cell_values(face.cell, flow.state.solution());
            for (const auto &point : face.points)
            {
              const Tensor<1, dim> u = point.fields(local.data()).u;
              entering += std::max(0., -(u * point.wall.n)) * point.JxW;
              speed += u.norm() * point.JxW;
              area += point.JxW;
            }
          }
        mpi::reduce_each(sums, MPI_SUM, flow.comm());
        // Less than this is a ripple of the discretisation, or rounding in a fluid at rest.
        constexpr double least_share = 0.01, least_reynolds_number = 1e-6;
        return entering > least_share * speed &&
               entering / area * flow.space().mesh.length() >
                 least_reynolds_number * flow.equations.step.scheme.nu;
      }

      const Flow<dim> &flow;
      std::vector<unsigned int> watched;
    };

    const RegisterOutput<InflowWatchSetup, InflowWatch> inflow_watch_output("inflow watch");
  } // namespace
} // namespace vms
