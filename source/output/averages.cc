#include <vms/output/loaded_wall.h>
#include <vms/output/plane_averages.h>
#include <vms/output/postprocessor.h>

namespace vms
{
  namespace
  {
    /// Sums the state's time averages, and writes their profiles in wall units.
    template <int dim>
    class Averages : public Postprocessor
    {
    public:
      explicit Averages(const Flow<dim> &flow)
        : flow(flow)
        , averages(flow.state.averages)
        , width(averages.width(dim))
      {
        if (const double start = *flow.parameters.output.average_from; start != averages.start)
          averages = {start, 0, {}, {}};
        std::set<unsigned int> patches;
        for (unsigned int patch = 0; patch < flow.equations.conditions.size(); ++patch)
          if (const auto type = flow.equations.conditions[patch].type;
              type == BoundaryType::no_slip || type == BoundaryType::weak_no_slip)
            patches.insert(patch);
        // Only in a channel or a pipe is the force on the walls all friction.
        if (!patches.empty() && !flow.space().mesh.periods.empty() && flow.equations.is_singular())
          walls.emplace(flow.equations, patches, Coordinates{});
      }

      void after_step(const StepReport &report, Summary & /*summary*/) override
      {
        const double weight = std::min(report.dt, flow.state.time - averages.start);
        if (weight < 1e-6 * report.dt)
          return;
        const Vector &x = flow.state.solution();
        averages.duration += weight;
        averages.sums.resize(x.size() / (dim + 1) * width);
        for (std::size_t node = 0; node < x.size() / (dim + 1); ++node)
        {
          const double *at = &x[node * (dim + 1)];
          double *sums = &averages.sums[node * width];
          for (unsigned int i = 0; i <= dim; ++i)
            sums[i] += weight * at[i];
          for (unsigned int i = 0; i < dim; ++i)
            for (unsigned int j = 0; j <= i; ++j)
              sums[averages.product(dim, i, j)] += weight * at[i] * at[j];
        }
        if (!walls)
          return;
        const Load load = walls->load(x, walls->cell_residual(flow.equations, x));
        for (unsigned int d = 0; d < dim; ++d)
          averages.wall_force[d] += weight * load.force[d];
      }

      void at_end(Summary &summary) override
      {
        summary["averages"].set("duration", averages.duration);
        if (averages.duration == 0)
          return;
        double friction_velocity = 0;
        if (walls)
        {
          double along_periods = 0;
          for (const auto &period : flow.space().mesh.periods)
            along_periods +=
              std::pow(to_point<dim>(averages.wall_force) * period / period.norm(), 2);
          friction_velocity =
            std::sqrt(std::sqrt(along_periods) / (averages.duration * walls->area));
          summary["averages"].set("friction_velocity", friction_velocity);
        }
        write_profiles(friction_velocity);
      }

    private:
      void write_profiles(const double u_tau) const
      {
        const auto [axis, positions, values] =
          plane_averages(flow.space(), averages.means(), width);
        if (positions.empty())
          return;
        std::vector<Row> rows;
        for (std::size_t k = 0; k < positions.size() && mpi::rank(flow.comm()) == 0; ++k)
        {
          const double *means = &values[k * width];
          Row &row = rows.emplace_back();
          row.add({"xyz"[axis]}, positions[k])
            .add_each("*", "uvw", means, dim)
            .add("p", means[dim]);
          for (unsigned int i = 0; i < 3; ++i)
            for (unsigned int j = i; j < 3; ++j)
              row.add({"uvw"[i], "uvw"[j]}, averages.stress(means, dim, i, j));
          if (u_tau == 0)
            continue;
          const double distance =
            std::min(positions[k] - positions.front(), positions.back() - positions[k]);
          row.add("y_plus", distance * u_tau / flow.parameters.flow.viscosity)
            .add("u_plus", means[0] / u_tau);
          for (unsigned int i = 0; i < 3; ++i)
            row.add("uvw"[i] + std::string("_rms_plus"),
                    std::sqrt(std::max(0., averages.stress(means, dim, i, i))) / u_tau);
          row.add("uv_plus", averages.stress(means, dim, 0, 1) / (u_tau * u_tau));
        }
        write_table(flow.file("profiles.csv"), rows, flow.comm());
      }

      const Flow<dim> flow;
      FlowState::Averages &averages;
      const unsigned int width;
      std::optional<LoadedWall<dim>> walls;
    };
  } // namespace

  template <int dim>
  Output make_averages(const Flow<dim> &flow)
  {
    return std::make_unique<Averages<dim>>(flow);
  }

  template Output make_averages(const Flow<2> &);
  template Output make_averages(const Flow<3> &);
} // namespace vms
