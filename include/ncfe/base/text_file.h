#ifndef ncfe_base_text_file_h
#define ncfe_base_text_file_h

#include <ncfe/base/config.h>

#include <string>

namespace ncfe::internal
{
  /**
   * @p role names the file in messages, such as "mesh file". It reads at most
   * @p limit bytes.
   */
  std::string
  read_bytes(const std::string &file_name,
             const std::string &role,
             const std::size_t  limit = std::string::npos);

  /**
   * Takes what is not valid UTF-8 for Latin-1, which editors on Windows still
   * save.
   */
  std::string
  to_utf8(std::string bytes);

  /**
   * Converts from UTF-16, to Unix line ends, and drops a byte order mark.
   */
  std::string
  decode_text(std::string bytes);
} // namespace ncfe::internal

namespace ncfe
{
  using internal::decode_text;
  using internal::read_bytes;
} // namespace ncfe

#endif
