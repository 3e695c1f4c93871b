#include <vms/output/postprocessor.h>

namespace vms
{
  namespace
  {
    /// Pressure and wall shear at the Gauss points of boundary faces.
    template <int dim>
    class Surfaces : public Postprocessor
    {
    public:
      explicit Surfaces(const Flow<dim> &flow)
        : flow(flow)
      {
        for (const auto &name : flow.parameters.output.surfaces)
          surfaces.emplace_back(name.value, flow.space().mesh.patches.find_physical(name));
      }

      void at_end(Summary & /*summary*/) override
      {
        const auto &averages = flow.state.averages;
        Vector mean = averages.duration > 0 ? flow.state.solution() : Vector();
        for (std::size_t k = 0; k < mean.size(); ++k)
          mean[k] =
            averages.sums[k / (dim + 1) * averages.width(dim) + k % (dim + 1)] / averages.duration;

        std::vector<Row> rows;
        for (const auto &face : flow.equations.faces)
          for (const auto &[name, patches] : surfaces)
            for (std::size_t q = 0; q < face.points.size() && patches.count(face.patch) > 0; ++q)
            {
              const FacePoint<dim> &point = face.points[q];
              Row &row = rows.emplace_back();
              row.add_text("boundary", name)
                .add_each("*", "xyz", point.x.begin_raw(), dim)
                .add_each("n*", "xyz", point.wall.n.begin_raw(), dim)
                .add("area", point.JxW);
              add_loads(row, "", flow.state.solution(), face.cell, point);
              if (!mean.empty())
                add_loads(row, "mean_", mean, face.cell, point);
            }
        write_table(flow.file("surfaces.csv"), rows, flow.comm());
      }

    private:
      void add_loads(Row &row, const std::string &prefix, const Vector &solution,
                     const unsigned int cell, const FacePoint<dim> &point) const
      {
        const OutputParameters &output = flow.parameters.output;
        const double dynamic_pressure = std::pow(output.reference_velocity, 2) / 2;
        std::vector<double> local(flow.space().nodes.unknowns_per_cell());
        flow.space().nodes.gather(cell, solution.data(), dim + 1, local.data());
        const auto x = point.fields(local.data());
        Tensor<1, dim> shear = viscous_load(flow.parameters.flow.viscosity, x, point.wall.n);
        shear -= (shear * point.wall.n) * point.wall.n;
        row.add(prefix + "p", x.p)
          .add(prefix + "cp", (x.p - output.reference_pressure) / dynamic_pressure)
          .add_each(prefix + "shear_*", "xyz", shear.begin_raw(), dim)
          .add(prefix + "cf", shear.norm() / dynamic_pressure);
      }

      const Flow<dim> flow;
      std::vector<std::pair<std::string, std::set<unsigned int>>> surfaces;
    };
  } // namespace

  template <int dim>
  Output make_surfaces(const Flow<dim> &flow)
  {
    return std::make_unique<Surfaces<dim>>(flow);
  }

  template Output make_surfaces(const Flow<2> &);
  template Output make_surfaces(const Flow<3> &);
} // namespace vms
