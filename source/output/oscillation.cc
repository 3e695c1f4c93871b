#include <vms/output/signal.h>

#include <algorithm>
#include <complex>
#include <numeric>

namespace vms
{
  namespace
  {
    /// The signal less its mean, at equal distances in time.
    std::vector<double> resampled(const Signal &signal)
    {
      // The search below takes the square of this many operations.
      constexpr std::size_t most_samples = 8192;
      const std::size_t n = std::min(signal.times.size(), most_samples);
      const double from = signal.times.front(), to = signal.times.back(),
                   mean = signal.mean(from, to);
      std::vector<double> samples(n);
      for (std::size_t i = 0; i < n; ++i)
        samples[i] = signal.mean(from + (to - from) * double(i) / double(n),
                                 from + (to - from) * double(i + 1) / double(n)) -
                     mean;
      return samples;
    }

    /// The mean square of the sine with this many periods that fits the samples. Hann's window
    /// keeps their two ends from spreading it over other frequencies.
    double power(const std::vector<double> &windowed, const double n_periods)
    {
      const auto turn = std::polar(1., 2 * M_PI * n_periods / double(windowed.size()));
      std::complex<double> sum = 0;
      for (const double value : windowed)
        sum = sum * turn + value;
      return 8 * std::norm(sum / double(windowed.size()));
    }

    double mean_square(const double *first, const std::size_t n)
    {
      const double mean = std::accumulate(first, first + n, 0.) / double(n);
      return std::inner_product(first, first + n, first, 0.) / double(n) - mean * mean;
    }

    /// The number of periods at which power() is greatest.
    double strongest(const std::vector<double> &windowed)
    {
      double best = 0, most = -1;
      const auto search = [&](const double from, const double to, const double spacing)
      {
        for (int k = 0; from + k * spacing <= to; ++k)
          if (const double found = power(windowed, from + k * spacing); found > most)
            std::tie(best, most) = std::pair(from + k * spacing, found);
      };
      // The window makes a peak four periods wide, so half a period misses none.
      search(0.5, double(windowed.size()) / 2, 0.5);
      search(best - 0.5, best + 0.5, 0.02);
      search(best - 0.02, best + 0.02, 0.001);
      return best;
    }
  } // namespace

  Oscillation Signal::oscillation(const double noise) const
  {
    const auto none = [&](const std::string &reason) {
      return Oscillation{NAN, reason, times.front(), times.back()};
    };
    if (!(amplitude() > noise))
      return none("the force does not swing");

    const std::vector<double> samples = resampled(*this);
    const std::size_t n = samples.size();
    std::vector<double> windowed(n);
    for (std::size_t i = 0; i < n; ++i)
      windowed[i] = samples[i] * std::pow(std::sin(M_PI * (double(i) + 0.5) / double(n)), 2);
    const double n_periods = strongest(windowed), duration = times.back() - times.front();

    // A drift looks like one period. Shedding in a turbulent wake wanders, but keeps more than this
    // share of its power at one frequency.
    constexpr double least_periods = 1.7, least_steps_a_period = 5, least_power_share = 0.2;
    constexpr double most_growth = 2; // Of the amplitude, from the first half to the second.
    if (n_periods < least_periods)
      return none("the force drifts, or the averaged time holds under two periods: run for longer");
    if (double(times.size()) < least_steps_a_period * n_periods)
      return none("the force swings within a few steps: take smaller ones");
    const double growth =
      std::sqrt(mean_square(&samples[n / 2], n / 2) / mean_square(samples.data(), n / 2));
    if (growth > most_growth)
      return none("the swing of the force is still growing: run for longer, and average later");
    if (growth < 1 / most_growth)
      return none("the swing of the force is dying away");
    if (power(windowed, n_periods) < least_power_share * mean_square(samples.data(), n))
      return none("no one frequency stands out in the force");

    // Where the signal crosses its middle once a period, that gives the period more exactly. One
    // crossing too many or too few would move the count by a whole period.
    constexpr double same_count = 0.3;
    if (const auto crossings = upward_crossings(); crossings.size() > 1)
      if (const double frequency =
            double(crossings.size() - 1) / (crossings.back() - crossings.front());
          std::abs(frequency * duration - n_periods) < same_count)
        return {frequency, "", crossings.front(), crossings.back()};
    return {n_periods / duration, "", times.back() - std::floor(n_periods) / n_periods * duration,
            times.back()};
  }
} // namespace vms
