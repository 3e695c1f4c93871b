#include <vms/base/timer.h>

namespace vms
{
  namespace
  {
    TimedSection *innermost = nullptr;
  }

  TimedSection::TimedSection(const char *name)
    : total(totals()[name])
    , outer(innermost)
  {
    innermost = this;
  }

  TimedSection::~TimedSection()
  {
    const double seconds = watch.seconds();
    ++total.calls;
    total.seconds += seconds;
    if (outer != nullptr)
      outer->total.seconds -= seconds;
    innermost = outer;
  }

  std::map<std::string, TimedSection::Total> &TimedSection::totals()
  {
    static std::map<std::string, Total> table;
    return table;
  }
} // namespace vms
