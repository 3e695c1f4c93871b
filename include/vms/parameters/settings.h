#pragma once

#include <vms/parameters/assignments.h>
#include <vms/parameters/entry.h>

#include <map>

namespace vms
{
  /// The text of every parameter: the user's last word on it, or else its default.
  class Settings
  {
  public:
    /// Matches the names to the declarations, and evaluates Dimension and Constants.
    explicit Settings(const Assignments &assignments);
    Settings(const Settings &) = delete;

    Entry operator[](const std::string &path) const;

    /// The subsections of Boundaries, as text with their origin, in the order of their first use.
    const std::vector<Entry> &boundaries() const { return boundary_names; }

    /// A .prm file with every value and its help text, written by dealii::ParameterHandler.
    std::string as_prm() const;

    unsigned int dim = 2;

  private:
    void assign(const Assignment &assignment);
    void merge_constants(const Entry &list);
    void evaluate_constants();

    std::map<std::string, Entry> values;
    std::vector<Entry> boundary_names;
    std::map<std::string, Entry> constants;
    std::string case_file = "defaults";
    Symbols symbols;
  };
} // namespace vms
