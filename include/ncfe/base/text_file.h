#ifndef ncfe_base_text_file_h
#define ncfe_base_text_file_h

#include <ncfe/base/config.h>

#include <string>

namespace ncfe::internal
{
  /**
   * The content of a text file, with Unix line ends and without a byte order
   * mark. @p role names the file in messages, such as "mesh file".
   */
  std::string
  read_text_file(const std::string &file_name, const std::string &role);
} // namespace ncfe::internal

#endif
