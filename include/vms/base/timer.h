#pragma once

#include <chrono>
#include <map>
#include <string>

namespace vms
{
  class Stopwatch
  {
  public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

  private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start = Clock::now();
  };

  /// Adds its lifetime to a line of the timing table. Time in an inner section counts there alone,
  /// so the lines add up. It has no barrier, unlike dealii::TimerOutput, and so suits inner loops.
  class TimedSection
  {
  public:
    struct Total
    {
      unsigned long calls = 0;
      double seconds = 0;
    };

    explicit TimedSection(const char *name);
    TimedSection(const TimedSection &) = delete;
    ~TimedSection();

    /// This rank's table.
    static std::map<std::string, Total> &totals();

  private:
    Total &total;
    TimedSection *outer;
    Stopwatch watch;
  };
} // namespace vms
