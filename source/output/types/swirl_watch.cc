#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/output/output.h>
#include <vms/weak_form/general_form.h>

namespace vms
{
  namespace
  {
    struct SwirlWatchSetup : OutputSetup
    {
      explicit SwirlWatchSetup(const Settings &settings)
      {
        is_wanted = settings["Flow/Rotation"].given();
      }
    };

    /// Writes no file. Across an open boundary, a fluid that turns with the frame needs the
    /// centrifugal pressure, and one that does not turn needs none. Only the solution tells which
    /// it is, so this compares the two at the end.
    template <int dim>
    class SwirlWatch : public Output
    {
    public:
      SwirlWatch(const SwirlWatchSetup & /*setup*/, const Flow<dim> &flow)
        : flow(flow)
      {
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        const Conditions &conditions = flow.equations.conditions;
        for (unsigned int patch = 0; patch < conditions.size() && report.is_final; ++patch)
          if (conditions.has_condition(patch) && conditions[patch].is_open())
            watch(patch);
      }

    private:
      void watch(const unsigned int patch) const
      {
        const auto reference = flow.reference_pressure();
        const Scheme &scheme = flow.equations.step.scheme;
        const BoundaryCondition &condition = flow.equations.conditions[patch];

        // Integrals, where c is the centrifugal pressure, and p the given one less the hydrostatic.
        std::array<double, 8> sums{};
        auto &[area, c, cc, p, pc, frame_squared, with_frame, speed_squared] = sums;
        for (const auto &face : flow.equations.faces)
          for (std::size_t q = 0; q < face.points.size() && face.patch == patch; ++q)
          {
            const FacePoint<dim> &point = face.points[q];
            const Tensor<1, dim> u =
              point.fields(flow.space().cell_values(face.cell, flow.state.solution()).data()).u;
            const Tensor<1, dim> of_frame =
              coriolis<dim, double>(scheme, point.x - reference.on_axis) / 2;
            const double centrifugal = reference.centrifugal(point.x);
            const double given = condition.pressure_at_rest(scheme, point.wall) -
                                 reference(flow.space().part_of(face.cell), point.x) + centrifugal;
            const std::array<double, 8> terms = {
              {1, centrifugal, centrifugal * centrifugal, given, given * centrifugal,
               of_frame * of_frame, (u + of_frame) * of_frame, std::pow(u * point.wall.n, 2)}};
            for (std::size_t k = 0; k < sums.size(); ++k)
              sums[k] += terms[k] * point.JxW;
          }
        mpi::reduce_each(sums, MPI_SUM, flow.comm());

        const double variance = cc / area - std::pow(c / area, 2);
        const double given_share = (pc / area - p * c / (area * area)) / variance;
        const double turning = std::clamp(with_frame / frame_squared, 0., 1.);
        constexpr double noticeable = 0.03, far_off = 0.5;
        if (!(variance > std::pow(noticeable * std::max(speed_squared, c) / area, 2)) ||
            std::abs(given_share - turning * turning) < far_off)
          return;
        const Name &name = flow.equations.conditions.names[patch];
        warn(name.origin + ": the fluid at " + in_quotes(name.value) +
             (given_share < turning * turning ?
                " turns with the frame, but the pressure there lacks the centrifugal part, so it "
                "is flung out. Set Type = pressure, with Density*|Rotation x r|^2/2 in its Value." :
                " hardly turns in the world, so its pressure does not rise with the radius. Take "
                "the centrifugal part out of the Value."));
      }

      const Flow<dim> &flow;
    };

    const RegisterOutput<SwirlWatchSetup, SwirlWatch> swirl_watch_output("swirl watch");
  } // namespace
} // namespace vms
