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

    struct Preamble
    {
      std::array<char, 8> magic = {{'s', 't', 'e', 'p', '-', 'v', 'm', 's'}};
      std::uint64_t version = CheckpointFile::version, n_chunks = 0, header_size = 0;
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

  void CheckpointFile::write(const Path &directory, const std::string &header,
                             const std::string &chunk, MPI_Comm comm)
  {
    Preamble preamble;
    preamble.n_chunks = mpi::size(comm);
    preamble.header_size = header.size();
    MPI_Bcast(&preamble.header_size, 1, MPI_UINT64_T, 0, comm);
    const Extent mine{sizeof(Preamble) + preamble.n_chunks * sizeof(Extent) + preamble.header_size +
                        mpi::offset(chunk.size(), comm),
                      chunk.size(), checksum(chunk)};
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
              });
      collectively(comm,
                   [&]
                   {
                     write_into_file(draft, mine.offset, chunk);
                     flush_to_disk(draft);
                   });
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
    if (preamble.version > version)
      throw InputError(path.string() + " has format version " + std::to_string(preamble.version) +
                       ", and this program reads up to " + std::to_string(version) +
                       ". Use a newer step-vms.");
    chunks.resize(preamble.n_chunks);
    std::memcpy(chunks.data(), index.data(), table_size);
    header = index.substr(table_size);

    for (const Extent &extent : chunks)
      if (extent.size > size || extent.offset > size - extent.size)
        return "it is truncated";
    for (std::size_t k = mpi::rank(comm); k < chunks.size(); k += mpi::size(comm))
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
      std::string fault;
      collectively(comm, [&] { fault = open(comm); });
      const int first = int(mpi::min(fault.empty() ? mpi::size(comm) : mpi::rank(comm), comm));
      if (first == mpi::size(comm))
      {
        if (!faults.empty())
          fallback_note = "The newest checkpoint is damaged or missing (" + faults +
                          "). Falling back to " + path.string() + ".";
        return;
      }
      mpi::broadcast(fault, comm, first);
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
