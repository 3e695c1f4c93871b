#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace vms
{
  using Path = std::filesystem::path;

  /// Raises an InputError, which starts with @p origin, unless @p path is a file that can be read.
  void require_readable(const Path &path, const std::string &origin);

  std::vector<Path> files_in(const Path &directory);

  std::string read_bytes(const Path &path);

  /// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or Windows-1252 with any line ends.
  std::string decode_text(const std::string &bytes);

  /// A user's text file, decoded. Files above 16 MB are refused.
  std::string read_text(const Path &path, const std::string &origin);

  std::vector<std::string> lines_of(const std::string &text);

  /// Replaces the file in one step, and only once the new content is on the disk. So neither
  /// a reader nor a power cut ever sees half of it.
  void write_file(const Path &path, const std::string &content);

  void append_to_file(const Path &path, const std::string &content);

  /// Writes into an existing file at a byte offset.
  void write_into_file(const Path &path, std::size_t offset, const std::string &content);

  void set_file_size(const Path &path, std::uintmax_t size);

  /// Returns once the file's content is on the disk.
  void flush_to_disk(const Path &path);

  /// Makes the next read of a flushed file come from the disk, and not from this machine's cache.
  void drop_from_cache(const Path &path);
} // namespace vms
