#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/timer.h>
#include <vms/checkpoint/checkpoint.h>
#include <vms/space/cell_finder.h>

#include <boost/property_tree/json_parser.hpp>

namespace vms
{
  namespace
  {
    using Tree = boost::property_tree::ptree;

    /// Calls visit(name, number) for the plain numbers of a state.
    template <typename State, typename Visitor>
    void for_each_number(State &state, const Visitor &visit)
    {
      visit("step", state.step);
      visit("time", state.time);
      visit("anchor_step", state.anchor_step);
      visit("anchor_time", state.anchor_time);
      visit("drag", state.drag);
      visit("averages.start", state.averages.start);
      visit("averages.duration", state.averages.duration);
      for (unsigned int d = 0; d < 3; ++d)
        visit("averages.wall_force_" + std::string{"xyz"[d]}, state.averages.wall_force[d]);
    }

    template <int dim>
    std::uint64_t count_base_cells(const Mesh<dim> &mesh)
    {
      return std::uint64_t(mesh.triangulation.n_cells(0)) << dim * mesh.base_level;
    }
  } // namespace

  template <int dim>
  void Checkpoint<dim>::write(const Parameters &parameters, const Space<dim> &space,
                              FlowState &state)
  {
    const TimedSection timed("checkpoints");
    Tree tree;
    tree.put("dimension", dim);
    tree.put("degree", space.degree);
    tree.put("nodes", space.nodes.halo.n_global);
    tree.put("base_cells", count_base_cells(space.mesh));
    tree.put("base_level", space.mesh.base_level);
    for_each_number(state,
                    [&](const std::string &name, const auto value) { tree.put(name, value); });
    tree.put("last_step", state.steps.empty() ? 0 : state.steps[0]);
    tree.put("fine_levels", state.fine_levels.size());
    for (const auto &[path, entry] : parameters.fixed_on_resume)
      tree.put("entries." + path, entry.value);
    auto &files = tree.put_child("field_files", {});
    for (const auto &[time, name] : state.field_files)
      files.push_back({name, {}})->second.put_value(time);
    std::ostringstream header;
    boost::property_tree::write_json(header, tree);

    const CellRecords records(state, dim, space.nodes.nodes_per_cell);
    CheckpointFile::write(parameters.output.directory.value, header.str(),
                          CheckpointChunk<dim>(space, records).bytes(), space.mesh.comm);
  }

  template <int dim>
  Checkpoint<dim>::Checkpoint(const Path &directory, const std::string &origin, MPI_Comm comm)
    : file(directory, origin, comm)
    , origin(origin)
    , first_cell{0}
  {
    Tree tree;
    std::istringstream header(file.header);
    boost::property_tree::read_json(header, tree);
    if (tree.get<int>("dimension") != dim)
      throw InputError(origin + ": " + file.path.string() +
                       " was written with Dimension = " + tree.get<std::string>("dimension") +
                       ". Set Dimension to that, or start afresh.");
    degree = tree.get<unsigned int>("degree");
    n_nodes = tree.get<std::uint64_t>("nodes");
    n_base_cells = tree.get<std::uint64_t>("base_cells");
    base_level = tree.get<unsigned int>("base_level");
    for_each_number(saved, [&](const std::string &name, auto &value)
                    { value = tree.get<std::decay_t<decltype(value)>>(name); });
    if (const auto last_step = tree.get<double>("last_step"); last_step > 0)
      saved.steps = {last_step};
    saved.levels.resize(saved.steps.size() + 1);
    saved.fine_levels.resize(tree.get<unsigned int>("fine_levels"));
    for (const auto &[path, text] : tree.get_child("entries"))
      entries[path] = text.data();
    for (const auto &[name, time] : tree.get_child("field_files"))
      saved.field_files.emplace_back(time.template get_value<double>(), name);

    for (std::size_t k = 0; k < file.n_chunks(); ++k)
      first_cell.push_back(first_cell.back() + CheckpointChunk<dim>::count_in(file.chunk(k, 8)));
  }

  template <int dim>
  void Checkpoint<dim>::refuse(const Parameters &parameters) const
  {
    const std::string cure =
      " To go on from it on another mesh or degree, drop --resume and name its "
      "directory in Flow/Initial solution.";
    // The file's name alone may change harmlessly, so it is blamed last.
    for (const bool blame_file : {false, true})
      for (const auto &[path, now] : parameters.fixed_on_resume)
        if (const auto before = entries.find(path);
            before != entries.end() && (path == "Mesh/File") == blame_file &&
            normalised(before->second) != normalised(now.value))
          throw InputError(now.origin + ": is " + in_quotes(now.value) + ", but " +
                           file.path.string() + " was written with " + in_quotes(before->second) +
                           "." + cure);
    throw InputError(parameters.mesh.origin + ": the mesh is not that of " + file.path.string() +
                     ": its file, a Shape or the Constants have changed." + cure);
  }

  template <int dim>
  void Checkpoint<dim>::restore_mesh(const Parameters &parameters, Mesh<dim> &mesh) const
  {
    if (degree != parameters.scheme.degree || n_base_cells != count_base_cells(mesh) ||
        int(base_level) != mesh.base_level)
      refuse(parameters);

    std::set<typename Mesh<dim>::CellKey> parents;
    for (std::size_t k = 0; k < file.n_chunks() && first_cell.back() != n_base_cells; ++k)
      for (auto key : CheckpointChunk<dim>::keys_in(
             file.chunk(k, 8 + 16 * (first_cell[k + 1] - first_cell[k]))))
        while (key.level > base_level)
          parents.insert(key = {key.root, key.level - 1, key.path >> 3});

    const auto flag_parents = [&]
    {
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
        mesh.flag_periodic_mismatch())
      refuse(parameters);
  }

  template <int dim>
  FlowState Checkpoint<dim>::restore_state(const Parameters &parameters,
                                           const Space<dim> &space) const
  {
    FlowState state = saved;
    const CellRecords records(state, dim, space.nodes.nodes_per_cell);
    // p4est's order of the cells is the same on any number of ranks.
    const std::uint64_t first = mpi::offset(space.n_cells(), space.mesh.comm);
    std::optional<CheckpointChunk<dim>> chunk;
    std::size_t next_chunk = 0;
    bool differs = n_nodes != space.nodes.halo.n_global;
    records.unpack(space.nodes,
                   [&](const unsigned int cell)
                   {
                     if (first + cell >= first_cell[next_chunk])
                     {
                       while (first + cell >= first_cell[next_chunk])
                         ++next_chunk;
                       chunk.emplace(file.chunk(next_chunk - 1), records);
                     }
                     const std::size_t index = first + cell - first_cell[next_chunk - 1];
                     for (unsigned int i = 0; i < space.nodes.nodes_per_cell; ++i)
                       differs |= chunk->point(index, i).distance(space.points_of(cell)[i]) >
                                  1e-9 * space.mesh.length();
                     return chunk->record(index);
                   });
    if (mpi::any(differs, space.mesh.comm))
      refuse(parameters);
    return state;
  }

  template <int dim>
  Vector Checkpoint<dim>::interpolate_to(const Space<dim> &space) const
  {
    constexpr std::size_t width = dim + 1;
    const auto basis = Basis<dim>::at_nodes(degree);
    const unsigned int n = basis.points.size(), n_owned = space.nodes.halo.n_owned;
    FlowState state = saved;
    const CellRecords records(state, dim, n);

    Vector x = space.nodes.zero_vector();
    std::vector<typename CellFinder<dim>::Location> best(n_owned);
    for (std::size_t k = 0; k < file.n_chunks(); ++k)
    {
      const CheckpointChunk<dim> chunk(file.chunk(k), records);
      std::vector<Point<dim>> points(chunk.keys.size() * n);
      for (std::size_t i = 0; i < points.size(); ++i)
        points[i] = chunk.point(i / n, i % n);
      const CellFinder<dim> finder(basis, points);
      for (std::size_t node = 0; node < n_owned; ++node)
      {
        if (best[node].distance < 1e-12 * best[node].cell_size)
          continue;
        const auto found = finder.find(space.node_points[node]);
        if (!(found.distance < best[node].distance))
          continue;
        best[node] = found;
        const auto record = chunk.record(found.cell);
        const auto weights = basis.at(found.xi).values;
        std::fill_n(&x[node * width], width, 0);
        for (std::size_t i = 0; i < n * width; ++i)
          x[node * width + i % width] += weights[i / width] * record[i];
      }
    }

    collectively(space.mesh.comm,
                 [&]
                 {
                   // Two meshes of one curved wall differ by a small part of a cell.
                   for (std::size_t node = 0; node < n_owned; ++node)
                     if (best[node].distance > 0.3 * best[node].cell_size)
                       throw InputError(origin + ": the node at " +
                                        point_text(space.node_points[node].begin_raw(), dim) +
                                        " is outside the mesh of " + file.path.string() +
                                        ". Use a run on the same domain.");
                 });
    space.nodes.halo.update(x.data(), width);
    return x;
  }

  template class Checkpoint<2>;
  template class Checkpoint<3>;
} // namespace vms
