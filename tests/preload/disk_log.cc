// Preloaded into step-vms, this logs what is put on the disk and when, so that a test can tell what
// a power cut would leave. DISK_LOG names the log. Once the file DISK_FAULT exists, the disk also
// spoils the last byte of each new checkpoint.

#include <dlfcn.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace
{
  namespace fs = std::filesystem;

  void note(const std::string &event, const fs::path &path)
  {
    const auto size = fs::is_regular_file(path) ? fs::file_size(path) : 0;
    if (const char *log = std::getenv("DISK_LOG"))
      std::ofstream(log, std::ios::app)
        << event + ' ' + path.filename().string() + ' ' + std::to_string(size) + '\n';
  }
} // namespace

extern "C" int fsync(const int descriptor)
{
  const fs::path path = fs::read_symlink("/proc/self/fd/" + std::to_string(descriptor));
  if (const char *fault = std::getenv("DISK_FAULT");
      fault != nullptr && fs::exists(fault) && path.filename() == "checkpoint.vms.part")
    std::fstream(path, std::ios::in | std::ios::out | std::ios::binary).seekp(-1, std::ios::end)
      << '?';
  note("fsync", path);
  return reinterpret_cast<int (*)(int)>(dlsym(RTLD_NEXT, "fsync"))(descriptor);
}

extern "C" int rename(const char *from, const char *to) noexcept
{
  if (fs::path(to).filename() == "checkpoint.vms")
    for (const auto &file : fs::directory_iterator(fs::path(to).parent_path()))
      note("holds", file.path());
  note("rename", from);
  return reinterpret_cast<int (*)(const char *, const char *)>(dlsym(RTLD_NEXT, "rename"))(from,
                                                                                           to);
}
