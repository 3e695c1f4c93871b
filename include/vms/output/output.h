#pragma once

#include <vms/base/errors.h>
#include <vms/output/csv.h>
#include <vms/output/flow.h>
#include <vms/output/summary.h>
#include <vms/time/step_report.h>

namespace vms
{
  /// An output is one file in source/output/types/, with two classes and a line that registers
  /// them.
  ///
  /// The first derives from this one, and exists once for the whole run. Its constructor takes the
  /// Settings, reads the output's entries, and says whether the output is wanted and what its files
  /// are called. The names count even if it is not wanted, for an earlier run may have written
  /// them.
  struct OutputSetup
  {
    virtual ~OutputSetup() = default;

    /// Declares the output's entries.
    static void declare(Declarations & /*entries*/) {}

    /// Whether the output writes a file of this name. A new run sets those aside, and no other.
    virtual bool owns(const std::string &file_name) const;

    /// For a resumed run, on rank 0: removes what was written after @p state.
    virtual void rewind(const Path &directory, const FlowState &state) const;

    bool is_wanted = true;
    std::vector<std::string> step_tables; ///< Its StepTables, which rewind() cuts back.
    std::vector<std::string> other_files;
  };

  /// The second class derives from this one, is a template over the dimension, and is made anew for
  /// each mesh. Its constructor takes the setup and the Flow, checks the entries against the mesh,
  /// and touches no file. What it must remember across meshes and restarts goes into flow.state.
  /// All functions are called on all ranks.
  class Output
  {
  public:
    virtual ~Output() = default;

    /// Adds columns to this step's row of history.csv.
    virtual void add_to_history(const StepReport & /*report*/, Row & /*row*/) {}

    /// After each step, when its row of history.csv is complete.
    virtual void after_step(const StepReport & /*report*/, const Row & /*history*/,
                            Summary & /*summary*/)
    {
    }

    /// When no step will follow, whatever the reason, and before the last checkpoint.
    virtual void before_last_checkpoint() {}

    /// Last of all.
    virtual void at_end(Summary & /*summary*/) {}
  };

  struct OutputType
  {
    template <int dim>
    using Maker = std::unique_ptr<Output> (*)(const OutputSetup &, const Flow<dim> &);

    std::string name;
    std::shared_ptr<OutputSetup> (*read)(const Settings &);
    std::tuple<Maker<2>, Maker<3>> make;
    int position; ///< Outputs are called in this order.
  };

  /// A constant of this type adds an output to the program.
  template <typename Setup, template <int> class Writer>
  class RegisterOutput
  {
  public:
    explicit RegisterOutput(const std::string &name, const int position = last_position)
      : type({name, read, {make<2>, make<3>}, position})
      , entries({name, Setup::declare, position})
    {
    }

  private:
    static std::shared_ptr<OutputSetup> read(const Settings &settings)
    {
      return std::make_shared<Setup>(settings);
    }

    template <int dim>
    static std::unique_ptr<Output> make(const OutputSetup &setup, const Flow<dim> &flow)
    {
      return std::make_unique<Writer<dim>>(static_cast<const Setup &>(setup), flow);
    }

    Registry<OutputType>::Add type;
    DeclareEntries entries;
  };
} // namespace vms
