#include <vms/base/errors.h>
#include <vms/base/files.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <sstream>

namespace vms
{
  namespace
  {
    constexpr std::size_t largest_text_file = 16 << 20;

    std::string from_utf16(const std::string &bytes, const bool little_endian)
    {
      std::u16string units;
      for (std::size_t i = 0; i + 1 < bytes.size(); i += 2)
      {
        const auto first = static_cast<unsigned char>(bytes[i]);
        const auto second = static_cast<unsigned char>(bytes[i + 1]);
        units += static_cast<char16_t>(little_endian ? first + 256 * second : 256 * first + second);
      }
      return boost::locale::conv::utf_to_utf<char>(units);
    }

    /// Bytes that are not UTF-8 are taken as Latin-1, which shares its letters with Windows-1252.
    std::string from_bytes(const std::string &bytes)
    {
      namespace conv = boost::locale::conv;
      if (conv::utf_to_utf<char>(bytes) == bytes)
        return bytes;
      std::u16string units;
      for (const char c : bytes)
        units += static_cast<unsigned char>(c);
      return conv::utf_to_utf<char>(units);
    }

    [[noreturn]] void cannot_write(const Path &path, const int reason)
    {
      throw ComputationError("cannot write " + path.string() + ": " + std::strerror(reason) +
                             ". Free some space there, or choose another --output directory.");
    }

    void write(const Path &path, const std::string &content, const std::ios::openmode mode,
               const std::size_t offset = 0)
    {
      std::ofstream file(path, std::ios::binary | mode);
      if (offset > 0)
        file.seekp(std::streamoff(offset));
      file << content;
      file.close();
      if (!file)
        cannot_write(path, errno);
    }
  } // namespace

  void require_readable(const Path &path, const std::string &origin)
  {
    std::error_code ignored;
    std::string reason;
    if (::access(path.c_str(), R_OK) != 0)
      reason = std::strerror(errno);
    else if (!std::filesystem::is_regular_file(path, ignored))
      reason = "it is not a regular file";
    if (!reason.empty())
      throw InputError(origin + ": cannot read " + path.string() + ": " + reason +
                       ". Check the name; a path in a file is relative to that file.");
  }

  std::vector<Path> files_in(const Path &directory)
  {
    return {std::filesystem::directory_iterator(directory), std::filesystem::directory_iterator()};
  }

  std::string read_bytes(const Path &path)
  {
    std::ostringstream content;
    content << std::ifstream(path, std::ios::binary).rdbuf();
    return content.str();
  }

  std::string decode_text(const std::string &bytes)
  {
    // Without a byte-order mark, UTF-16 shows in the zero half of its first ASCII letter.
    const std::string start = bytes.substr(0, 2);
    const bool little_endian = start == "\xFF\xFE" || start.find('\0') == 1;
    const bool big_endian = start == "\xFE\xFF" || start.find('\0') == 0;
    std::string text =
      little_endian || big_endian ? from_utf16(bytes, little_endian) : from_bytes(bytes);

    // Byte-order marks, line ends, and what word processors make of blanks and minus signs.
    for (const auto &[from, to] : {std::pair{"\uFEFF", ""},
                                   {"\u200B", ""},
                                   {"\x1A", ""},
                                   {"\r\n", "\n"},
                                   {"\r", "\n"},
                                   {"\u00A0", " "},
                                   {"\u2212", "-"}})
      boost::algorithm::replace_all(text, from, to);
    return text;
  }

  std::string read_text(const Path &path, const std::string &origin)
  {
    require_readable(path, origin);
    if (std::filesystem::file_size(path) > largest_text_file)
      throw InputError(origin + ": " + path.string() +
                       " is larger than the limit of 16 MB. Check that it is the right file.");
    std::string text = decode_text(read_bytes(path));
    if (text.find('\0') != std::string::npos)
      throw InputError(origin + ": " + path.string() + " is not text. Save it as plain text.");
    return text;
  }

  std::vector<std::string> lines_of(const std::string &text)
  {
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);)
      lines.push_back(line);
    return lines;
  }

  void write_file(const Path &path, const std::string &content)
  {
    const Path draft = path.string() + ".part";
    write(draft, content, std::ios::trunc);
    flush_to_disk(draft);
    std::filesystem::rename(draft, path);
  }

  void append_to_file(const Path &path, const std::string &content)
  {
    write(path, content, std::ios::app);
  }

  void write_into_file(const Path &path, const std::size_t offset, const std::string &content)
  {
    write(path, content, std::ios::in, offset);
  }

  void set_file_size(const Path &path, const std::uintmax_t size)
  {
    std::error_code failure;
    std::filesystem::resize_file(path, size, failure);
    if (failure)
      cannot_write(path, failure.value());
  }

  void flush_to_disk(const Path &path)
  {
    const int file = ::open(path.c_str(), O_RDONLY);
    const bool flushed = file >= 0 && (::fsync(file) == 0 || errno == EINVAL);
    const int reason = errno;
    if (file >= 0)
      ::close(file);
    if (!flushed)
      cannot_write(path, reason);
  }

  void drop_from_cache(const Path &path)
  {
    if (const int file = ::open(path.c_str(), O_RDONLY); file >= 0)
    {
      ::posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED);
      ::close(file);
    }
  }
} // namespace vms
