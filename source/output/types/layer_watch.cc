#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/output/loaded_wall.h>
#include <vms/output/named_boundaries.h>
#include <vms/output/output.h>
#include <vms/output/wall_shear.h>

namespace vms
{
  namespace
  {
    struct LayerWatchSetup : OutputSetup
    {
      explicit LayerWatchSetup(const Settings &settings)
        : names(settings["Output/Surfaces"].names())
      {

        is_wanted = !names.empty() && !settings["Time/Steady"].boolean();
      }

      std::vector<Name> names;
    };

    /// Writes no file. Warns if the cells at a wall are too thick for its layer in a changing flow.
    /// The gradient then holds only a small part of the shear that the reaction has.
    template <int dim>
    class LayerWatch : public Output
    {
    public:
      LayerWatch(const LayerWatchSetup &setup, const Flow<dim> &flow)
        : flow(flow)
        , boundaries(find_boundaries(setup.names, flow.space().mesh.patches))
        , wall_shear(flow)
      {
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        // Some steps of the run's second half, so that no zero of a swing decides.
        constexpr unsigned int interval = 7;
        const bool is_sampled =
          flow.state.step % interval == 0 && flow.state.time > flow.time.end / 2;
        for (const NamedBoundary &boundary : boundaries)
        {
          std::vector<double> &sums =
            flow.state.numbers["layer_watch." + normalised(boundary.name)];
          sums.resize(2);
          if (is_sampled)
            add_shears(boundary, sums[0], sums[1]);

          // The reaction makes up for cells as thick as the layer, but on a body it cannot.
          const double least_share = is_body(boundary) ? 0.75 : 0.5;
          if (report.is_final && !report.has_settled && sums[0] < least_share * sums[1])
            warn("Output/Surfaces: the cells on " + in_quotes(boundary.name) +
                 " are thicker than its boundary layer, and their gradient holds only " +
                 to_text(100 * sums[0] / sums[1], 2) + "% of the shear. " +
                 (is_body(boundary) ?
                    "Its surface files have only that part. Raise its Level" :
                    "The shear may then be 10% off, or more. Use thinner cells there") +
                 ", or a higher Scheme/Degree.");
        }
      }

    private:
      bool is_body(const NamedBoundary &boundary) const
      {
        return flow.space().mesh.patches.is_body(*boundary.patches.begin());
      }

      /// Adds the integrals of the shear's size.
      void add_shears(const NamedBoundary &boundary, double &of_gradient, double &whole) const
      {
        wall_shear.recover();
        std::array<double, 2> now{};
        for (const auto &face : flow.equations.faces)
          if (boundary.patches.count(face.patch) > 0 &&
              flow.equations.conditions[face.patch].has_friction)
          {
            const auto local = flow.space().cell_values(face.cell, flow.state.solution());
            for (const auto &point : face.on_surface())
            {
              now[0] += wall_shear.plain_at(face, point, local.data()).norm() * point.JxW;
              now[1] += wall_shear.at(face, point).norm() * point.JxW;
            }
          }
        mpi::reduce_each(now, MPI_SUM, flow.comm());
        if (is_body(boundary))
        {
          const Load load = LoadedWall<dim>(flow, boundary.patches, {}).load();
          now[1] += (load.force - load.pressure - load.viscous).norm();
        }
        of_gradient += now[0];
        whole += now[1];
      }

      const Flow<dim> &flow;
      const std::vector<NamedBoundary> boundaries;
      const WallShear<dim> wall_shear;
    };

    const RegisterOutput<LayerWatchSetup, LayerWatch> layer_watch_output("layer watch");
  } // namespace
} // namespace vms
