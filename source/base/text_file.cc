#include <ncfe/base/text_file.h>

#include <boost/algorithm/string/predicate.hpp>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace ncfe::internal
{
  std::string
  read_text_file(const std::string &file_name, const std::string &role)
  {
    std::ifstream file(file_name, std::ios::binary);
    AssertThrow(file && !std::filesystem::is_directory(file_name),
                ExcMessage("Cannot open the " + role + " '" + file_name +
                           "'. Check that it exists and may be read."));
    std::ostringstream buffer;
    buffer << file.rdbuf();
    std::string text = buffer.str();

    AssertThrow(text.find('\0') == std::string::npos,
                ExcMessage("The " + role + " '" + file_name +
                           "' is binary or in UTF-16. Save it as ASCII or "
                           "UTF-8 text."));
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
