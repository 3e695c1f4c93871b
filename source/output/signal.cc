#include <vms/output/signal.h>

#include <algorithm>

namespace vms
{
  double Signal::mean(const double from, const double to) const
  {
    if (!(to > from))
      return values.back();
    double integral = 0;
    const std::size_t first =
      std::upper_bound(times.begin() + 1, times.end(), from) - times.begin();
    for (std::size_t k = first; k < times.size() && times[k - 1] < to; ++k)
      if (const double a = std::max(from, times[k - 1]), b = std::min(to, times[k]); b > a)
      {
        const double middle = ((a + b) / 2 - times[k - 1]) / (times[k] - times[k - 1]);
        integral += (b - a) * (values[k - 1] + middle * (values[k] - values[k - 1]));
      }
    return integral / (to - from);
  }

  std::vector<double> Signal::upward_crossings() const
  {
    const double level = (lowest() + highest()) / 2, margin = (highest() - lowest()) / 8;
    std::vector<double> crossings;
    bool was_low = false;
    for (std::size_t k = 1; k < times.size(); ++k)
    {
      was_low |= values[k - 1] < level - margin;
      if (was_low && values[k] >= level)
      {
        const double overshoot = (values[k] - level) / (values[k] - values[k - 1]);
        crossings.push_back(times[k] - overshoot * (times[k] - times[k - 1]));
        was_low = false;
      }
    }
    return crossings;
  }

  double Signal::lowest() const
  {
    return *std::min_element(values.begin(), values.end());
  }

  double Signal::highest() const
  {
    return *std::max_element(values.begin(), values.end());
  }
} // namespace vms
