#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/base/warnings.h>
#include <vms/parameters/table.h>
#include <vms/parameters/table_coverage.h>

namespace vms
{
  void warn_of_missed_tables(const TableUses &uses, const bool is_run_over, MPI_Comm comm)
  {
    // As shares of the table's range. Measurements often stop a little short of a wall, and a
    // table may well cover more than one boundary; but not twenty times as much.
    constexpr double allowed_overshoot = 0.1, least_coverage = 0.05;

    for (const auto &use : uses)
    {
      const double lowest = mpi::min(use->lowest, comm), highest = mpi::max(use->highest, comm);
      if (lowest > highest || (use->depends_on_time && !is_run_over))
        continue;
      const double first = use->table->first_coordinate(), last = use->table->last_coordinate();
      const double range = last - first;
      // A signal in time may be meant to hold its last value, or to outlast a short run.
      const bool misses = use->depends_on_space ?
                            std::max(first - lowest, highest - last) > allowed_overshoot * range ||
                              (!use->depends_on_time && highest - lowest < least_coverage * range) :
                            highest < first || lowest > last;
      if (misses)
        warn(use->origin + ": calls profile(s) for s from " + to_text(lowest) + " to " +
               to_text(highest) + ", but Flow/Profile table runs from " + to_text(first) + " to " +
               to_text(last) +
               ", and is constant beyond that. Check its units, and Flow/Profile columns.",
             use->origin + ": table");
    }
  }
} // namespace vms
