#include <vms/base/errors.h>
#include <vms/time/flow_rate_control.h>

namespace vms
{
  namespace
  {
    void declare_flow_rate_entries(Declarations &entries)
    {
      entries.add("Flow/Bulk velocity", "",
                  "If given, a uniform force along x is adjusted each step to hold the volume "
                  "average of u at this value. x must be periodic.");
    }

    const DeclareEntries flow_rate_entries({"flow rate", declare_flow_rate_entries, 20});

    /// The mean deceleration along x in the last step.
    const char *const drag_name = "flow_rate.drag";
  } // namespace

  std::optional<Given<double>> read_bulk_velocity(const Settings &settings, const bool is_steady)
  {
    const Entry bulk = settings["Flow/Bulk velocity"];
    if (!bulk.given())
      return std::nullopt;
    if (is_steady)
      bulk.fail("it is held by time stepping. Set Time/Steady = false, with a Step, a late End and "
                "a Steady tolerance.");
    return Given<double>{bulk.real(), bulk.origin};
  }

  template <int dim>
  FlowRateControl<dim>::FlowRateControl(const Given<double> &bulk_velocity,
                                        Equations<dim> &equations)
    : wanted(bulk_velocity.value)
    , equations(equations)
  {
    const auto &periods = equations.space.mesh.periods;
    const auto is_along_x = [](const auto &period)
    { return std::abs(period[0]) > 0.999 * period.norm(); };
    if (std::none_of(periods.begin(), periods.end(), is_along_x))
      throw InputError(
        bulk_velocity.origin +
        ": the flow rate can be held only along a periodic x. Add x to Mesh/Periodic.");
  }

  template <int dim>
  double FlowRateControl<dim>::acceleration(const double mean_velocity) const
  {
    return equations.step.scheme.sigma * mean_velocity -
           equations.space.mean(*equations.step.history, 0);
  }

  template <int dim>
  void FlowRateControl<dim>::before_step(const FlowState &state)
  {
    const auto drag = state.numbers.find(drag_name);
    equations.driving_force[0] =
      acceleration(wanted) + (drag == state.numbers.end() ? 0 : drag->second[0]);
  }

  template <int dim>
  void FlowRateControl<dim>::after_step(const Vector &x, FlowState &state) const
  {
    state.number(drag_name) = equations.driving_force[0] - acceleration(equations.space.mean(x, 0));
  }

  template class FlowRateControl<2>;
  template class FlowRateControl<3>;
} // namespace vms
