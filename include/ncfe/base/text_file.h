#ifndef ncfe_base_text_file_h
#define ncfe_base_text_file_h

#include <ncfe/base/config.h>

#include <string>

namespace ncfe::internal
{
  /**
   * @p role names the file in messages, such as "mesh file".
   */
  std::string
  read_bytes(const std::string &file_name, const std::string &role);

  /**
   * Converts from UTF-16, to Unix line ends, and drops a byte order mark.
   */
  std::string
  decode_text(std::string bytes);
} // namespace ncfe::internal

#endif
