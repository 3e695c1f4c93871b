#include <vms/time/fine_scale_memory.h>

namespace vms
{
  namespace
  {
    const std::array<std::string, 2> fine_level_names = {{"fine_velocity.0", "fine_velocity.1"}};

    /// How many steps have been solved on this mesh, and their u' kept.
    const char *const solved_levels_name = "this_mesh.fine_velocity_levels";
  } // namespace

  template <int dim>
  void combine_fine_levels(PointValues<dim> &result, const std::vector<double> &weights,
                           const FlowState &state, const Space<dim> &space)
  {
    std::vector<const double *> levels;
    for (std::size_t k = 0; k < weights.size() && state.fields.count(fine_level_names[k]) > 0; ++k)
      levels.push_back(state.fields.at(fine_level_names[k]).values.data());
    result.resize(space.cell_points.size());
    combine(reinterpret_cast<double *>(result.data()), 0, weights, levels, dim * result.size());
  }

  template <int dim>
  void remember_fine_velocity(const SchemeParameters &scheme, const Equations<dim> &equations,
                              const Vector &x, FlowState &state)
  {

    if (!scheme.remembers_fine_velocity())
    {
      state.numbers.erase(solved_levels_name);
      for (const std::string &name : fine_level_names)
        state.fields.erase(name);
      return;
    }

    if (state.fields.count(fine_level_names[0]) > 0)
      std::swap(state.fields[fine_level_names[0]], state.fields[fine_level_names[1]]);
    StateField &newest = state.fields[fine_level_names[0]];
    newest.place = StateField::Place::gauss_points;
    newest.width = dim;
    newest.values.resize(dim * equations.space.cell_points.size());
    equations.cell_terms->fine_velocities(x,
                                          reinterpret_cast<Tensor<1, dim> *>(newest.values.data()));
    ++state.number(solved_levels_name);
  }

  bool fine_levels_meet_continuity(const FlowState &state, const unsigned int n_levels)
  {
    const auto solved = state.numbers.find(solved_levels_name);
    return solved != state.numbers.end() && solved->second[0] >= n_levels;
  }

  template void combine_fine_levels(PointValues<2> &, const std::vector<double> &,
                                    const FlowState &, const Space<2> &);
  template void combine_fine_levels(PointValues<3> &, const std::vector<double> &,
                                    const FlowState &, const Space<3> &);
  template void remember_fine_velocity(const SchemeParameters &, const Equations<2> &,
                                       const Vector &, FlowState &);
  template void remember_fine_velocity(const SchemeParameters &, const Equations<3> &,
                                       const Vector &, FlowState &);
} // namespace vms
