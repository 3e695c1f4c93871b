#include <vms/output/time_averages.h>
#include <vms/parameters/settings.h>

namespace vms
{
  std::optional<double> read_average_from(const Settings &settings)
  {
    if (settings["Time/Steady"].boolean() || !settings["Output/Average from"].given())
      return std::nullopt;
    return settings["Output/Average from"].at_least(0);
  }

  template <int dim>
  void TimeAverages<dim>::start_at(const double time)
  {
    if (state.number("averages.start") == time)
      return;
    state.forget("averages.");
    state.number("averages.start") = time;
  }

  template <int dim>
  void TimeAverages<dim>::add(const Vector &x, const double weight)
  {
    state.number("averages.duration") += weight;
    state.number("averages.last_weight") = weight;
    state.number("averages.last_step") = state.step;
    StateField &field = state.fields["averages.sums"];
    const std::size_t n_nodes = Layout<dim>::node_of(x.size());
    field.width = width;
    field.values.resize(n_nodes * width);
    for (std::size_t node = 0; node < n_nodes; ++node)
    {
      const double *at = &x[Layout<dim>::index(node, 0)];
      double *sums = &field.values[node * width];
      for (unsigned int c = 0; c < Layout<dim>::n_components; ++c)
        sums[c] += weight * at[c];
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j <= i; ++j)
          sums[product(i, j)] += weight * at[i] * at[j];
    }
  }

  template <int dim>
  Vector TimeAverages<dim>::means() const
  {
    Vector result = state.fields.at("averages.sums").values;
    const double time = duration();
    for (double &value : result)
      value /= time;
    return result;
  }

  template <int dim>
  Vector TimeAverages<dim>::mean_solution() const
  {
    const Vector all = means();
    Vector x(state.solution().size());
    for (std::size_t k = 0; k < x.size(); ++k)
      x[k] = all[Layout<dim>::node_of(k) * width + Layout<dim>::component_of(k)];
    return x;
  }

  template class TimeAverages<2>;
  template class TimeAverages<3>;
} // namespace vms
