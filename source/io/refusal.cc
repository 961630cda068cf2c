#include <ncfe/base/config.h>

#include <ncfe/base/text_file.h>

#include "refusal.h"

namespace ncfe::internal
{
  void
  refuse_file(const std::string &complaint)
  {
    AssertThrow(false, ExcMessage(complaint));
    std::abort();
  }



  std::string
  in_quotes(const std::string_view text)
  {
    constexpr std::size_t longest = 80;

    std::size_t length = std::min(text.size(), longest);
    while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
      --length;
    std::string shown = to_utf8(std::string(text.substr(0, length)));
    for (char &c : shown)
      if (static_cast<unsigned char>(c) < ' ' || c == '\x7F')
        c = '?';
    return "'" + shown + (length < text.size() ? "...'" : "'");
  }
} // namespace ncfe::internal
