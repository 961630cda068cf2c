#ifndef ncfe_common_parameter_file_h
#define ncfe_common_parameter_file_h

#include "parameters.h"

namespace ncfe::apps
{
  /**
   * Reads a file in ParameterHandler's syntax. ParameterHandler's own reader
   * cannot declare sections as it meets them, nor tell a value's file and line
   * afterwards.
   */
  void
  read_parameter_file(const std::string &file_name, Parameters &parameters);

  /**
   * Applies one `Section/Name=value` from the command line.
   */
  void
  read_assignment(const std::string &assignment, Parameters &parameters);
} // namespace ncfe::apps

#endif
