#include <vms/base/mpi.h>
#include <vms/base/text.h>
#include <vms/mesh/memory_limit.h>

#include <unistd.h>

#include <fstream>

namespace vms
{
  namespace
  {
    /// This process's cgroup in one version's tree. A line of the file is "id:controllers:path".
    std::optional<Path> own_cgroup(const Path &root, const bool is_version_2)
    {
      std::ifstream file(root / "proc/self/cgroup");
      for (std::string id, controllers, path; std::getline(file, id, ':') &&
                                              std::getline(file, controllers, ':') &&
                                              std::getline(file, path);)
        if (is_version_2 ? controllers.empty() :
                           find_name("memory", split(controllers, ',')).has_value())
          return path;
      return std::nullopt;
    }
  } // namespace

  CgroupLimit cgroup_memory_limit(const Path &root)
  {
    CgroupLimit least;
    std::ifstream mounts(root / "proc/self/mountinfo");
    for (std::string line; std::getline(mounts, line);)
    {
      // "id parent device mounted-part mount-point ... - type source options"
      const auto words = split(line, ' ');
      const bool is_version_2 = line.find(" - cgroup2 ") != std::string::npos;
      const bool is_version_1 = line.find(" - cgroup ") != std::string::npos &&
                                find_name("memory", split(words.back(), ','));
      const auto cgroup =
        is_version_1 || is_version_2 ? own_cgroup(root, is_version_2) : std::nullopt;
      if (!cgroup || words.size() < 5)
        continue;

      Path directory = root / Path(words[4]).relative_path();
      const auto read_limit = [&]
      {
        const char *name = is_version_2 ? "memory.max" : "memory.limit_in_bytes";
        if (double bytes = 0; std::ifstream(directory / name) >> bytes && bytes < least.bytes)
          least = {bytes, directory};
      };
      read_limit();
      for (const Path &name : cgroup->lexically_relative(words[3]))
      {
        if (name == "..") // The process is outside the part that is mounted.
          break;
        directory /= name;
        read_limit();
      }
    }
    return least;
  }

  double total_memory(MPI_Comm comm)
  {
    const double installed = double(::sysconf(_SC_PHYS_PAGES)) * double(::sysconf(_SC_PAGESIZE));
    const CgroupLimit limit = cgroup_memory_limit();

    // A limit may be the whole job's, or each rank's own.
    MPI_Comm machine = MPI_COMM_NULL, cgroup = MPI_COMM_NULL;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const auto colour = hash_value(limit.directory) % std::numeric_limits<int>::max();
    MPI_Comm_split(machine, static_cast<int>(colour), 0, &cgroup);
    const double share = std::min(installed / mpi::size(machine), limit.bytes / mpi::size(cgroup));
    MPI_Comm_free(&cgroup);
    MPI_Comm_free(&machine);
    return mpi::sum(share, comm);
  }
} // namespace vms
