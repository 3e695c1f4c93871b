#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace vms
{
  /// All the things of one kind that the program was linked with: outputs, boundary types, mesh
  /// generators. A file adds its own by defining a constant of the type Registry<Kind>::Add, whose
  /// constructor runs before main(). No other file has to know of it.
  ///
  /// A Kind has a `name`, and a `position` that orders the lists in messages and in the manual.
  template <typename Kind>
  class Registry
  {
  public:
    struct Add
    {
      explicit Add(const Kind &kind)
      {
        const auto comes_before = [](const Kind &a, const Kind &b)
        { return a.position != b.position ? a.position < b.position : a.name < b.name; };
        kinds().insert(std::upper_bound(kinds().begin(), kinds().end(), kind, comes_before), kind);
      }
    };

    static const std::vector<Kind> &all() { return kinds(); }

    static std::vector<std::string> names()
    {
      std::vector<std::string> result;
      for (const Kind &kind : all())
        result.push_back(kind.name);
      return result;
    }

  private:
    static std::vector<Kind> &kinds()
    {
      static std::vector<Kind> list;
      return list;
    }
  };

  /// The position of whatever needs no particular one.
  constexpr int last_position = 1000;
} // namespace vms
