#include <vms/base/errors.h>
#include <vms/base/mpi.h>
#include <vms/checkpoint/checkpoint_file.h>

#include <zlib.h>

#include <array>
#include <cstring>
#include <fstream>

namespace vms
{
  namespace
  {
    namespace fs = std::filesystem;

    /// An NFS client writes whole pages, and so would overwrite what another machine has put into
    /// the same page. No machine has larger pages than this.
    constexpr std::uint64_t largest_page = 1 << 16;

    struct Preamble
    {
      std::array<char, 8> magic = {{'s', 't', 'e', 'p', '-', 'v', 'm', 's'}};
      std::uint64_t version = CheckpointFile::newest_version, n_chunks = 0, header_size = 0;
      std::uint64_t checksum = 0; ///< Of the version, and of the table of chunks and the header.
    };

    std::uint64_t checksum(const std::string &bytes, const std::uint64_t seed = 0)
    {
      return crc32_z(seed, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
    }

    std::string read_part(const Path &path, const std::uint64_t offset, const std::uint64_t size)
    {
      std::string bytes(size, '\0');
      std::ifstream file(path, std::ios::binary);
      file.seekg(std::streamoff(offset)).read(bytes.data(), std::streamsize(size));
      return bytes;
    }
  } // namespace

  void CheckpointFile::write(const Path &directory, const std::string &header, std::string chunk,
                             MPI_Comm comm)
  {
    Preamble preamble;
    preamble.n_chunks = mpi::size(comm);
    preamble.header_size = header.size();

    // Rank 0 writes the header too. Each rank but the last fills up its last page, so that the next
    // starts on a page of its own.
    const std::uint64_t start =
      mpi::rank(comm) == 0 ? sizeof(Preamble) + preamble.n_chunks * sizeof(Extent) + header.size() :
                             0;
    if (mpi::rank(comm) + 1 < mpi::size(comm))
      chunk.resize((start + chunk.size() + largest_page - 1) / largest_page * largest_page - start);
    const Extent mine{start + mpi::offset(start + chunk.size(), comm), chunk.size(),
                      checksum(chunk)};
    const auto table = mpi::gather(std::vector{mine}, comm);

    const Path draft = directory / (std::string(newest) + ".part");
    try
    {
      on_root(comm,
              [&]
              {
                const std::string index = std::string(reinterpret_cast<const char *>(table.data()),
                                                      table.size() * sizeof(Extent)) +
                                          header;
                preamble.checksum = checksum(index, preamble.version);
                fs::remove(draft);
                append_to_file(
                  draft,
                  std::string(reinterpret_cast<const char *>(&preamble), sizeof(preamble)) + index);
                // Machines that lengthen one file at the same time may disagree on its size.
                set_file_size(draft, table.back().offset + table.back().size);
                flush_to_disk(draft);
              });
      collectively(comm,
                   [&]
                   {
                     write_into_file(draft, mine.offset, chunk);
                     flush_to_disk(draft);
                   });

      drop_from_cache(draft);
      CheckpointFile written;
      written.path = draft;
      if (const std::string fault = written.open(comm); !fault.empty())
        throw ComputationError(
          "the new checkpoint " + draft.string() + " does not read back: " + fault +
          ". The one before is kept. Check the disk, or choose another --output directory.");
    }
    catch (const Error &)
    {
      std::error_code ignored;
      fs::remove(draft, ignored); // On a full disk, this leaves room for the summary.
      throw;
    }
    on_root(comm,
            [&]
            {
              if (fs::exists(directory / newest))
                fs::rename(directory / newest, directory / previous);
              fs::rename(draft, directory / newest);
              flush_to_disk(directory);
            });
  }

  std::string CheckpointFile::open(MPI_Comm comm)
  {
    std::string fault;
    collectively(comm, [&] { fault = check(comm); });
    const int first = int(mpi::min(fault.empty() ? mpi::size(comm) : mpi::rank(comm), comm));
    if (first < mpi::size(comm))
      mpi::broadcast(fault, comm, first);
    return fault;
  }

  std::string CheckpointFile::check(MPI_Comm comm)
  {
    std::error_code error;
    const std::uint64_t size = fs::file_size(path, error);
    if (error)
      return error.message();
    Preamble preamble;
    std::memcpy(&preamble, read_part(path, 0, sizeof(preamble)).data(), sizeof(preamble));
    if (preamble.magic != Preamble().magic || preamble.n_chunks > size / sizeof(Extent) ||
        preamble.header_size > size)
      return "it does not start like a checkpoint";

    const std::uint64_t table_size = preamble.n_chunks * sizeof(Extent);
    const std::string index = read_part(path, sizeof(preamble), table_size + preamble.header_size);
    if (preamble.n_chunks == 0 || checksum(index, preamble.version) != preamble.checksum)
      return "its header fails its checksum";
    version = preamble.version;
    if (version > newest_version)
      throw InputError(path.string() + " has format version " + std::to_string(preamble.version) +
                       ", and this program reads up to " + std::to_string(newest_version) +
                       ". Use a newer step-vms.");
    chunks.resize(preamble.n_chunks);
    std::memcpy(chunks.data(), index.data(), table_size);
    header = index.substr(table_size);

    for (const Extent &extent : chunks)
      if (extent.size > size || extent.offset > size - extent.size)
        return "it is truncated";
    // After writing, this gives a rank the chunk of a distant one, which it has never had in
    // memory.
    const std::size_t n_ranks = mpi::size(comm);
    for (std::size_t k = (mpi::rank(comm) + n_ranks / 2) % n_ranks; k < chunks.size(); k += n_ranks)
      if (checksum(chunk(k)) != chunks[k].checksum)
        return "its data fail their checksum";
    return "";
  }

  CheckpointFile::CheckpointFile(const Path &directory, const std::string &origin, MPI_Comm comm)
  {
    std::string faults;
    for (const char *name : {newest, previous})
    {
      path = directory / name;
      const std::string fault = open(comm);
      if (fault.empty())
      {
        if (!faults.empty())
          fallback_note = "The newest checkpoint is damaged or missing (" + faults +
                          "). Falling back to " + path.string() + ".";
        return;
      }
      faults += (faults.empty() ? "" : "; ") + path.string() + ": " + fault;
    }
    throw InputError(origin + ": there is no whole checkpoint (" + faults +
                     "). Name the output directory of a run that wrote one, or start afresh.");
  }

  std::string CheckpointFile::chunk(const std::size_t index, const std::uint64_t most) const
  {
    return read_part(path, chunks[index].offset, std::min(most, chunks[index].size));
  }
} // namespace vms
