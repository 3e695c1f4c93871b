#pragma once

#include <vms/linear_algebra/vector.h>

#include <array>
#include <deque>
#include <string>

namespace vms
{
  /// All that one step hands to the next, and so all that a checkpoint holds.
  struct FlowState
  {
    /// A field that must survive a restart or a change of mesh.
    struct Field
    {
      Vector *values;
      unsigned int width;
      bool is_nodal; ///< Or else at the Gauss points of this rank's cells.
    };

    /// Older levels only improve the starting guess, and are not among them.
    std::vector<Field> lasting_fields(const unsigned int dim)
    {
      std::vector<Field> fields;
      for (std::size_t k = 0; k < std::min<std::size_t>(levels.size(), 2); ++k)
        fields.push_back({&levels[k], dim + 1, true});
      if (averages.duration > 0)
        fields.push_back({&averages.sums, Averages::width(dim), true});
      for (Vector &level : fine_levels)
        fields.push_back({&level, dim, false});
      return fields;
    }

    void forget_old_levels()
    {
      levels.resize(std::min<std::size_t>(levels.size(), 2));
      steps.resize(levels.size() - 1);
    }

    const Vector &solution() const { return levels.front(); }

    unsigned int step = 0;
    double time = 0;
    std::deque<Vector> levels;      ///< The solutions, newest first, with their ghosts.
    std::vector<double> steps;      ///< steps[k] led from level k + 1 to level k.
    std::deque<Vector> fine_levels; ///< u' at the last two steps, if it is dynamic.

    /// Fixed steps count from here, so that rounding errors do not add up in the time.
    unsigned int anchor_step = 0;
    double anchor_time = 0;

    double drag = 0; ///< The mean deceleration along x in the last step, if the flow rate is held.

    /// Integrals over time.
    struct Averages
    {
      /// u and p, then u_i u_j for j <= i.
      static unsigned int width(const unsigned int dim) { return dim + 1 + dim * (dim + 1) / 2; }

      /// The place of u_i u_j among those.
      static unsigned int product(const unsigned int dim, const unsigned int i,
                                  const unsigned int j)
      {
        return i < j ? product(dim, j, i) : dim + 1 + i * (i + 1) / 2 + j;
      }

      /// <u_i u_j> - <u_i> <u_j>, from the means at one place.
      static double stress(const double *means, const unsigned int dim, const unsigned int i,
                           const unsigned int j)
      {
        return std::max(i, j) < dim ? means[product(dim, i, j)] - means[i] * means[j] : 0;
      }

      Vector means() const
      {
        Vector result = sums;
        for (double &value : result)
          value /= duration;
        return result;
      }

      double start = 0, duration = 0;
      Vector sums;
      std::array<double, 3> wall_force{};
    } averages;

    /// The time and file of each entry of solution.pvd.
    std::vector<std::pair<double, std::string>> field_files;
  };
} // namespace vms
