#include <vms/adaptivity/adaptation.h>
#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>

#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/lac/vector.h>

#include <cstring>

namespace vms
{
  namespace
  {
    /// The level below which a cell may not be.
    template <int dim>
    class LeastLevel
    {
    public:
      LeastLevel(const RefinementParameters &parameters, const Mesh<dim> &mesh)
        : parameters(parameters)
        , mesh(mesh)
      {
        for (const auto &name : parameters.boundaries)
          patches.merge(mesh.patches.find(name));
        for (const auto &[level, origin] : {parameters.min_level, parameters.boundary_level})
          if (int(level) > mesh.deepest_level())
            throw InputError(origin + ": p4est cannot refine this mesh so far. Stay at " +
                             std::to_string(mesh.deepest_level()) + " or below.");
      }

      int operator()(const typename Mesh<dim>::Cell &cell) const
      {
        double level = parameters.min_level.value;
        for (const auto &face : cell->face_iterators())
          if (face->at_boundary() && patches.count(face->boundary_id()) > 0)
            level = std::max<double>(level, parameters.boundary_level.value);
        if (parameters.region.given())
        {
          const Point<dim> centre = CoarseMesh<dim>::corner(CoarseMesh<dim>::n_corners - 1) / 2;
          level = std::max(level, parameters.region(mesh.positions(cell, {centre})[0], 0)[0]);
        }
        if (level > std::min(most_refinement_levels, mesh.deepest_level()))
          throw InputError(
            parameters.region.origin + ": asks for level " + to_text(level) + ". Stay at " +
            std::to_string(std::min(most_refinement_levels, mesh.deepest_level())) + " or below.");
        return static_cast<int>(std::lround(level));
      }

    private:
      const RefinementParameters &parameters;
      const Mesh<dim> &mesh;
      std::set<unsigned int> patches;
    };
  } // namespace

  template <int dim>
  void refine_statically(const RefinementParameters &parameters, const unsigned int degree,
                         Mesh<dim> &mesh)
  {
    const LeastLevel<dim> least_level(parameters, mesh);
    while (true)
    {
      double n_cells = 0;
      bool flagged = false;
      collectively(mesh.comm,
                   [&]
                   {
                     for (const auto &cell : mesh.triangulation.active_cell_iterators())
                       if (cell->is_locally_owned())
                       {
                         const bool is_coarse = mesh.level(cell) < least_level(cell);
                         if (is_coarse)
                           cell->set_refine_flag();
                         flagged |= is_coarse;
                         n_cells += is_coarse ? 1 << dim : 1;
                       }
                   });
      if (!mpi::any(flagged, mesh.comm) && !mesh.flag_periodic_mismatch())
        return;
      require_fits(mpi::sum(n_cells, mesh.comm), dim, degree, mesh.origin + " with Refinement",
                   mesh.comm);
      mesh.triangulation.execute_coarsening_and_refinement();
    }
  }

  template <int dim>
  Adaptation<dim>::Adaptation(const RefinementParameters &limits, Mesh<dim> &mesh,
                              const Equations<dim> &equations, FlowState &state)
    : mesh(mesh)
    , record_layout(state, Layout<dim>::n_components, equations.nodes().nodes_per_cell)
    , records(mesh.triangulation.n_active_cells())
  {
    const Space<dim> &space = equations.space;
    const auto indicators = error_indicators(limits.uses_kelly, equations, state.solution());
    const auto is_finest = [&](const auto &cell)
    { return mesh.level(cell) >= std::min(int(limits.max_level.value), mesh.deepest_level()); };
    dealii::Vector<float> criteria(records.size());
    for (unsigned int cell = 0; cell < space.n_cells(); ++cell)
    {
      records[space.cells[cell]->active_cell_index()] = record_layout.pack(space.nodes, cell);
      criteria[space.cells[cell]->active_cell_index()] = float(indicators[cell]);
    }

    // Keeping neighbours within one level adds cells, so leave room for them.
    constexpr double usable_share = 0.9;
    if (state.step <= std::max(1U, limits.interval) &&
        double(mesh.triangulation.n_global_active_cells()) > limits.cell_budget.value)
      warn(limits.cell_budget.origin + ": is less than the " +
           std::to_string(mesh.triangulation.n_global_active_cells()) +
           " cells that the mesh starts with, so adaptation will refine nothing. Raise it.");
    dealii::parallel::distributed::GridRefinement::refine_and_coarsen_fixed_number(
      mesh.triangulation, criteria, limits.refine_fraction, limits.coarsen_fraction,
      static_cast<unsigned int>(std::ceil(usable_share * limits.cell_budget.value)));
    const LeastLevel<dim> least_level(limits, mesh);
    collectively(mesh.comm,
                 [&]
                 {
                   for (const auto &cell : space.cells)
                   {
                     if (is_finest(cell))
                       cell->clear_refine_flag();
                     if (cell->coarsen_flag_set() &&
                         (mesh.level(cell) <= 0 || mesh.level(cell) <= least_level(cell->parent())))
                       cell->clear_coarsen_flag();
                   }
                 });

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
    state.leave_mesh();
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
  CellRecords::Record Adaptation<dim>::of_child(const Record &parent,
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
  CellRecords::Record Adaptation<dim>::of_parent(const std::vector<Record> &children) const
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
  void Adaptation<dim>::execute()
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

    do
    {
      const unsigned int handle = mesh.triangulation.register_data_attach(pack, false);
      mesh.triangulation.execute_coarsening_and_refinement();
      records.assign(mesh.triangulation.n_active_cells(), {});
      mesh.triangulation.notify_ready_to_unpack(handle, take);
    } while (mesh.flag_periodic_mismatch());
  }

  template <int dim>
  void Adaptation<dim>::unpack(const Space<dim> &space) const
  {
    record_layout.unpack(space.nodes, [&](const unsigned int cell)
                         { return records[space.cells[cell]->active_cell_index()]; });
  }

  template void refine_statically(const RefinementParameters &, unsigned int, Mesh<2> &);
  template void refine_statically(const RefinementParameters &, unsigned int, Mesh<3> &);
  template class Adaptation<2>;
  template class Adaptation<3>;
} // namespace vms
