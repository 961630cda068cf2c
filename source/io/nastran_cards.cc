#include "nastran_cards.h"
#include "scanner.h"

namespace ncfe::internal
{
  namespace
  {
    class NastranSplitter
    {
    public:
      NastranSplitter(MeshSource                                     &source,
                      const std::function<void(const NastranCard &)> &work)
        : source(source)
        , work(work)
      {
        // What stands before BEGIN BULK has another syntax.
        for (Scanner in(source.main_file().content, '$');
             !in.at_end() && is_in_bulk;
             in.line())
          is_in_bulk = !(is_same_word(in.word(), "BEGIN") &&
                         begins_with(in.peek(), "BULK"));
        read(source.main_file());
        finish_card();
      }

      NastranMarks marks;

    private:
      void
      read(const MeshSource::File &file)
      {
        for (Scanner in(file.content);
             !in.rest().empty() && !marks.has_end_data;)
          {
            const std::string_view whole = in.bytes(
              std::min(in.rest().find('\n'), in.rest().size() - 1) + 1);
            const std::string_view line = whole.substr(0, whole.find('$'));
            Scanner                words(line);
            if (words.at_end())
              continue;
            if (words.accept("BEGIN"))
              begin_section(words, file);
            else if (!is_in_bulk)
              continue;
            else if (begins_with(words.peek(), "ENDDATA"))
              marks.has_end_data = true;
            else if (begins_with(words.peek(), "INCLUDE"))
              read(source.include(file, included_name(whole, in)));
            else
              read_line(line, file);
          }
      }

      void
      begin_section(Scanner &words, const MeshSource::File &file)
      {
        const char *const place = words.rest().data();
        if (!words.accept("BULK") || !words.at_end())
          refuse_line(file,
                      place,
                      "begins the part " + in_quotes(trimmed(words.rest())) +
                        " (BEGIN), which is not served. Export one flat "
                        "model.");
        is_in_bulk = marks.has_begin_bulk = true;
      }

      /**
       * A name in quotes may go on over several lines.
       */
      static std::string
      included_name(const std::string_view line, Scanner &following)
      {
        std::string name(trimmed(trimmed(line).substr(std::strlen("INCLUDE"))));
        if (name.empty() || (name[0] != '\'' && name[0] != '"'))
          return name;
        std::size_t searched = 1, end = 0;
        while ((end = name.find(name[0], searched)) == std::string::npos)
          {
            searched = name.size();
            name += following.line();
          }
        return name.substr(1, end - 1);
      }

      void
      read_line(const std::string_view line, const MeshSource::File &file)
      {
        // Beyond column 80 a card of fixed format has remarks.
        const bool is_free = line.substr(0, 80).find(',') != std::string::npos;
        const std::string padded = is_free ? "" : without_tabs(line);

        std::string_view rest = is_free ? line : padded;
        const auto       next = [&](const std::size_t width) {
          const std::size_t size =
            std::min(is_free ? rest.find(',') : width, rest.size());
          const std::string_view field = trimmed(rest.substr(0, size));
          rest.remove_prefix(std::min(size + is_free, rest.size()));
          return field;
        };

        const std::string_view first = next(8);
        const bool is_large = first.find('*') != std::string_view::npos;
        if (!first.empty() && first[0] != '+' && first[0] != '*')
          {
            finish_card();
            card.name  = in_capitals(trimmed(first.substr(0, first.find('*'))));
            card.file  = &file;
            card.place = line.data();
          }
        for (unsigned int k = 0; k < (is_large ? 4U : 8U); ++k)
          card.fields.emplace_back(next(is_large ? 16 : 8));

        // A free line may go on where a continuation mark would stand.
        while (is_free && !trimmed(rest).empty())
          if (const std::string_view field = next(0);
              !trimmed(rest).empty() || (!field.empty() && is_digit(field[0])))
            card.fields.emplace_back(field);
      }

      static std::string
      without_tabs(const std::string_view line)
      {
        std::string result;
        for (const char c : line.substr(0, 80))
          c == '\t' ? result.resize(result.size() / 8 * 8 + 8, ' ') :
                      result.push_back(c);
        return result;
      }

      void
      finish_card()
      {
        if (card.file)
          work(card);
        card.fields.clear();
      }

      MeshSource                                     &source;
      const std::function<void(const NastranCard &)> &work;
      NastranCard                                     card;
      bool                                            is_in_bulk = true;
    };
  } // namespace



  std::size_t
  NastranCard::integer(const std::size_t                k,
                       const std::optional<std::size_t> otherwise) const
  {
    const auto value =
      field(k).empty() ? otherwise : to_number<std::size_t>(field(k));
    if (!value)
      refuse(is_no_number(field(k)));
    return *value;
  }



  double
  NastranCard::real(const std::size_t k) const
  {
    std::string       text(field(k));
    const std::size_t sign = text.find_first_of("+-", 1);
    if (sign != std::string::npos && !is_letter(text[sign - 1]))
      text.insert(sign, 1, 'E');
    const auto value = text.empty() ? 0. : to_number<double>(text);
    if (!value)
      refuse(is_no_number(field(k)));
    return *value;
  }



  NastranMarks
  for_each_nastran_card(MeshSource                                     &source,
                        const std::function<void(const NastranCard &)> &work)
  {
    return NastranSplitter(source, work).marks;
  }
} // namespace ncfe::internal
