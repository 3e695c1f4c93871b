#include <vms/base/text.h>
#include <vms/output/output.h>
#include <vms/output/scalar_averages.h>
#include <vms/output/time_averages.h>

namespace vms
{
  namespace
  {
    struct LineSetup : OutputSetup
    {
      static void declare(Declarations &entries)
      {
        entries.add("Output/Lines", "",
                    "Lines sampled at the end, each as its two end points, such as: 0.5, 0, 0.5, "
                    "1; 0, 0.5, 1, 0.5.");
        entries.add("Output/Line points", "201", "Equally spaced samples on each line.")
          .only_if("Output/Lines gives a line");
      }

      explicit LineSetup(const Settings &settings)
        : origin(settings["Output/Lines"].origin)
      {
        const unsigned int dim = settings.dim;
        for (const Entry &line : settings["Output/Lines"].list(';'))
        {
          const auto numbers = line.list(',', 2 * dim);
          Coordinates from{}, to{};
          for (unsigned int i = 0; i < 2 * dim; ++i)
            (i < dim ? from : to)[i % dim] = numbers[i].real();
          n_points = settings["Output/Line points"].integer(2, 1'000'000);
          for (unsigned int i = 0; i < n_points; ++i)
          {
            Coordinates &at = places.emplace_back();
            for (unsigned int d = 0; d < dim; ++d)
              at[d] = from[d] + (to[d] - from[d]) * i / (n_points - 1);
          }
        }
        is_wanted = !places.empty();
        other_files = {"lines.csv"};
      }

      std::string origin;
      unsigned int n_points = 0;       ///< On each line.
      std::vector<Coordinates> places; ///< Line after line.
    };

    /// lines.csv: the last solution along straight lines. A line may pass through a body, and the
    /// samples there are left out.
    template <int dim>
    class Lines : public Output
    {
    public:
      Lines(const LineSetup &setup, const Flow<dim> &flow)
        : setup(setup)
        , flow(flow)
        , samples(flow.space(), setup.places,
                  [n = setup.n_points](const std::size_t i)
                  { return i % n == 0 || i % n == n - 1; })
      {
        const std::ptrdiff_t n = setup.n_points;
        for (std::ptrdiff_t first = 0; first < std::ptrdiff_t(setup.places.size()); first += n)
          if (const auto inside = samples.is_inside.begin() + first;
              std::count(inside, inside + n, true) == 0)
            throw InputError(setup.origin + ": the line from " +
                             point_text(setup.places[first].data(), dim) +
                             " misses the mesh. Move it into the fluid.");
      }

      void at_end(Summary & /*summary*/) override
      {
        const TimeAverages<dim> averages(flow.state);
        const auto values = samples.values(flow.solution());
        const auto means =
          averages.exist() ? samples.values(averages.mean_solution()) : std::vector<double>();

        std::vector<std::pair<std::string, std::vector<double>>> scalar_columns;
        for (const Scalar<dim> &scalar : flow.scalars)
        {
          scalar_columns.emplace_back(scalar.parameters.name,
                                      samples.values(flow.values_of(scalar), 1));
          if (const ScalarAverages<dim> own(flow, scalar); own.exist())
            scalar_columns.emplace_back("mean_" + scalar.parameters.name,
                                        samples.values(own.means(), 1));
        }

        const auto &places = setup.places;
        std::vector<Row> rows;
        for (std::size_t i = 0; i < places.size() && mpi::rank(flow.comm()) == 0; ++i)
        {
          if (!samples.is_inside[i])
            continue;
          const std::size_t line = i / setup.n_points;
          Row &row = rows.emplace_back();
          row.add("line", double(line))
            .add("distance",
                 to_point<dim>(places[i]).distance(to_point<dim>(places[line * setup.n_points])))
            .add_each("*", "xyz", places[i].data(), dim)
            .add_each("*", "uvw", Layout<dim>::velocity(values, i).begin_raw(), dim)
            .add("p", Layout<dim>::pressure(values, i));
          if (averages.exist())
            row.add_each("mean_*", "uvw", Layout<dim>::velocity(means, i).begin_raw(), dim)
              .add("mean_p", Layout<dim>::pressure(means, i));
          for (const auto &[name, column] : scalar_columns)
            row.add(name, column[i]);
        }
        write_table(flow.file(setup.other_files[0]), rows, flow.comm());
      }

    private:
      const LineSetup &setup;
      const Flow<dim> &flow;
      const SamplePoints<dim> samples;
    };

    const RegisterOutput<LineSetup, Lines> line_output("lines", 60);
  } // namespace
} // namespace vms
