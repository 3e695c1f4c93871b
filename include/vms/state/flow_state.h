#pragma once

#include <vms/linear_algebra/vector.h>

#include <deque>
#include <map>
#include <string>

namespace vms
{
  /// Values that belong to the mesh, and so must follow its cells when it is adapted or cut up
  /// anew.
  struct StateField
  {
    enum class Place
    {
      nodes,       ///< With the ghosts.
      gauss_points ///< Of this rank's cells, in their order.
    };

    Place place = Place::nodes;
    unsigned int width = 1; ///< The number of values at each place.
    Vector values;
  };

  /// All that one step hands to the next, and so all that a checkpoint holds.
  ///
  /// A feature that needs a memory keeps it in `fields`, `numbers` or `texts`, under a name of its
  /// own. It then survives checkpoints, other numbers of ranks and changes of the mesh with no
  /// further code. The feature must expect to find nothing there: the run may be new, or resumed
  /// from one that did not use it.
  struct FlowState
  {
    /// The unknowns of the newest level. Their pressure lacks the ReferencePressure.
    const Vector &solution() const { return levels.front(); }

    /// Drops all fields and numbers whose names start with @p prefix.
    void forget(const std::string &prefix)
    {
      const auto erase_from = [&](auto &map)
      {
        for (auto entry = map.begin(); entry != map.end();)
          entry = entry->first.rfind(prefix, 0) == 0 ? map.erase(entry) : std::next(entry);
      };
      erase_from(fields);
      erase_from(numbers);
    }

    /// Before a change of the mesh. Drops the levels that BDF2 does not need, which only improve
    /// the starting guess, and all that is kept under "this_mesh.".
    void leave_mesh()
    {
      levels.resize(std::min<std::size_t>(levels.size(), 2));
      steps.resize(levels.size() - 1);
      forget("this_mesh.");
    }

    /// The values of a field, which are empty if there is none of this name.
    const Vector &values_of(const std::string &name) const
    {
      static const Vector none;
      const auto field = fields.find(name);
      return field == fields.end() ? none : field->second.values;
    }

    /// A single number, which is zero until it is first set.
    double &number(const std::string &name)
    {
      return numbers.try_emplace(name, 1).first->second.at(0);
    }

    unsigned int step = 0;
    double time = 0;
    std::deque<Vector> levels; ///< The solutions, newest first, with their ghosts.
    std::vector<double> steps; ///< steps[k] led from level k + 1 to level k.

    std::map<std::string, StateField> fields;
    std::map<std::string, std::vector<double>> numbers;    ///< The same on all ranks.
    std::map<std::string, std::vector<std::string>> texts; ///< Those of rank 0 are saved.
  };
} // namespace vms
