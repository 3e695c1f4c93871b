#include <vms/output/named_boundaries.h>
#include <vms/output/output.h>
#include <vms/output/scalar_fluxes.h>
#include <vms/output/surface_means.h>
#include <vms/output/time_averages.h>
#include <vms/output/vtk_files.h>
#include <vms/output/wall_shear.h>

namespace vms
{
  namespace
  {
    struct SurfaceFileSetup : OutputSetup
    {
      explicit SurfaceFileSetup(const Settings &settings)
        : names(settings["Output/Surfaces"].names())
      {
        for (const Entry &body : settings.subsections("Bodies"))
          names.push_back({body.text, body.origin});
        is_wanted = !names.empty();
      }

      bool owns(const std::string &name) const override
      {
        return name.rfind(prefix, 0) == 0 && Path(name).extension() == ".vtu";
      }

      const std::string prefix = "surface-";
      std::vector<Name> names;
    };

    /// surface-NAME.vtu: each body, and each boundary of Output/Surfaces, with its loads.
    template <int dim>
    class SurfaceFiles : public Output
    {
    public:
      SurfaceFiles(const SurfaceFileSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
        , boundaries(find_boundaries(setup.names, flow.space().mesh.patches))
        , wall_shear(flow)
      {
      }

      void after_step(const StepReport &report, const Row & /*history*/,
                      Summary & /*summary*/) override
      {
        const double weight = TimeAverages<dim>(flow.state).last_weight();
        if (weight > 0 || report.is_last)
          wall_shear.recover();
        for (std::size_t k = 0; k < boundaries.size() && weight > 0; ++k)
          add_to_sums(boundaries[k], weight);
      }

      void at_end(Summary & /*summary*/) override
      {
        for (const NamedBoundary &boundary : boundaries)
        {
          const auto pressure_at = [&](const auto &face, const auto &point, double *p)
          { *p = point.fields(flow.space().cell_values(face.cell, flow.solution()).data()).p; };
          std::vector<NodalField> fields = {
            {"pressure", 1, surface_means(flow.equations, boundary.patches, 1, pressure_at)},
            {"wall_shear", dim, {}}};
          const Vector shear = wall_shear.at_nodes(boundary.patches);
          for (std::size_t k = 0; k < shear.size(); k += dim + 1)
            fields.back().values.insert(fields.back().values.end(), &shear[k], &shear[k + dim]);
          add_averages(boundary, fields);
          for (const Scalar<dim> &scalar : flow.scalars)
            add_scalar(boundary, scalar, fields);
          write_faces(flow.equations, boundary.patches,
                      flow.file(surface_file_name(setup.prefix, boundary.name)), fields,
                      flow.state.time, flow.state.step);
        }
      }

    private:
      /// The time integrals at one node.
      struct Sums
      {
        Tensor<1, dim> shear;
        double magnitude, duration;
      };

      static std::string sums_name(const NamedBoundary &boundary)
      {
        return "averages.shear." + normalised(boundary.name);
      }

      void add_to_sums(const NamedBoundary &boundary, const double weight)
      {
        const Vector now = wall_shear.at_nodes(boundary.patches);
        StateField &field = flow.state.fields[sums_name(boundary)];
        field.width = sizeof(Sums) / sizeof(double);
        field.values.resize(flow.space().mass.size() * field.width);
        auto *sums = reinterpret_cast<Sums *>(field.values.data());
        for (std::size_t k = 0; k < now.size(); k += dim + 1, ++sums)
        {
          Tensor<1, dim> shear;
          std::copy_n(&now[k], dim, shear.begin_raw());
          *sums = {sums->shear + weight * shear, sums->magnitude + weight * shear.norm(),
                   sums->duration + weight * now[k + dim]};
        }
      }

      /// TAWSS = <|shear|>, and OSI = (1 - |<shear>| / TAWSS) / 2, which is 1/2 where it swings
      /// evenly.
      void add_averages(const NamedBoundary &boundary, std::vector<NodalField> &fields) const
      {
        const auto field = flow.state.fields.find(sums_name(boundary));
        if (field == flow.state.fields.end())
          return;
        NodalField mean{"mean_wall_shear", dim, {}}, tawss{"tawss", 1, {}}, osi{"osi", 1, {}};
        const auto *sums = reinterpret_cast<const Sums *>(field->second.values.data());
        for (std::size_t node = 0; node < flow.space().mass.size(); ++node)
        {
          const auto &[shear, magnitude, duration] = sums[node];
          const double factor = duration > 0 ? 1 / duration : 0;
          for (unsigned int d = 0; d < dim; ++d)
            mean.values.push_back(factor * shear[d]);
          tawss.values.push_back(factor * magnitude);
          osi.values.push_back(magnitude > 0 ? std::max(0., 1 - shear.norm() / magnitude) / 2 : 0);
        }
        fields.insert(fields.end(), {mean, tawss, osi});
      }

      void add_scalar(const NamedBoundary &boundary, const Scalar<dim> &scalar,
                      std::vector<NodalField> &fields) const
      {
        const ScalarFluxes<dim> fluxes(scalar, flow.values_of(scalar), flow.state.time,
                                       scalar.is_solved);
        for (const bool is_flux : {false, true})
        {
          const auto value_at = [&](const auto &face, const auto &point, double *value)
          {
            const auto [T, diffusive] = fluxes.at(face, point);
            *value = is_flux ? diffusive : T;
          };
          fields.push_back({scalar.parameters.name + (is_flux ? "_diffusive" : ""), 1,
                            surface_means(flow.equations, boundary.patches, 1, value_at),
                            !is_flux});
        }
      }

      const SurfaceFileSetup &setup;
      const Flow<dim> &flow;
      const std::vector<NamedBoundary> boundaries;
      const WallShear<dim> wall_shear;
    };

    const RegisterOutput<SurfaceFileSetup, SurfaceFiles> surface_file_output("surface files", 85);
  } // namespace
} // namespace vms
