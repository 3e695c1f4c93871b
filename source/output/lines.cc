#include <vms/base/errors.h>
#include <vms/base/text.h>
#include <vms/output/postprocessor.h>

namespace vms
{
  namespace
  {
    std::vector<Coordinates> along_lines(const OutputParameters &output)
    {
      std::vector<Coordinates> points;
      for (const auto &[from, to] : output.lines.value)
        for (unsigned int i = 0; i < output.line_points; ++i)
        {
          Coordinates &at = points.emplace_back();
          for (unsigned int d = 0; d < 3; ++d)
            at[d] = from[d] + (to[d] - from[d]) * i / (output.line_points - 1);
        }
      return points;
    }

    /// A line may pass through a body: the samples there are left out.
    template <int dim>
    class Lines : public Postprocessor
    {
    public:
      explicit Lines(const Flow<dim> &flow)
        : flow(flow)
        , n(flow.parameters.output.line_points)
        , places(along_lines(flow.parameters.output))
        , points(flow.space(), places)
      {
        for (std::ptrdiff_t first = 0; first < std::ptrdiff_t(places.size()); first += n)
          if (const auto inside = points.is_inside.begin() + first;
              std::count(inside, inside + n, true) == 0)
            throw InputError(flow.parameters.output.lines.origin + ": the line from " +
                             point_text(places[first].data(), dim) +
                             " misses the mesh. Move it into the fluid.");
      }

      void at_end(Summary & /*summary*/) override
      {
        const auto &averages = flow.state.averages;
        const unsigned int width = averages.width(dim);
        const auto values = points.values(flow.state.solution());
        const auto means =
          averages.duration > 0 ? points.values(averages.means(), width) : std::vector<double>();

        std::vector<Row> rows;
        for (std::size_t i = 0; i < places.size() && mpi::rank(flow.comm()) == 0; ++i)
        {
          if (!points.is_inside[i])
            continue;
          const std::size_t line = i / n;
          Row &row = rows.emplace_back();
          row.add("line", double(line))
            .add("distance", to_point<dim>(places[i]).distance(to_point<dim>(places[line * n])))
            .add_each("*", "xyz", places[i].data(), dim)
            .add_each("*", "uvw", &values[i * (dim + 1)], dim)
            .add("p", values[i * (dim + 1) + dim]);
          if (!means.empty())
            row.add_each("mean_*", "uvw", &means[i * width], dim)
              .add("mean_p", means[i * width + dim]);
        }
        write_table(flow.file("lines.csv"), rows, flow.comm());
      }

    private:
      const Flow<dim> flow;
      const unsigned int n;
      const std::vector<Coordinates> places;
      const SamplePoints<dim> points;
    };
  } // namespace

  template <int dim>
  Output make_lines(const Flow<dim> &flow)
  {
    return std::make_unique<Lines<dim>>(flow);
  }

  template Output make_lines(const Flow<2> &);
  template Output make_lines(const Flow<3> &);
} // namespace vms
