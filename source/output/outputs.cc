#include <vms/base/timer.h>
#include <vms/output/outputs.h>

namespace vms
{
  bool OutputSetup::owns(const std::string &file_name) const
  {
    return std::count(step_tables.begin(), step_tables.end(), file_name) > 0 ||
           std::count(other_files.begin(), other_files.end(), file_name) > 0;
  }

  void OutputSetup::rewind(const Path &directory, const FlowState &state) const
  {
    for (const std::string &name : step_tables)
      StepTable::rewind(directory / name, state.step);
  }

  OutputSetups read_output_setups(const Settings &settings)
  {
    OutputSetups setups;
    for (const OutputType &type : Registry<OutputType>::all())
      setups.push_back(type.read(settings));
    return setups;
  }

  template <int dim>
  Outputs<dim>::Outputs(const OutputSetups &setups, const Flow<dim> &seen)
    : flow(seen)
  {
    for (std::size_t k = 0; k < setups.size(); ++k)
      if (setups[k]->is_wanted)
        outputs.push_back(
          std::get<OutputType::Maker<dim>>(Registry<OutputType>::all()[k].make)(*setups[k], flow));
  }

  template <int dim>
  void Outputs<dim>::after_step(const StepReport &report, Summary &summary)
  {
    const TimedSection timed("tables and statistics");
    flow.refresh();
    Row history = flow.row();
    for (const auto &output : outputs)
      output->add_to_history(report, history);
    for (const auto &output : outputs)
      output->after_step(report, history, summary);
  }

  template <int dim>
  void Outputs<dim>::before_last_checkpoint()
  {
    flow.refresh();
    for (const auto &output : outputs)
      output->before_last_checkpoint();
  }

  template <int dim>
  void Outputs<dim>::at_end(Summary &summary)
  {
    flow.refresh();
    for (const auto &output : outputs)
      output->at_end(summary);
  }

  template class Outputs<2>;
  template class Outputs<3>;
} // namespace vms
