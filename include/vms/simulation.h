#pragma once

#include <mpi.h>

#include <iosfwd>

namespace vms
{
  struct Parameters;

  enum class Mode
  {
    start,
    resume,
    check ///< Set everything up, describe the mesh, and write no file.
  };

  /// One whole run. Failure raises an Error on all ranks, after what there is has been written.
  void simulate(const Parameters &parameters, Mode mode, std::ostream &log, MPI_Comm comm);
} // namespace vms
