#include "abaqus_blocks.h"

namespace ncfe::internal
{
  namespace
  {
    std::string_view
    unquoted(const std::string_view field)
    {
      return field.size() > 1 && field.front() == '"' && field.back() == '"' ?
               field.substr(1, field.size() - 2) :
               field;
    }



    /**
     * Splits at commas outside quotes.
     */
    template <typename Work>
    void
    for_each_abaqus_field(const std::string_view line, const Work &work)
    {
      bool        is_quoted = false;
      std::size_t start     = 0;
      for (std::size_t k = 0; k <= line.size(); ++k)
        if (k == line.size() || (line[k] == ',' && !is_quoted))
          {
            work(trimmed(line.substr(start, k - start)));
            start = k + 1;
          }
        else
          is_quoted ^= line[k] == '"';
    }



    std::string
    abaqus_word(const std::string_view text)
    {
      std::string word = in_capitals(text);
      word.erase(std::remove_if(word.begin(), word.end(), is_blank),
                 word.end());
      return word;
    }



    AbaqusBlock
    read_keyword(const MeshSource::File &file,
                 std::string_view        line,
                 Scanner                &following)
    {
      AbaqusBlock block;
      block.head = {&file, line, {}};

      // Data may follow a comma that is too much.
      const auto goes_on = [&]() {
        if (line.back() != ',' || following.at_end() ||
            !is_letter(following.peek()[0]))
          return false;
        const std::string_view next = Scanner(following).line();
        const std::string first = abaqus_word(next.substr(0, next.find(',')));
        return next.find('=') != std::string_view::npos ||
               (first.size() > 2 &&
                !spelled_out(first, "GENERATE INTERNAL UNSORTED SHIFT")
                   .empty());
      };
      std::string whole(line.substr(1));
      while (goes_on())
        whole += line = following.line();

      for_each_abaqus_field(whole, [&](const std::string_view field) {
        const std::size_t equals = std::min(field.find('='), field.size());
        if (block.keyword.empty())
          block.keyword = abaqus_word(field);
        else if (!field.empty())
          block.parameters[abaqus_word(field.substr(0, equals))] =
            unquoted(trimmed(field.substr(std::min(equals + 1, field.size()))));
      });
      return block;
    }



    void
    append_abaqus_blocks(MeshSource               &source,
                         const MeshSource::File   &file,
                         std::vector<AbaqusBlock> &blocks)
    {
      Scanner          in(file.content);
      std::string_view data        = in.rest();
      const auto       end_data_at = [&](const char *end) {
        if (!blocks.empty())
          blocks.back().data.emplace_back(&file,
                                          data.substr(0, end - data.data()));
      };
      while (!in.rest().empty())
        {
          const std::string_view line = in.line();
          if (!begins_with(line, "*") || begins_with(line, "**"))
            continue;
          end_data_at(line.data());
          AbaqusBlock block = read_keyword(file, line, in);
          data              = in.rest();

          const bool is_include =
            block.keyword.size() > 3 && begins_with("INCLUDE", block.keyword);
          std::optional<std::string> input;
          for (const auto &[name, value] : block.parameters)
            if (name.size() > 2 && begins_with("INPUT", name) &&
                (is_include ||
                 !spelled_out(block.keyword, "NODE ELEMENT").empty()))
              input = value;
          if (is_include && !input)
            block.head.refuse("has *INCLUDE without INPUT.");
          if (!is_include)
            blocks.push_back(std::move(block));
          if (input)
            append_abaqus_blocks(source, source.include(file, *input), blocks);
        }
      end_data_at(in.rest().data());
    }
  } // namespace



  std::string_view
  spelled_out(const std::string_view word, const std::string_view known)
  {
    std::string_view found;
    unsigned int     n_found = 0;
    for (Scanner in(known); !in.at_end();)
      if (const std::string_view candidate = in.word(); candidate == word)
        return candidate;
      else if (begins_with(candidate, word))
        {
          found = candidate;
          ++n_found;
        }
    return n_found == 1 ? found : "";
  }



  void
  AbaqusBlock::allow(const std::string_view known)
  {
    std::map<std::string, std::string> in_full;
    for (const auto &[name, value] : parameters)
      if (const auto spelling = spelled_out(name, known); spelling.empty())
        refuse_as_unserved(name);
      else
        in_full.emplace(spelling, value);
    parameters = in_full;
  }



  std::string
  AbaqusBlock::required(const std::string &parameter) const
  {
    if (value(parameter).empty())
      head.refuse("has *" + keyword + " without " + parameter + ".");
    return value(parameter);
  }



  std::int64_t
  AbaqusBlock::integer(const std::string                &parameter,
                       const std::optional<std::int64_t> otherwise) const
  {
    if (otherwise && !has(parameter))
      return *otherwise;
    const auto number = to_number<std::int32_t>(required(parameter));
    if (!number)
      head.refuse(is_no_number(value(parameter)));
    return *number;
  }



  void
  AbaqusBlock::for_each_line(
    const std::function<void(const AbaqusLine &)> &work) const
  {
    AbaqusLine line;
    for (const auto &[file, text] : data)
      for (Scanner in(text); !in.rest().empty();)
        {
          line.file = file;
          line.text = in.line();
          if (line.text.empty() || begins_with(line.text, "**"))
            continue;
          line.fields.clear();
          for_each_abaqus_field(line.text, [&](const std::string_view field) {
            // Some writers put only blanks between numbers.
            if (field.empty() || is_letter(field[0]) || field[0] == '"' ||
                field[0] == '_')
              return line.fields.push_back(unquoted(field));
            for (Scanner words(field); !words.at_end();)
              line.fields.push_back(words.word());
          });
          while (!line.fields.empty() && line.fields.back().empty())
            line.fields.pop_back();
          work(line);
        }
  }



  std::vector<AbaqusLine>
  AbaqusBlock::lines(const std::size_t most) const
  {
    std::vector<AbaqusLine> all;
    for_each_line([&](const AbaqusLine &line) {
      if (all.size() == most)
        line.refuse("is more data than *" + keyword + " takes.");
      all.push_back(line);
    });
    return all;
  }



  void
  AbaqusBlock::refuse_as_unserved(const std::string &what) const
  {
    head.refuse("has " + in_quotes(head.text) + ". " +
                (what.empty() ? "" : in_quotes(what) + " in ") + "*" + keyword +
                " may change the mesh, and is not served. Export the nodes, "
                "elements and sets in full.");
  }



  std::vector<AbaqusBlock>
  read_abaqus_blocks(MeshSource &source)
  {
    std::vector<AbaqusBlock> blocks;
    append_abaqus_blocks(source, source.main_file(), blocks);
    return blocks;
  }
} // namespace ncfe::internal
