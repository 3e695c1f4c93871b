#include <vms/base/errors.h>
#include <vms/checkpoint/checkpoint_file.h>
#include <vms/output/csv.h>
#include <vms/run/output_directory.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>

namespace vms
{
  namespace
  {
    namespace fs = std::filesystem;

    void declare_directory_entries(Declarations &entries)
    {
      entries
        .add("Output/Directory", "output",
             "Earlier results there are moved to a subdirectory, never overwritten.")
        .file_name();
    }

    const DeclareEntries directory_entries({"output directory", declare_directory_entries, 0});

    const char *const summary_file = "summary.json", *const parameter_file = "parameters.prm";
  } // namespace

  Given<Path> OutputDirectory::read_path(const Settings &settings)
  {
    const Entry entry = settings["Output/Directory"];
    if (!entry.given())
      entry.fail("is empty. Name a directory.");
    return {entry.text, entry.origin};
  }

  OutputDirectory::OutputDirectory(const Given<Path> &directory, const OutputSetups &outputs,
                                   MPI_Comm comm)
    : path(directory.value)
    , outputs(outputs)
    , comm(comm)
  {
    on_root(comm,
            [&]
            {
              std::error_code error;
              fs::create_directories(path, error);
              // Only writing tells: root may pass every test of permissions.
              std::string trial = (path / ".trial-XXXXXX").string();
              const int file = error ? -1 : ::mkstemp(trial.data());
              if (file < 0)
                throw InputError(directory.origin + ": cannot write in " + path.string() + ": " +
                                 (error ? error.message() : std::strerror(errno)) +
                                 ". Choose another directory with --output.");
              ::close(file);
              fs::remove(trial);

              // Some cluster file systems have no locks, and go without.
              lock = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
              if (::flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
                throw InputError(directory.origin + ": another run is writing to " + path.string() +
                                 ". Wait for it, or choose another directory with --output.");
            });
  }

  OutputDirectory::~OutputDirectory()
  {
    if (lock >= 0)
      ::close(lock);
  }

  void OutputDirectory::set_aside(std::ostream &log) const
  {
    on_root(comm,
            [&]
            {
              Path shelf;
              for (unsigned int n = 1; shelf.empty() || fs::exists(shelf); ++n)
                shelf = path / ("previous-" + std::to_string(n));
              for (const Path &file : files_in(path))
              {
                const std::string name = file.filename();
                if (name != summary_file && name != parameter_file &&
                    name != CheckpointFile::newest && name != CheckpointFile::previous &&
                    std::none_of(outputs.begin(), outputs.end(),
                                 [&](const auto &output) { return output->owns(name); }))
                  continue;
                if (fs::create_directory(shelf))
                  log << "Earlier results are moved to " << shelf.string() << ".\n";
                fs::rename(file, shelf / file.filename());
              }
            });
  }

  void OutputDirectory::rewind(const FlowState &state, const Path &checkpoint) const
  {
    on_root(comm,
            [&]
            {
              // The next checkpoint must not push a damaged one over the only whole one.
              const Path newest = path / CheckpointFile::newest;
              if (checkpoint != newest && fs::exists(newest))
                fs::rename(newest, path / "checkpoint-damaged.vms");
              for (const auto &output : outputs)
                output->rewind(path, state);
            });
  }

  void OutputDirectory::flush() const
  {
    on_root(comm,
            [&]
            {
              for (const auto &output : outputs)
                for (const std::string &name : output->step_tables)
                  if (fs::exists(path / name))
                    flush_to_disk(path / name);
              flush_to_disk(path);
            });
  }

  void OutputDirectory::write_parameters(const std::string &text) const
  {
    on_root(comm, [&] { write_file(path / parameter_file, text); });
  }

  void OutputDirectory::write_summary(const Summary &summary) const
  {
    on_root(comm, [&] { write_file(path / summary_file, summary.json() + '\n'); });
  }
} // namespace vms
