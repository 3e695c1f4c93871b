#pragma once

#include <vms/base/files.h>

#include <mpi.h>

#include <cmath>

namespace vms
{
  /// Schedulers and containers limit a job's memory through Linux's control groups (cgroups).
  struct CgroupLimit
  {
    double bytes = HUGE_VAL;
    Path directory; ///< Of the cgroup that sets it. All processes in it share the bytes.
  };

  /// The least limit of this process's cgroup and of those around it, in version 1 or 2. A test
  /// may name another @p root for /proc and /sys.
  CgroupLimit cgroup_memory_limit(const Path &root = "/");

  /// The bytes that all ranks together may use. Collective.
  double total_memory(MPI_Comm comm);
} // namespace vms
