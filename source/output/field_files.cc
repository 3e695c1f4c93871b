#include <vms/base/errors.h>
#include <vms/base/timer.h>
#include <vms/output/nodal_fields.h>
#include <vms/run/output_directory.h>

#include <deal.II/base/data_out_base.h>

namespace vms
{
  namespace
  {
    namespace DataOutBase = dealii::DataOutBase;

    /// deal.II's patches take far more memory than the fields, so a rank writes them in pieces.
    constexpr unsigned int points_per_piece = 1 << 18;

    template <int dim>
    DataOutBase::Patch<dim, dim> make_patch(const Space<dim> &space, const unsigned int cell,
                                            const std::vector<NodalField> &fields,
                                            const unsigned int n_columns)
    {
      const unsigned int n = space.nodes.nodes_per_cell;
      DataOutBase::Patch<dim, dim> patch;
      patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
      patch.n_subdivisions = space.degree;
      patch.points_are_available = true;
      patch.data.reinit(n_columns + dim, n);
      for (unsigned int i = 0; i < n; ++i)
      {
        const Point<dim> &x = space.points_of(cell)[i];
        if (space.fe_index[i] < std::size(patch.vertices))
          patch.vertices[space.fe_index[i]] = x;
        for (unsigned int d = 0; d < dim; ++d)
          patch.data(n_columns + d, i) = float(x[d]);
      }
      unsigned int first = 0;
      std::vector<double> local(std::size_t(n) * dim);
      for (const auto &[name, width, values] : fields)
      {
        space.nodes.gather(cell, values.data(), width, local.data());
        for (unsigned int k = 0; k < n * width; ++k)
          patch.data(first + k % width, k / width) = float(local[k]);
        first += width;
      }
      return patch;
    }

    /// Writes this step's files, and returns the name of the one that stands for them all.
    template <int dim>
    std::string write_pieces(const Flow<dim> &flow, const std::vector<NodalField> &fields,
                             const double time)
    {
      std::vector<std::string> columns;
      std::vector<std::tuple<unsigned int, unsigned int, std::string,
                             dealii::DataComponentInterpretation::DataComponentInterpretation>>
        vectors;
      for (const auto &field : fields)
      {
        if (field.width > 1)
          vectors.emplace_back(columns.size(), columns.size() + dim - 1, field.name,
                               dealii::DataComponentInterpretation::component_is_part_of_vector);
        columns.insert(columns.end(), field.width, field.name);
      }
      const DataOutBase::VtkFlags flags(time, flow.state.step, false,
                                        DataOutBase::VtkFlags::best_speed);

      const Space<dim> &space = flow.space();
      const unsigned int size = points_per_piece / space.nodes.nodes_per_cell;
      const unsigned int n_mine = (space.n_cells() + size - 1) / size;
      const unsigned int first = mpi::offset(n_mine, flow.comm());
      std::vector<std::string> pieces(std::lround(mpi::sum(n_mine, flow.comm())));
      const std::string number = std::to_string(flow.state.step);
      const std::string stem =
        "solution-" + std::string(5 - std::min<std::size_t>(5, number.size()), '0') + number;
      for (std::size_t k = 0; k < pieces.size(); ++k)
        pieces[k] = stem + (pieces.size() > 1 ? "." + std::to_string(k) : "") + ".vtu";

      const auto write_piece = [&](const unsigned int k)
      {
        std::vector<DataOutBase::Patch<dim, dim>> patches;
        patches.reserve(std::min(size, space.n_cells()));
        for (unsigned int cell = k * size; cell < std::min(space.n_cells(), (k + 1) * size); ++cell)
          patches.push_back(make_patch(space, cell, fields, columns.size()));
        std::ostringstream text;
        DataOutBase::write_vtu(patches, columns, vectors, flags, text);
        write_file(flow.file(pieces[first + k]), text.str());
      };
      collectively(flow.comm(),
                   [&]
                   {
                     for (unsigned int k = 0; k < n_mine; ++k)
                       write_piece(k);
                   });
      if (pieces.size() == 1)
        return pieces[0];
      on_root(flow.comm(),
              [&]
              {
                std::ostringstream text;
                DataOutBase::write_pvtu_record(text, pieces, columns, vectors, flags);
                write_file(flow.file(stem + ".pvtu"), text.str());
              });
      return stem + ".pvtu";
    }
  } // namespace

  template <int dim>
  void write_fields(const Flow<dim> &flow, const bool with_fine_scales)
  {
    const TimedSection timed("field files");
    // The cycles of a steady run all have one time, and ParaView needs them apart.
    const double time = flow.state.time + (flow.parameters.time.steady ? flow.state.step : 0);
    auto &files = flow.state.field_files;
    if (!files.empty() && files.back().first == time)
      return;
    files.emplace_back(time, write_pieces(flow, nodal_fields(flow, with_fine_scales), time));
    on_root(flow.comm(), [&] { write_series(flow.file(""), flow.state); });
  }

  template void write_fields(const Flow<2> &, bool);
  template void write_fields(const Flow<3> &, bool);
} // namespace vms
