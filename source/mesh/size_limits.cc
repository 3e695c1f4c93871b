#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/mesh/mesh.h>

#include <unistd.h>

#include <fstream>

namespace vms
{
  namespace
  {
    /// The memory of all machines in the run, within any container's limit.
    double total_memory(MPI_Comm comm)
    {
      double bytes = double(::sysconf(_SC_PHYS_PAGES)) * double(::sysconf(_SC_PAGESIZE));
      if (double limit = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> limit)
        bytes = std::min(bytes, limit);
      MPI_Comm machine = MPI_COMM_NULL;
      MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      bytes /= mpi::size(machine);
      MPI_Comm_free(&machine);
      return mpi::sum(bytes, comm);
    }
  } // namespace

  void require_fits(const double n_cells, const unsigned int dim, const unsigned int degree,
                    const std::string &origin, MPI_Comm comm)
  {
    const double n_nodes = n_cells * std::pow(degree, dim);
    const std::string start = origin +
                              ": with Mesh/Refinements and Scheme/Degree, this makes about " +
                              to_text(n_nodes * (dim + 1), 3) + " unknowns, ";
    if (n_nodes * (dim + 1) > std::numeric_limits<int>::max())
      throw InputError(start + "and Trilinos counts to 2.1e9. Use fewer cells.");

    // A little below what the leanest solver takes, so that nothing that fits is refused.
    const double needed = n_nodes * (dim == 2 ? 1200 : 3000), memory = total_memory(comm);
    if (needed > memory)
      throw InputError(start + "which need over " + to_text(needed / 1e9, 3) + " GB; there are " +
                       to_text(memory / 1e9, 3) + " GB. Use fewer cells or more machines.");
  }
} // namespace vms
