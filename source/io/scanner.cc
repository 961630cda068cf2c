#include <utility>

#include "scanner.h"

namespace ncfe::internal
{
  std::string
  in_capitals(const std::string_view text)
  {
    std::string result(text);
    std::transform(text.begin(), text.end(), result.begin(), capital);
    return result;
  }



  std::string_view
  trimmed(std::string_view text)
  {
    while (!text.empty() && is_blank(text.front()))
      text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back()))
      text.remove_suffix(1);
    return text;
  }



  bool
  begins_with(const std::string_view text, const std::string_view start)
  {
    return text.size() >= start.size() &&
           std::equal(start.begin(),
                      start.end(),
                      text.begin(),
                      [](const char a, const char b) {
                        return capital(a) == capital(b);
                      });
  }



  bool
  is_one_of(const std::string_view word, const std::string_view list)
  {
    for (Scanner in(list); !in.at_end();)
      if (is_same_word(in.word(), word))
        return true;
    return false;
  }



  unsigned int
  number_at_end(const std::string_view name)
  {
    const auto digits = name.substr(name.find_last_not_of("0123456789") + 1);
    return digits.size() > 9 ? 0 : to_number<unsigned int>(digits).value_or(0);
  }



  void
  refuse_line(const std::string_view content,
              const char *const      place,
              const std::string     &complaint)
  {
    refuse_file("Line " +
                std::to_string(1 + std::count(content.data(), place, '\n')) +
                " " + complaint);
  }



  std::string
  is_no_number(const std::string_view word)
  {
    return "does not hold the number that belongs there, but " +
           in_quotes(word) + ".";
  }



  std::string_view
  Scanner::peek() const
  {
    std::size_t start = position;
    while (start < content.size())
      if (is_blank(content[start]))
        ++start;
      else if (content[start] == comment)
        start = std::min(content.find('\n', start), content.size());
      else
        break;
    std::size_t end = start;
    while (end < content.size() && !is_blank(content[end]))
      ++end;
    return content.substr(start, end - start);
  }



  std::string_view
  Scanner::word()
  {
    const std::string_view next = peek();
    require_of_file(!next.empty(), ends_early);
    position = next.data() + next.size() - content.data();
    return next;
  }



  bool
  Scanner::accept(const std::string_view expected)
  {
    return is_same_word(peek(), expected) && !word().empty();
  }



  void
  Scanner::expect(const std::string_view expected)
  {
    if (const std::string_view found = word(); !is_same_word(found, expected))
      refuse("has " + in_quotes(found) + " where " + in_quotes(expected) +
             " belongs. Export it again.");
  }



  void
  Scanner::skip_words(std::size_t count)
  {
    while (count-- > 0)
      word();
  }



  bool
  Scanner::line_continues() const
  {
    for (const char c : rest())
      if (c == '\n' || !is_blank(c))
        return c != '\n' && c != comment;
    return false;
  }



  std::string_view
  Scanner::line()
  {
    require_of_file(position < content.size(), ends_early);
    const std::size_t last =
      std::min(content.find('\n', position), content.size() - 1);
    return trimmed(bytes(last + 1 - position));
  }



  std::string_view
  Scanner::bytes(const std::size_t count)
  {
    return content.substr(std::exchange(position, position + fitting(count)),
                          count);
  }



  std::size_t
  Scanner::fitting(const std::size_t count, const std::size_t size) const
  {
    require_of_file(count <= rest().size() / std::max<std::size_t>(size, 1),
                    "It ends too early for the amount of data that it "
                    "announces. Export it again.");
    return count;
  }
} // namespace ncfe::internal
