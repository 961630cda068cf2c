#ifndef ncfe_source_io_refusal_h
#define ncfe_source_io_refusal_h

#include <string>
#include <string_view>

namespace ncfe::internal
{
  /**
   * Throws with the cause alone. The caller adds the file's name.
   */
  [[noreturn]] void
  refuse_file(const std::string &complaint);

  inline void
  require_of_file(const bool condition, const char *complaint)
  {
    if (!condition)
      refuse_file(complaint);
  }

  constexpr const char *ends_early = "It ends too early. Export it again.";

  /**
   * Text from a file in quotes: short, and without characters that would act on
   * a terminal.
   */
  std::string
  in_quotes(const std::string_view text);
} // namespace ncfe::internal

#endif
