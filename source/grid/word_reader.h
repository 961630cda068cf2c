#ifndef ncfe_grid_word_reader_h
#define ncfe_grid_word_reader_h

#include <charconv>
#include <string_view>

#include "mesh_file.h"

namespace ncfe::internal
{
  /**
   * Walks through a file's content. It throws where the content ends early or
   * a number is malformed, which GridIn checks in debug mode only.
   */
  class WordReader
  {
  public:
    explicit WordReader(const std::string_view content,
                        const char *const      blanks = " \t\r\n")
      : content(content)
      , blanks(blanks)
    {}

    /**
     * The next word, which stays unread. It is empty at the end.
     */
    std::string_view
    peek() const
    {
      const std::size_t start =
        std::min(content.find_first_not_of(blanks, position), content.size());
      return content.substr(start,
                            content.find_first_of(blanks, start) - start);
    }

    std::string_view
    word()
    {
      const std::string_view next = peek();
      require_of_file(!next.empty(), ends_early);
      position = next.data() + next.size() - content.data();
      return next;
    }

    bool
    line_continues() const
    {
      return content.find_first_not_of(blanks, position) <
             content.find('\n', position);
    }

    /**
     * The rest of the line.
     */
    std::string_view
    line()
    {
      const std::size_t end = content.find('\n', position);
      require_of_file(end != std::string_view::npos, ends_early);
      return bytes(end + 1 - position);
    }

    std::string_view
    bytes(const std::size_t count)
    {
      require_of_file(count <= content.size() - position, ends_early);
      return content.substr(std::exchange(position, position + count), count);
    }

    template <typename Number = std::size_t>
    Number
    number()
    {
      std::string_view text = word();
      text.remove_prefix(text[0] == '+');
      Number     value{};
      const auto result =
        std::from_chars(text.data(), text.data() + text.size(), value);
      if (result.ec != std::errc() || result.ptr != text.data() + text.size())
        require_of_file(false,
                        "Line " +
                          std::to_string(
                            1 + std::count(content.data(), text.data(), '\n')) +
                          " does not hold the number that belongs there.");
      return value;
    }

    /**
     * A number of things that the content must still hold.
     */
    std::size_t
    count()
    {
      const std::size_t value = number();
      require_of_file(value <= content.size(), ends_early);
      return value;
    }

  private:
    static constexpr const char *ends_early =
      "It ends too early. Export it again.";

    const std::string_view content;
    const char *const      blanks;
    std::size_t            position = 0;
  };
} // namespace ncfe::internal

#endif
