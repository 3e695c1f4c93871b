#pragma once

#include <vms/parameters/expression.h>

#include <mpi.h>

namespace vms
{
  /// Warns of each function that has looked a table up far outside its rows, or in a tiny part of
  /// them. Either usually means other units, or the wrong column. Collective.
  void warn_of_missed_tables(const TableUses &uses, bool is_run_over, MPI_Comm comm);
} // namespace vms
