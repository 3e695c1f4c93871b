#include <vms/adaptivity/state_transfer.h>

#include <cstring>

namespace vms
{
  namespace
  {
    FlowState &leaving_mesh(FlowState &state)
    {
      state.leave_mesh();
      return state;
    }
  } // namespace

  template <int dim>
  StateTransfer<dim>::StateTransfer(Mesh<dim> &mesh, const Space<dim> &space, FlowState &state)
    : mesh(mesh)
    , record_layout(leaving_mesh(state), Layout<dim>::n_components, space.nodes.nodes_per_cell)
    , records(mesh.triangulation.n_active_cells())
  {
    for (const auto &cell : mesh.owned_cells())
      if (!space.has(cell))
        records[cell->active_cell_index()] = record_layout.unknown();
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
      records[space.cells[cell]->active_cell_index()] = record_layout.pack(space.nodes, cell);

    for (const bool is_nodal : {false, true})
    {
      const auto basis = is_nodal ? space.basis : Basis<dim>::at_gauss_points(space.degree);
      for (const Point<dim> &xi : basis.points)
      {
        unsigned int holder = 0;
        for (unsigned int d = 0; d < dim; ++d)
          holder |= xi[d] > 0.5 ? 1 << d : 0;
        interpolation[is_nodal].up.emplace_back(
          holder, basis.at(Point<dim>(2 * xi - CoarseMesh<dim>::corner(holder))).values);
        for (unsigned int child = 0; child < 1U << dim; ++child)
          interpolation[is_nodal].down[child].push_back(
            basis.at((xi + CoarseMesh<dim>::corner(child)) / 2).values);
      }
    }
  }

  namespace
  {
    /// Sets point i of field f in a record to the weighted sum of that field's points in another.
    void interpolate_point(const CellRecords &record_layout, const std::size_t f,
                           const std::size_t i, const std::vector<double> &weights,
                           const CellRecords::Record &from, CellRecords::Record &to)
    {
      const std::size_t width = record_layout.fields[f].width, start = record_layout.start[f];
      for (std::size_t k = 0; k < weights.size() * width; ++k)
        to[start + i * width + k % width] += weights[k / width] * from[start + k];
    }
  } // namespace

  template <int dim>
  CellRecords::Record StateTransfer<dim>::of_child(const Record &parent,
                                                   const unsigned int child) const
  {
    Record record(parent.size());
    for (std::size_t f = 0; f < record_layout.fields.size(); ++f)
    {
      const auto &down = interpolation[record_layout.fields[f].is_nodal].down[child];
      for (std::size_t i = 0; i < down.size(); ++i)
        interpolate_point(record_layout, f, i, down[i], parent, record);
    }
    return record;
  }

  template <int dim>
  CellRecords::Record StateTransfer<dim>::of_parent(const std::vector<Record> &children) const
  {
    Record record(record_layout.start.back());
    for (std::size_t f = 0; f < record_layout.fields.size(); ++f)
    {
      const auto &up = interpolation[record_layout.fields[f].is_nodal].up;
      for (std::size_t i = 0; i < up.size(); ++i)
        interpolate_point(record_layout, f, i, up[i].second, children[up[i].first], record);
    }
    return record;
  }

  template <int dim>
  void StateTransfer<dim>::execute()
  {
    using Triangulation = dealii::Triangulation<dim>;
    const auto pack =
      [&](const typename Mesh<dim>::Cell &cell, const typename Triangulation::CellStatus status)
    {
      std::vector<Record> children;
      for (unsigned int c = 0; status == Triangulation::CELL_COARSEN && c < cell->n_children(); ++c)
        children.push_back(records[cell->child(c)->active_cell_index()]);
      const Record record =
        children.empty() ? records[cell->active_cell_index()] : of_parent(children);
      const char *bytes = reinterpret_cast<const char *>(record.data());
      return std::vector<char>(bytes, bytes + record.size() * sizeof(double));
    };
    const auto take = [&](const typename Mesh<dim>::Cell &cell,
                          const typename Triangulation::CellStatus status, const auto &bytes)
    {
      Record record(record_layout.start.back());
      std::memcpy(record.data(), &bytes.front(), record.size() * sizeof(double));
      if (status != Triangulation::CELL_REFINE)
        records[cell->active_cell_index()] = record;
      else
        for (unsigned int c = 0; c < cell->n_children(); ++c)
          records[cell->child(c)->active_cell_index()] = of_child(record, c);
    };

    const unsigned int handle = mesh.triangulation.register_data_attach(pack, false);
    mesh.triangulation.execute_coarsening_and_refinement();
    records.assign(mesh.triangulation.n_active_cells(), {});
    mesh.triangulation.notify_ready_to_unpack(handle, take);
  }

  template <int dim>
  void StateTransfer<dim>::unpack(const Space<dim> &space) const
  {
    record_layout.unpack(space.nodes,
                         [&](const unsigned int cell) { return record_of(space.cells[cell]); });
  }

  template class StateTransfer<2>;
  template class StateTransfer<3>;
} // namespace vms
