#pragma once

#include <vms/base/files.h>

#include <mpi.h>

#include <cstdint>

namespace vms
{
  /// The container of a checkpoint: a text header, and one checksummed chunk of bytes from each
  /// rank that wrote it. doc/restart.md gives the format.
  class CheckpointFile
  {
  public:
    static constexpr std::uint64_t newest_version = 2;
    static constexpr const char *newest = "checkpoint.vms", *previous = "checkpoint-previous.vms";

    /// Becomes the newest checkpoint only once it is on the disk, and has been read back whole. The
    /// newest so far becomes the previous one. Collective.
    static void write(const Path &directory, const std::string &header, std::string chunk,
                      MPI_Comm comm);

    /// Opens the newest whole checkpoint, or raises an InputError that starts with @p origin.
    /// Collective.
    CheckpointFile(const Path &directory, const std::string &origin, MPI_Comm comm);

    std::size_t n_chunks() const { return chunks.size(); }

    /// The first @p most bytes of a chunk.
    std::string chunk(std::size_t index, std::uint64_t most = -1) const;

    Path path;
    std::uint64_t version = 0;
    std::string header;
    std::string fallback_note; ///< Says so if the newest checkpoint was damaged.

  private:
    struct Extent
    {
      std::uint64_t offset, size, checksum;
    };

    CheckpointFile() = default;

    /// What is wrong with the file at `path`; empty if nothing is. Collective.
    std::string open(MPI_Comm comm);

    /// This rank's share of that.
    std::string check(MPI_Comm comm);

    std::vector<Extent> chunks;
  };
} // namespace vms
