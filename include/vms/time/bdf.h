#pragma once

#include <algorithm>
#include <vector>

namespace vms
{
  /// The weights of the newest @p order levels in the polynomial through them, at @p step after the
  /// newest. steps[k] is the step that led to level k. Equal steps give 1; 2, -1; 3, -3, 1.
  inline std::vector<double> extrapolation(const std::vector<double> &steps, const double step,
                                           const unsigned int order)
  {
    std::vector<double> age = {step}, weights(order, 1);
    for (unsigned int k = 1; k < order; ++k)
      age.push_back(age.back() + steps[k - 1]);
    for (unsigned int k = 0; k < order; ++k)
      for (unsigned int j = 0; j < order; ++j)
        if (j != k)
          weights[k] *= age[j] / (age[j] - age[k]);
    return weights;
  }

  /// du/dt = sigma u - history: BDF2 for any ratio of steps, and BDF1 while there is one level
  /// only.
  struct Bdf
  {
    Bdf(const std::vector<double> &steps, const double step)
    {
      const double ratio = steps.empty() ? 0 : step / steps[0];
      sigma = (1 + 2 * ratio) / (1 + ratio) / step;
      history = {(1 + ratio) / step};
      if (!steps.empty())
        history.push_back(-ratio * ratio / (1 + ratio) / step);
    }

    double sigma;
    std::vector<double> history; ///< The weights of the levels, newest first.
  };
} // namespace vms
