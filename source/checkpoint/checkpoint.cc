#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/timer.h>
#include <vms/checkpoint/checkpoint.h>
#include <vms/parameters/declarations.h>
#include <vms/parameters/settings.h>
#include <vms/space/cell_finder.h>

namespace vms
{
  namespace
  {
    void declare_checkpoint_entries(Declarations &entries)
    {
      entries.add("Output/Checkpoint interval", "0",
                  "In steps, or in iterations of a steady solve; 0 for the end only; -1 for none, "
                  "unless the run is stopped before its end.");
    }

    const DeclareEntries checkpoint_entries({"checkpoints", declare_checkpoint_entries, 5});

    /// describe(k) for each chunk, on all ranks. Only one rank reads a chunk for it.
    template <typename Describe>
    auto survey_chunks(const CheckpointFile &file, MPI_Comm comm, const Describe &describe)
    {
      const auto first_of = [&](const std::size_t rank)
      { return file.n_chunks() * rank / mpi::size(comm); };
      std::vector<decltype(describe(0))> mine;
      collectively(comm,
                   [&]
                   {
                     for (std::size_t k = first_of(mpi::rank(comm));
                          k < first_of(mpi::rank(comm) + 1); ++k)
                       mine.push_back(describe(k));
                   });
      return mpi::gather_everywhere(mine, comm);
    }

    template <int dim>
    struct Box
    {
      void include(const Point<dim> &x)
      {
        for (unsigned int d = 0; d < dim; ++d)
        {
          lower[d] = std::min(lower[d], x[d]);
          upper[d] = std::max(upper[d], x[d]);
        }
      }

      bool is_near(const Box &other, const double gap) const
      {
        for (unsigned int d = 0; d < dim; ++d)
          if (!(lower[d] <= other.upper[d] + gap && other.lower[d] <= upper[d] + gap))
            return false;
        return true;
      }

      Coordinates lower = {{HUGE_VAL, HUGE_VAL, HUGE_VAL}},
                  upper = {{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};
    };

    template <int dim>
    std::uint64_t count_base_cells(const Mesh<dim> &mesh)
    {
      return std::uint64_t(mesh.triangulation.n_cells(0)) << dim * mesh.base_level;
    }
  } // namespace

  CheckpointParameters::CheckpointParameters(const Settings &settings)
    : interval(settings["Output/Checkpoint interval"].integer(-1))
  {
    for (const Declaration &declaration : declarations())
      if (const std::string &path = declaration.path;
          path == "Dimension" || path == "Scheme/Degree" || path.rfind("Mesh/", 0) == 0)
        fixed_entries[path] = {settings.peek(path).text, settings.peek(path).origin};
  }

  template <int dim>
  void Checkpoint<dim>::write(const Path &directory, const CheckpointParameters &parameters,
                              const Space<dim> &space, FlowState &state)
  {
    const TimedSection timed("checkpoints");
    CheckpointHeader header;
    header.dim = dim;
    header.degree = space.degree;
    header.n_nodes = space.nodes.halo.n_global;
    header.n_base_cells = count_base_cells(space.mesh);
    header.base_level = space.mesh.base_level;
    for (const auto &[path, entry] : parameters.fixed_entries)
      header.entries[path] = entry.value;

    const CellRecords records(state, Layout<dim>::n_components, space.nodes.nodes_per_cell);
    CheckpointFile::write(directory, header.json(state),
                          CheckpointChunk<dim>(space, records).bytes(), space.mesh.comm);
  }

  template <int dim>
  Checkpoint<dim>::Checkpoint(const Path &directory, const std::string &origin, MPI_Comm comm)
    : file(directory, origin, comm)
    , header(file.header, file.version)
    , origin(origin)
    , first_cell{0}
  {
    if (header.dim != dim)
      throw InputError(origin + ": " + file.path.string() + " was written with Dimension = " +
                       std::to_string(header.dim) + ". Set Dimension to that, or start afresh.");
    const auto counts = survey_chunks(file, comm,
                                      [&](const std::size_t k)
                                      { return CheckpointChunk<dim>::count_in(file.chunk(k, 8)); });
    std::partial_sum(counts.begin(), counts.end(), std::back_inserter(first_cell));
  }

  template <int dim>
  void Checkpoint<dim>::refuse(const CheckpointParameters &parameters, const Mesh<dim> &mesh) const
  {
    const std::string cure =
      " To go on from it on another mesh or degree, drop --resume and name its "
      "directory in Flow/Initial solution. Time then starts again at 0.";
    // The file's name alone may change harmlessly, so it is blamed last.
    for (const bool blame_file : {false, true})
      for (const auto &[path, entry] : parameters.fixed_entries)
        if (const auto before = header.entries.find(path);
            before != header.entries.end() && (path == "Mesh/File") == blame_file &&
            normalised(before->second) != normalised(entry.value))
          throw InputError(entry.origin + ": is " + in_quotes(entry.value) + ", but " +
                           file.path.string() + " was written with " + in_quotes(before->second) +
                           "." + cure);
    throw InputError(mesh.origin + ": the mesh is not that of " + file.path.string() +
                     ": its file, a Shape, a body or the Constants have changed." + cure);
  }

  template <int dim>
  void Checkpoint<dim>::restore_mesh(const CheckpointParameters &parameters,
                                     const unsigned int degree, Mesh<dim> &mesh) const
  {
    if (header.degree != degree || header.n_base_cells != count_base_cells(mesh) ||
        int(header.base_level) != mesh.base_level)
      refuse(parameters, mesh);

    using CellKey = typename Mesh<dim>::CellKey;
    const auto keys_of = [&](const std::size_t k)
    {
      return CheckpointChunk<dim>::keys_in(
        file.chunk(k, 8 + 16 * (first_cell[k + 1] - first_cell[k])));
    };

    // The chunks follow each other in p4est's order, and a rank reads those that overlap its cells.
    // A place in that order is a tree, and a path to the deepest level.
    using Place = std::array<std::uint64_t, 2>;
    const auto &tree_of = mesh.triangulation.get_coarse_cell_to_p4est_tree_permutation();
    const auto span_of = [&](const CellKey &key)
    {
      const int shift = 3 * std::max(0, mesh.base_level + mesh.deepest_level() - int(key.level));
      const std::uint64_t tree = key.root < tree_of.size() ? tree_of[key.root] : 0;
      return std::array<Place, 2>{
        {{{tree, key.path << shift}}, {{tree, ((key.path + 1) << shift) - 1}}}};
    };
    const auto span_of_all = [&](const std::vector<CellKey> &keys)
    {
      std::array<Place, 2> all = {{{{UINT64_MAX, 0}}, {{0, 0}}}};
      for (const CellKey &key : keys)
        all = {{std::min(all[0], span_of(key)[0]), std::max(all[1], span_of(key)[1])}};
      return all;
    };
    std::vector<std::array<Place, 2>> spans;
    if (first_cell.back() != header.n_base_cells)
      spans = survey_chunks(file, mesh.comm,
                            [&](const std::size_t k) { return span_of_all(keys_of(k)); });

    const auto flag_parents = [&]
    {
      std::vector<CellKey> own;
      for (const auto &cell : mesh.triangulation.active_cell_iterators())
        if (!spans.empty() && cell->is_locally_owned())
          own.push_back(mesh.key_of(cell));
      const auto [first, last] = span_of_all(own);

      std::set<CellKey> parents;
      for (std::size_t k = 0; k < spans.size(); ++k)
        if (spans[k][0] <= last && first <= spans[k][1])
          for (CellKey key : keys_of(k))
            while (key.level > header.base_level)
              parents.insert(key = {key.root, key.level - 1, key.path >> 3});

      bool found = false;
      for (const auto &cell : mesh.triangulation.active_cell_iterators())
        if (cell->is_locally_owned() && parents.count(mesh.key_of(cell)) > 0)
        {
          cell->set_refine_flag();
          found = true;
        }
      return mpi::any(found, mesh.comm);
    };
    while (flag_parents())
      mesh.triangulation.execute_coarsening_and_refinement();
    if (mesh.triangulation.n_global_active_cells() != first_cell.back() ||
        mesh.flag_mismatched_cells())
      refuse(parameters, mesh);
  }

  template <int dim>
  FlowState Checkpoint<dim>::restore_state(const CheckpointParameters &parameters,
                                           const Space<dim> &space) const
  {
    FlowState state = header.state;
    const CellRecords records(state, Layout<dim>::n_components, space.nodes.nodes_per_cell);
    // p4est's order of the cells is the same on any number of ranks.
    const auto owned = space.mesh.owned_cells();
    std::vector<std::uint64_t> numbers;
    for (std::uint64_t k = 0, first = mpi::offset(owned.size(), space.mesh.comm); k < owned.size();
         ++k)
      if (space.has(owned[k]))
        numbers.push_back(first + k);
    std::optional<CheckpointChunk<dim>> chunk;
    std::size_t next_chunk = 0;
    bool differs = header.n_nodes != space.nodes.halo.n_global;
    records.unpack(space.nodes,
                   [&](const unsigned int cell)
                   {
                     if (numbers[cell] >= first_cell[next_chunk])
                     {
                       while (numbers[cell] >= first_cell[next_chunk])
                         ++next_chunk;
                       chunk.emplace(file.chunk(next_chunk - 1), records);
                     }
                     const std::size_t index = numbers[cell] - first_cell[next_chunk - 1];
                     differs |= chunk->is_solid(index);
                     if (differs)
                       return records.unknown();
                     for (unsigned int i = 0; i < space.nodes.nodes_per_cell; ++i)
                       differs |= chunk->point(index, i).distance(space.points_of(cell)[i]) >
                                  space.position_tolerance();
                     return chunk->record(index);
                   });
    if (mpi::any(differs, space.mesh.comm))
      refuse(parameters, space.mesh);
    return state;
  }

  template <int dim>
  FlowState Checkpoint<dim>::interpolate_to(const Space<dim> &space,
                                            const std::set<std::string> &wanted) const
  {
    const auto basis = Basis<dim>::at_nodes(header.degree);
    const unsigned int n = basis.points.size(), n_owned = space.nodes.halo.n_owned;
    FlowState state = header.state;
    const CellRecords records(state, Layout<dim>::n_components, n);

    // For each field of the records, where its values go, if anywhere.
    FlowState result;
    std::vector<Vector *> targets(records.fields.size());
    targets[0] = &result.levels.emplace_back();
    for (std::size_t f = 0; f < targets.size(); ++f)
    {
      for (const auto &[name, field] : state.fields)
        if (&field.values == records.fields[f].values && wanted.count(name) > 0)
          targets[f] = &(result.fields[name] = field).values;
      if (targets[f] != nullptr)
        targets[f]->resize(std::size_t(space.nodes.halo.n_local()) * records.fields[f].width);
    }

    std::vector<typename CellFinder<dim>::Location> best(n_owned);
    const auto fluid_cells = [&](const CheckpointChunk<dim> &chunk)
    {
      std::vector<std::size_t> cells;
      for (std::size_t cell = 0; cell < chunk.keys.size(); ++cell)
        if (!chunk.is_solid(cell))
          cells.push_back(cell);
      return cells;
    };
    const auto points_of = [&](const CheckpointChunk<dim> &chunk)
    {
      std::vector<Point<dim>> points;
      for (const std::size_t cell : fluid_cells(chunk))
        for (unsigned int i = 0; i < n; ++i)
          points.push_back(chunk.point(cell, i));
      return points;
    };

    // A rank reads only the chunks that come within one of their cells of its nodes.
    struct Reach
    {
      Box<dim> box;
      double cell_size = 0;
    };
    const auto reaches =
      survey_chunks(file, space.mesh.comm,
                    [&](const std::size_t k)
                    {
                      Reach reach;
                      const auto points = points_of(CheckpointChunk<dim>(file.chunk(k), records));
                      for (std::size_t i = 0; i < points.size(); ++i)
                      {
                        reach.box.include(points[i]);
                        reach.cell_size =
                          std::max(reach.cell_size, points[i].distance(points[i / n * n]));
                      }
                      return reach;
                    });
    Box<dim> own;
    for (std::size_t node = 0; node < n_owned; ++node)
      own.include(space.node_points[node]);

    for (std::size_t k = 0; k < file.n_chunks(); ++k)
    {
      if (!own.is_near(reaches[k].box, reaches[k].cell_size))
        continue;
      const CheckpointChunk<dim> chunk(file.chunk(k), records);
      const auto points = points_of(chunk);
      const auto cells = fluid_cells(chunk);
      const CellFinder<dim> finder(basis, points);
      for (std::size_t node = 0; node < n_owned; ++node)
      {
        if (best[node].is_exact())
          continue;
        const auto found = finder.find(space.node_points[node]);
        if (!(found.distance < best[node].distance))
          continue;
        best[node] = found;
        const auto record = chunk.record(cells[found.cell]);
        const auto weights = basis.at(found.xi).values;
        for (std::size_t f = 0; f < targets.size(); ++f)
          for (std::size_t width = records.fields[f].width, c = 0;
               c < width && targets[f] != nullptr; ++c)
          {
            double &value = (*targets[f])[node * width + c] = 0;
            for (std::size_t i = 0; i < n; ++i)
              value += weights[i] * record[records.start[f] + i * width + c];
          }
      }
    }

    collectively(space.mesh.comm,
                 [&]
                 {
                   // Two meshes of one curved wall differ by a small part of a cell, and of one
                   // body by a whole cell.
                   const double allowed_gap = space.mesh.bodies.empty() ? 0.3 : 1;
                   for (std::size_t node = 0; node < n_owned; ++node)
                     if (best[node].distance > allowed_gap * best[node].cell_size)
                       throw InputError(origin + ": the node at " +
                                        point_text(space.node_points[node].begin_raw(), dim) +
                                        " is outside the mesh of " + file.path.string() +
                                        ". Use a run on the same domain.");
                 });
    for (std::size_t f = 0; f < targets.size(); ++f)
      if (targets[f] != nullptr)
        space.nodes.halo.update(targets[f]->data(), records.fields[f].width);
    return result;
  }

  template class Checkpoint<2>;
  template class Checkpoint<3>;
} // namespace vms
