#include <vms/base/errors.h>
#include <vms/checkpoint/checkpoint_file.h>
#include <vms/output/csv.h>
#include <vms/run/output_directory.h>

#include <deal.II/base/data_out_base.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>

namespace vms
{
  namespace
  {
    namespace fs = std::filesystem;

    const std::array step_tables = {"history.csv", "probes.csv", "forces.csv"};
    const std::array other_results = {
      "lines.csv",    "surfaces.csv",   "profiles.csv",         "solution.pvd",
      "summary.json", "parameters.prm", CheckpointFile::newest, CheckpointFile::previous};

    /// The step in a name such as solution-00012.vtu; none for another name.
    std::optional<unsigned long> step_of_field_file(const Path &file)
    {
      const std::string name = file.filename().string(), prefix = "solution-";
      if (name.rfind(prefix, 0) != 0 || std::isdigit(name[prefix.size()] & 0x7f) == 0 ||
          name.find("vtu") == std::string::npos)
        return std::nullopt;
      return std::strtoul(&name[prefix.size()], nullptr, 10);
    }

    std::vector<Path> files_in(const Path &directory)
    {
      return {fs::directory_iterator(directory), fs::directory_iterator()};
    }
  } // namespace

  OutputDirectory::OutputDirectory(const Given<Path> &directory, MPI_Comm comm)
    : path(directory.value)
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
                const auto is_among = [&](const auto &names)
                { return std::count(names.begin(), names.end(), file.filename()) > 0; };
                if (!is_among(step_tables) && !is_among(other_results) && !step_of_field_file(file))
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
              for (const char *name : step_tables)
                StepTable::rewind(path / name, state.step);
              write_series(path, state);
              for (const Path &file : files_in(path))
                if (step_of_field_file(file) > state.step)
                  fs::remove(file);
            });
  }

  void OutputDirectory::flush() const
  {
    on_root(comm,
            [&]
            {
              for (const char *name : step_tables)
                if (fs::exists(path / name))
                  flush_to_disk(path / name);
            });
  }

  void OutputDirectory::write(const std::string &name, const std::string &content) const
  {
    on_root(comm, [&] { write_file(path / name, content); });
  }

  void write_series(const Path &directory, const FlowState &state)
  {
    std::ostringstream text;
    dealii::DataOutBase::write_pvd_record(text, state.field_files);
    if (state.field_files.empty())
      fs::remove(directory / "solution.pvd");
    else
      write_file(directory / "solution.pvd", text.str());
  }
} // namespace vms
