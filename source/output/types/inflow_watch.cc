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

    /// Writes no file, but warns when fluid enters through a boundary that is not made for that.
    template <int dim>
    class InflowWatch : public Output
    {
    public:
      InflowWatch(const InflowWatchSetup & /*setup*/, const Flow<dim> &flow)
        : flow(flow)
      {
        const Conditions &conditions = flow.equations.conditions;
        for (unsigned int patch = 0; patch < conditions.size(); ++patch)
          if (conditions.has_condition(patch) &&
              (conditions[patch].is_unsafe_inlet || conditions[patch].brakes_inflow))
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
                   (conditions[*patch].is_unsafe_inlet ?
                      " may let the flow blow up or settle wrongly." :
                      " brakes it by half its dynamic pressure.") +
                   " Set Type = pressure, with the pressure as its one Value; or give the "
                   "velocity, if the fluid enters at a slant.",
                 name.origin + ": inflow " + name.value);
            patch = watched.erase(patch);
          }
          else
            ++patch;
      }

    private:
      bool has_inflow(const unsigned int patch) const
      {
        std::array<double, 4> sums{};
        auto &[entering, leaving, speed, area] = sums;
        for (const auto &face : flow.equations.faces)
          if (face.patch == patch)
          {
            const auto local = flow.space().cell_values(face.cell, flow.state.solution());
            for (const auto &point : face.points)
            {
              const Tensor<1, dim> u = point.fields(local.data()).u;
              entering += std::max(0., -(u * point.wall.n)) * point.JxW;
              leaving += std::max(0., u * point.wall.n) * point.JxW;
              speed += u.norm() * point.JxW;
              area += point.JxW;
            }
          }
        mpi::reduce_each(sums, MPI_SUM, flow.comm());
        // An outlet is there to brake the eddies that come back, and a far field draws in a little.
        constexpr double share_of_top_speed = 0.2;
        if (flow.equations.conditions[patch].brakes_inflow &&
            !(entering > 2 * leaving &&
              entering >
                share_of_top_speed * area * top_speed(flow.space(), flow.state.solution())))
          return false;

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
