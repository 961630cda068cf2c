#ifndef ncfe_source_io_scanner_h
#define ncfe_source_io_scanner_h

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <optional>
#include <vector>

#include "refusal.h"

namespace ncfe::internal
{
  inline bool
  is_blank(const char c)
  {
    return c == ' ' || (c >= '\t' && c <= '\r');
  }

  inline bool
  is_digit(const char c)
  {
    return c >= '0' && c <= '9';
  }

  inline char
  capital(const char c)
  {
    return c >= 'a' && c <= 'z' ? char(c - 'a' + 'A') : c;
  }

  inline bool
  is_letter(const char c)
  {
    return capital(c) >= 'A' && capital(c) <= 'Z';
  }

  std::string
  in_capitals(const std::string_view text);

  std::string_view
  trimmed(std::string_view text);

  /**
   * Ignores the case of letters.
   */
  bool
  begins_with(const std::string_view text, const std::string_view start);

  inline bool
  is_same_word(const std::string_view a, const std::string_view b)
  {
    return a.size() == b.size() && begins_with(a, b);
  }

  /**
   * Whether @p word is in @p list, which has blanks between its words.
   */
  bool
  is_one_of(const std::string_view word, const std::string_view list);

  /**
   * Zero if there is none.
   */
  unsigned int
  number_at_end(const std::string_view name);

  /**
   * Nothing unless all of @p text is such a number. A real one may have
   * Fortran's D for its exponent.
   */
  template <typename Number>
  std::optional<Number>
  to_number(std::string_view text)
  {
    text.remove_prefix(text.size() > 1 && text[0] == '+');
    Number            value{};
    const char *const end    = text.data() + text.size();
    const auto        result = std::from_chars(text.data(), end, value);
    if (result.ec != std::errc())
      return {};
    if (result.ptr == end)
      return value;
    if (!std::is_floating_point_v<Number> || capital(*result.ptr) != 'D')
      return {};
    std::string with_e(text);
    with_e[result.ptr - text.data()] = 'E';
    return to_number<Number>(with_e);
  }

  /**
   * The number that starts at @p bytes.
   */
  template <typename Number>
  Number
  from_bytes(const char *const bytes, const bool is_big_endian)
  {
    char copy[sizeof(Number)];
    std::memcpy(copy, bytes, sizeof(Number));
    if (is_big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
      std::reverse(copy, copy + sizeof(Number));
    Number value;
    std::memcpy(&value, copy, sizeof(Number));
    return value;
  }

  /**
   * Throws that something is wrong at @p place, which points into @p content.
   */
  [[noreturn]] void
  refuse_line(const std::string_view content,
              const char *const      place,
              const std::string     &complaint);

  /**
   * The complaint about a word that stands in place of a number.
   */
  std::string
  is_no_number(const std::string_view word);



  /**
   * Walks through a file's content, by words, lines or bytes. It throws where
   * the content ends early or a number is malformed.
   */
  class Scanner
  {
  public:
    /**
     * From a word that starts with @p comment, the rest of a line is skipped.
     */
    explicit Scanner(const std::string_view content, const char comment = ' ')
      : content(content)
      , comment(comment)
    {}

    /**
     * The next word, which stays unread. It is empty at the end.
     */
    std::string_view
    peek() const;

    bool
    at_end() const
    {
      return peek().empty();
    }

    std::string_view
    word();

    /**
     * Reads the next word only if it is this one, in any case of letters.
     */
    bool
    accept(const std::string_view expected);

    void
    expect(const std::string_view expected);

    void
    skip_words(std::size_t count);

    bool
    line_continues() const;

    /**
     * The rest of the line, without blanks around it.
     */
    std::string_view
    line();

    std::string_view
    bytes(const std::size_t count);

    std::string_view
    rest() const
    {
      return content.substr(position);
    }

    template <typename Number = std::size_t>
    Number
    number()
    {
      const std::string_view text  = word();
      const auto             value = to_number<Number>(text);
      if (!value)
        refuse(is_no_number(text));
      return *value;
    }

    template <typename Number>
    Number
    binary(const bool is_big_endian)
    {
      return from_bytes<Number>(bytes(sizeof(Number)).data(), is_big_endian);
    }

    /**
     * Throws unless the rest has room for @p count things of @p size bytes.
     */
    std::size_t
    fitting(const std::size_t count, const std::size_t size = 1) const;

    /**
     * A number of things that the content must still hold.
     */
    std::size_t
    count()
    {
      return fitting(number());
    }

    /**
     * Throws @p complaint about the present line.
     */
    [[noreturn]] void
    refuse(const std::string &complaint) const
    {
      refuse_line(content, content.data() + position, complaint);
    }

  private:
    std::string_view content;
    char             comment;
    std::size_t      position = 0;
  };
} // namespace ncfe::internal

#endif
