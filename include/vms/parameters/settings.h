#pragma once

#include <vms/parameters/assignments.h>
#include <vms/parameters/entry.h>

#include <map>
#include <set>

namespace vms
{
  /// The text of every entry: the user's last word on it, or else its default. Each feature asks
  /// for its own entries, as in settings["Time/Step"].positive().
  ///
  /// The settings note what is asked for. So a feature should ask only for the entries that it will
  /// use, and warn_of_unused() then tells the user of all the others that they set.
  class Settings
  {
  public:
    /// Matches the names to the declarations, and evaluates Dimension and Constants.
    explicit Settings(const Assignments &assignments);
    Settings(const Settings &) = delete;

    Entry operator[](const std::string &path) const;

    /// The same, but the entry does not count as used.
    Entry peek(const std::string &path) const;

    /// The subsections that the user has named in one such as "Boundaries" or "Scalars/T", as text
    /// with their origin, in the order of their first use.
    std::vector<Entry> subsections(const std::string &path) const;

    /// Once all features have read their entries: warns of the entries and Constants that were set
    /// and have no effect.
    void warn_of_unused() const;

    /// A .prm file with every value and its help text, written by dealii::ParameterHandler.
    std::string as_prm() const;

    /// What the functions that were read have looked up in Flow/Profile table.
    std::shared_ptr<const TableUses> table_uses() const { return symbols.table_uses; }

    unsigned int dim = 2;

  private:
    void assign(const Assignment &assignment);
    void merge_constants(const Entry &list);
    void evaluate_constants();

    std::map<std::string, Entry> values;
    std::map<std::string, std::vector<Entry>>
      named_subsections; ///< By the path above, with its last slash.
    std::map<std::string, Entry> constants;
    std::string case_file = "defaults";
    Symbols symbols;

    mutable std::set<std::string> used_paths;
    std::set<std::string> overridden_names;    ///< Names in values that a later value replaced.
    std::set<std::string> redefined_constants; ///< Those that were given more than once.
  };
} // namespace vms
