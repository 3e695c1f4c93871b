#pragma once

#include <vms/output/output.h>

namespace vms
{
  /// The setups of all registered outputs, in the registry's order.
  using OutputSetups = std::vector<std::shared_ptr<const OutputSetup>>;

  OutputSetups read_output_setups(const Settings &settings);

  /// All wanted outputs on one mesh. Each function calls its namesake in all of them.
  template <int dim>
  class Outputs
  {
  public:
    Outputs(const OutputSetups &setups, const Flow<dim> &flow);
    Outputs(const Outputs &) = delete;

    void after_step(const StepReport &report, Summary &summary);
    void before_last_checkpoint();
    void at_end(Summary &summary);

  private:
    Flow<dim> flow;
    std::vector<std::unique_ptr<Output>> outputs;
  };
} // namespace vms
