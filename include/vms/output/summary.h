#pragma once

#include <list>
#include <string>
#include <vector>

namespace vms
{
  /// A JSON object that keeps its order. Boost's property tree would write numbers as strings.
  class Summary
  {
  public:
    /// A value that is not finite becomes null.
    void set(const std::string &name, double value);
    void set(const std::string &name, const std::string &text);
    void set(const std::string &name, const std::vector<std::string> &texts);

    /// The object of this name, which is added if it is new.
    Summary &operator[](const std::string &name);

    std::string json(const std::string &indent = "") const;

  private:
    std::string key, value;
    std::list<Summary> members;
  };
} // namespace vms
