#pragma once

#include <vms/state/flow_state.h>
#include <vms/weak_form/layout.h>

#include <optional>

namespace vms
{
  class Settings;

  /// Output/Average from, if it is given and the run marches in time.
  std::optional<double> read_average_from(const Settings &settings);

  /// A view of the time integrals that a FlowState holds. The output "averages" adds to them after
  /// each step, and any output may read their means. A node has the integrals of its unknowns, then
  /// those of u_i u_j for j <= i.
  template <int dim>
  class TimeAverages
  {
  public:
    static constexpr unsigned int width = Layout<dim>::n_components + dim * (dim + 1) / 2;

    /// The place of u_i u_j among a node's values.
    static constexpr unsigned int product(const unsigned int i, const unsigned int j)
    {
      return i < j ? product(j, i) : Layout<dim>::n_components + i * (i + 1) / 2 + j;
    }

    /// The Reynolds stress <u_i u_j> - <u_i> <u_j>, from the means at one place.
    static dealii::Tensor<2, dim> stress(const double *means)
    {
      dealii::Tensor<2, dim> result;
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j)
          result[i][j] = means[product(i, j)] - means[i] * means[j];
      return result;
    }

    explicit TimeAverages(FlowState &state)
      : state(state)
    {
    }

    double duration() const { return state.number("averages.duration"); }
    bool exist() const { return duration() > 0; }

    /// How much of the last step has been added. Other outputs weigh their own sums by it.
    double last_weight() const
    {
      return state.number("averages.last_step") == state.step ?
               state.number("averages.last_weight") :
               0;
    }

    /// Drops all that is kept under "averages.", unless it was begun at this time.
    void start_at(double time);

    /// Adds the solution @p x for a stretch of time.
    void add(const Vector &x, double weight);

    /// `width` values for each node.
    Vector means() const;

    /// The mean velocity and pressure, laid out like a solution.
    Vector mean_solution() const;

  private:
    FlowState &state;
  };
} // namespace vms
