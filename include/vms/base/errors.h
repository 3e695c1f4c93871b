#pragma once

#include <mpi.h>

#include <functional>
#include <stdexcept>

namespace vms
{
  /// An expected failure. All ranks raise it together, so it is printed once and nothing hangs.
  class Error : public std::runtime_error
  {
  public:
    Error(const std::string &message, const int exit_status)
      : std::runtime_error(message)
      , exit_status(exit_status)
    {
    }

    int exit_status;
  };

  /// The user must change something before the run can start.
  struct InputError : Error
  {
    explicit InputError(const std::string &message)
      : Error(message, 2)
    {
    }
  };

  /// The run started and could not go on.
  struct ComputationError : Error
  {
    explicit ComputationError(const std::string &message)
      : Error(message, 3)
    {
    }
  };

  /// An iteration did not converge: a smaller step may still succeed.
  struct NoConvergence : ComputationError
  {
    using ComputationError::ComputationError;
  };

  /// Runs @p work, which must not communicate, and raises on all ranks the first Error of any.
  void collectively(MPI_Comm comm, const std::function<void()> &work);

  /// The same for work that rank 0 does alone.
  void on_root(MPI_Comm comm, const std::function<void()> &work);
} // namespace vms
