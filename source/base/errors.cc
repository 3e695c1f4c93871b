#include <vms/base/errors.h>
#include <vms/base/mpi.h>

#include <filesystem>

namespace vms
{
  void collectively(MPI_Comm comm, const std::function<void()> &work)
  {
    std::string message;
    int status = 0;
    try
    {
      work();
    }
    catch (const Error &error)
    {
      message = error.what();
      status = error.exit_status;
    }
    catch (const std::filesystem::filesystem_error &error)
    {
      const ComputationError failure("cannot use " + error.path1().string() + ": " +
                                     error.code().message() +
                                     ". Check the permissions and the free space there.");
      message = failure.what();
      status = failure.exit_status;
    }

    const int first = static_cast<int>(mpi::min(status ? mpi::rank(comm) : mpi::size(comm), comm));
    if (first == mpi::size(comm))
      return;
    MPI_Bcast(&status, 1, MPI_INT, first, comm);
    mpi::broadcast(message, comm, first);
    throw Error(message, status);
  }

  void on_root(MPI_Comm comm, const std::function<void()> &work)
  {
    collectively(comm,
                 [&]
                 {
                   if (mpi::rank(comm) == 0)
                     work();
                 });
  }
} // namespace vms
