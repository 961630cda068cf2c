#include <ncfe/base/text_file.h>

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

namespace ncfe::internal
{
  namespace
  {
    std::string
    encode(const std::u16string &units)
    {
      // From C++20 on, its characters have a type of their own.
      const auto utf8 = std::filesystem::path(units).u8string();
      return {utf8.begin(), utf8.end()};
    }



    std::string
    from_utf16(const std::string &bytes, const bool is_big_endian)
    {
      std::u16string units;
      for (std::size_t k = 0; k + 1 < bytes.size(); k += 2)
        units += char16_t(std::uint8_t(bytes[k + is_big_endian]) |
                          std::uint8_t(bytes[k + !is_big_endian]) << 8);
      try
        {
          return encode(units);
        }
      catch (const std::system_error &)
        {
          return bytes + '\0';
        }
    }



    bool
    is_utf8(const std::string &bytes)
    {
      try
        {
          return std::all_of(bytes.begin(),
                             bytes.end(),
                             [](const unsigned char c) { return c < 128; }) ||
                 !std::filesystem::path(bytes).u16string().empty();
        }
      catch (const std::system_error &)
        {
          return false;
        }
    }
  } // namespace



  std::string
  to_utf8(std::string bytes)
  {
    if (is_utf8(bytes))
      return bytes;
    std::u16string units;
    for (const unsigned char byte : bytes)
      units += char16_t(byte);
    return encode(units);
  }



  std::string
  read_bytes(const std::string &file_name,
             const std::string &role,
             const std::size_t  limit)
  {
    std::ifstream file(file_name, std::ios::binary);
    AssertThrow(file && !std::filesystem::is_directory(file_name),
                ExcMessage("Cannot open the " + role + " '" + file_name +
                           "'. Check that it exists and may be read."));
    std::string     bytes;
    std::error_code is_a_pipe;
    if (const auto size = std::filesystem::file_size(file_name, is_a_pipe);
        !is_a_pipe)
      bytes.reserve(std::min<std::size_t>(size, limit) + 1);
    for (std::array<char, 1 << 16> chunk; file && bytes.size() < limit;)
      {
        file.read(chunk.data(), std::min(chunk.size(), limit - bytes.size()));
        bytes.append(chunk.data(), file.gcount());
      }
    AssertThrow(!file.bad(),
                ExcMessage("Cannot read the " + role + " '" + file_name +
                           "' to its end. Check the disk that it is on."));
    return bytes;
  }



  std::string
  decode_text(std::string bytes)
  {
    std::string text = std::move(bytes);


    // Without a byte order mark, the first letter's zero byte tells UTF-16.
    if (boost::starts_with(text, "\xFF\xFE") ||
        (text.size() > 1 && text[1] == 0))
      text = from_utf16(text, false);
    else if (boost::starts_with(text, "\xFE\xFF") ||
             (text.size() > 1 && text[0] == 0))
      text = from_utf16(text, true);
    AssertThrow(
      text.find('\0') == std::string::npos,
      ExcMessage(
        "It is no text in ASCII, UTF-8 or UTF-16. Save it as one of them."));

    text = to_utf8(std::move(text));
    if (boost::starts_with(text, "\xEF\xBB\xBF"))
      text.erase(0, 3);
    if (text.find('\n') == std::string::npos)
      std::replace(text.begin(), text.end(), '\r', '\n');
    text.erase(std::remove(text.begin(), text.end(), '\r'), text.end());
    if (!boost::ends_with(text, "\n"))
      text += '\n';
    return text;
  }
} // namespace ncfe::internal
