#include <vms/mesh/memory_limit.h>

#include <gtest/gtest.h>

#include <unistd.h>

#include <map>

namespace vms
{
  namespace
  {
    double limit_among(const std::map<std::string, std::string> &files)
    {
      const Path root =
        std::filesystem::temp_directory_path() / ("vms-cgroup-" + std::to_string(getpid()));
      for (const auto &[name, content] : files)
      {
        std::filesystem::create_directories((root / name).parent_path());
        write_file(root / name, content);
      }
      const double bytes = cgroup_memory_limit(root).bytes;
      std::filesystem::remove_all(root);
      return bytes;
    }

    TEST(Numerics, TheMemoryLimitIsTheLeastOfTheNestedCgroups)
    {
      EXPECT_EQ(limit_among({{"proc/self/cgroup", "0::/jobs/7/task\n"},
                             {"proc/self/mountinfo", "9 1 0:2 / /sys/cg rw - cgroup2 cgroup2 rw\n"},
                             {"sys/cg/jobs/memory.max", "9000\n"},
                             {"sys/cg/jobs/7/memory.max", "4000\n"},
                             {"sys/cg/jobs/8/memory.max", "10\n"},
                             {"sys/cg/jobs/7/task/memory.max", "max\n"}}),
                4000);
      // Version 1, in a container that sees only its own part of the tree.
      EXPECT_EQ(
        limit_among({{"proc/self/cgroup", "5:cpu:/other\n4:memory:/box/job\n0::/\n"},
                     {"proc/self/mountinfo", "9 1 0:2 /box /sys/m rw - cgroup cgroup rw,memory\n"},
                     {"sys/m/memory.limit_in_bytes", "9223372036854771712\n"},
                     {"sys/m/job/memory.limit_in_bytes", "3000\n"}}),
        3000);
      EXPECT_EQ(limit_among({}), HUGE_VAL);
    }
  } // namespace
} // namespace vms
