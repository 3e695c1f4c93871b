#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/nonlinear/residual_norm.h>
#include <vms/output/output.h>
#include <vms/scalars/scalar_checks.h>

namespace vms
{
  namespace
  {
    struct BoundsWatchSetup : OutputSetup
    {
      explicit BoundsWatchSetup(const Settings &settings)
      {
        is_wanted = !settings.subsections("Scalars").empty();
      }
    };

    /// Writes no file. By the maximum principle, a scalar stays between the values that it starts
    /// with and is given, but for what sources and fluxes add. This warns when it does not.
    template <int dim>
    class BoundsWatch : public Output
    {
    public:
      BoundsWatch(const BoundsWatchSetup & /*setup*/, const Flow<dim> &flow)
        : flow(flow)
        , at_bodies(nodes_on_faces(flow.space(), flow.equations.faces,
                                   [](const auto &face) { return face.is_shifted(); }))
      {
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        for (const Scalar<dim> &scalar : flow.scalars)
        {
          watch(scalar, report);
          watch_openings(scalar, report);
        }
      }

    private:
      static constexpr double unbounded = 1e300; ///< A checkpoint holds no infinity.

      struct Range
      {
        void include(const double value)
        {
          lowest = std::min(lowest, value);
          highest = std::max(highest, value);
        }

        Range on_all_ranks(MPI_Comm comm) const
        {
          return {mpi::min(lowest, comm), mpi::max(highest, comm)};
        }

        double lowest = unbounded, highest = -unbounded;
      };

      void watch(const Scalar<dim> &scalar, const StepReport &report) const
      {
        const ScalarParameters &parameters = scalar.parameters;
        const Range bounds = renewed_bounds(scalar, report.dt),
                    found = range_in_fluid(flow.values_of(scalar));
        const bool is_above = found.highest - bounds.highest > bounds.lowest - found.lowest;
        const double value = is_above ? found.highest : found.lowest,
                     bound = is_above ? bounds.highest : bounds.lowest;
        const double width = std::max(
          scalar.range(),
          bounds.highest - bounds.lowest < unbounded / 2 ? bounds.highest - bounds.lowest : 0);

        // A sudden start leaves a ripple for some steps, which does no harm once it is gone.
        constexpr double large_share = 0.05, lasting_steps = 100;
        const double excess = is_above ? value - bound : bound - value;
        if (!(excess > large_share * width + 1e-4 * std::abs(bound)))
          return;
        if (++flow.state.number("bounds_watch.steps of " + parameters.name) >= lasting_steps ||
            (report.is_final && (flow.time.is_steady || flow.state.step > 10)))
          warn(parameters.origin + ": reaches " + to_text(value, 4) +
                 (flow.time.is_steady ? "" : " at t = " + to_text(flow.state.time)) +
                 ", but its data keep it " + (is_above ? "below " : "above ") + to_text(bound, 4) +
                 ". It has a front or a layer that is thinner than a cell. Refine the mesh there" +
                 (flow.time.is_steady ? "." : ", and keep the Courant number below 0.5.") +
                 (parameters.captures_fronts || (flow.time.is_steady && parameters.is_buoyant()) ?
                    "" :
                    " Capture fronts = true keeps the bounds, but widens the layer, and so spoils "
                    "a flux through a wall under it."),
               parameters.origin + ": bounds");
      }

      /// Nor do the data bound what comes in through an opening that has no condition. That is
      /// meant for fluid that comes back, and so only a net inflow over the whole run counts.
      void watch_openings(const Scalar<dim> &scalar, const StepReport &report) const
      {
        const Conditions &conditions = flow.equations.conditions;
        std::vector<double> rates(2 * conditions.size());
        for (const auto &face : flow.equations.faces)
          if (conditions[face.patch].is_open() &&
              scalar.equation.boundaries.condition(face.patch) == nullptr)
          {
            const double rate = flow_rate(flow.space(), face, flow.state.solution());
            rates[2 * face.patch + (rate < 0 ? 1 : 0)] += std::abs(rate);
          }
        mpi::reduce_each(rates, MPI_SUM, flow.comm());
        std::vector<double> &volumes =
          flow.state.numbers["bounds_watch.openings of " + scalar.parameters.name];
        volumes.resize(rates.size());
        for (std::size_t k = 0; k < rates.size(); ++k)
          volumes[k] = flow.time.is_steady ? rates[k] : volumes[k] + report.dt * rates[k];

        // Less than this is the ripple of a fluid at rest, or is outdone by diffusion.
        const double least =
          0.05 * flow.space().volume *
          (flow.time.is_steady ? diffusion_rate(scalar.parameters.diffusivity, flow.space()) : 1);
        for (unsigned int patch = 0; patch < conditions.size() && report.is_final; ++patch)
          if (volumes[2 * patch + 1] > 2 * volumes[2 * patch] + least)
            warn_of_unknown_inflow(scalar.parameters, conditions.names[patch].value);
      }

      /// The nodes at a body may lie inside it.
      Range range_in_fluid(const Vector &T) const
      {
        Range range;
        for (std::size_t node = 0; node < T.size(); ++node)
          if (at_bodies[node] == 0)
            range.include(T[node]);
        return range.on_all_ranks(flow.comm());
      }

      Range renewed_bounds(const Scalar<dim> &scalar, const double dt) const
      {
        std::vector<double> &kept =
          flow.state.numbers["bounds_watch.bounds of " + scalar.parameters.name];
        Range bounds;
        if (flow.time.is_steady)
          kept.clear();
        else
          bounds = kept.empty() ?
                     range_in_fluid(flow.state.values_of(scalar.parameters.level_name(1))) :
                     Range{kept[0], kept[1]};
        include_boundaries(scalar, bounds);

        const ScalarStepData &step = scalar.equation.step;
        Range source{0, 0};
        for (std::size_t point = 0; point < std::max<std::size_t>(step.source.size(), 1); ++point)
          source.include(step.source_at(point));
        source = source.on_all_ranks(flow.comm());
        bounds = bounds.on_all_ranks(flow.comm());
        if (flow.time.is_steady)
          return {source.lowest < 0 ? -unbounded : bounds.lowest,
                  source.highest > 0 ? unbounded : bounds.highest};
        // A source may have been stronger at the start of the step.
        Range before = source;
        if (!kept.empty())
          before = {kept[2], kept[3]};
        else if (const Function &function = scalar.parameters.source; !function.depends_on_space())
          before.include(function.preview(Point<dim>().begin_raw(), dim, flow.state.time - dt)[0]);
        kept = {bounds.lowest + dt * std::min(source.lowest, before.lowest),
                bounds.highest + dt * std::max(source.highest, before.highest), source.lowest,
                source.highest};
        return {kept[0], kept[1]};
      }

      void include_boundaries(const Scalar<dim> &scalar, Range &bounds) const
      {
        const ScalarBoundaries<dim> &boundaries = scalar.equation.boundaries;
        const Vector &T = flow.values_of(scalar);
        for (std::size_t node = 0; node < T.size(); ++node)
          if (boundaries.is_fixed(node))
            bounds.include(T[node]);
        for (const auto &face : flow.equations.faces)
          if (const ScalarCondition *condition = boundaries.condition(face.patch);
              condition != nullptr && !boundaries.holds_nodes(face))
            for (const auto &point : face.on_surface())
            {
              const double value =
                condition->value.preview(point.x.begin_raw(), dim, flow.state.time)[0];
              if (condition->type != ScalarCondition::Type::flux)
                bounds.include(value);
              else if (value != 0)
                bounds.include(std::copysign(unbounded, value));
            }
      }

      const Flow<dim> &flow;
      const Vector at_bodies;
    };

    const RegisterOutput<BoundsWatchSetup, BoundsWatch> bounds_watch_output("bounds watch");
  } // namespace
} // namespace vms
