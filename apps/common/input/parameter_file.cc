#include <ncfe/base/collective.h>
#include <ncfe/base/text_file.h>

#include <boost/algorithm/string.hpp>
#include <boost/algorithm/string/trim_all.hpp>

#include "parameter_file.h"

namespace ncfe::apps
{
  namespace
  {
    void
    require(const bool         condition,
            const Origin      &origin,
            const std::string &complaint)
    {
      AssertThrow(condition, ExcMessage(origin.place + ": " + complaint));
    }



    void
    assign(const std::string &section,
           const std::string &assignment,
           const Origin      &origin,
           Parameters        &parameters)
    {
      const auto equals = assignment.find('=');
      require(equals != std::string::npos,
              origin,
              "'" + assignment + "' has no value. Write 'Name = value'.");

      std::vector<std::string> path;
      boost::split(path, assignment.substr(0, equals), boost::is_any_of("/"));
      for (std::string &word : path)
        boost::trim_all(word);
      if (!section.empty())
        path.insert(path.begin(), section);
      parameters.set(boost::join(path, "/"),
                     boost::trim_copy(assignment.substr(equals + 1)),
                     origin);
    }



    /**
     * The lines that say something, with their numbers. Comments are gone, and
     * lines that end in a backslash are joined with the next.
     */
    std::vector<std::pair<unsigned int, std::string>>
    statements_of(const std::string &text)
    {
      std::vector<std::pair<unsigned int, std::string>> statements;
      std::istringstream                                lines(text);
      bool                                              continues = false;
      unsigned int                                      number    = 0;
      for (std::string line; std::getline(lines, line);)
        {
          ++number;
          for (auto hash = line.find('#'); hash != std::string::npos;
               hash      = line.find('#', hash))
            if (hash > 0 && line[hash - 1] == '\\')
              line.erase(hash - 1, 1);
            else
              line.erase(hash);
          std::replace(line.begin(), line.end(), '\t', ' ');
          boost::trim(line);

          if (continues)
            statements.back().second += line;
          else if (!line.empty())
            statements.emplace_back(number, line);
          continues = boost::ends_with(line, "\\");
          if (continues)
            statements.back().second.pop_back();
        }
      return statements;
    }



    std::string
    text_of(const std::string &file_name)
    {
      const std::string bytes = read_bytes(file_name, "parameter file");
      try
        {
          return decode_text(bytes);
        }
      catch (const ExceptionBase &exception)
        {
          require(false, {file_name, {}}, message_of(exception));
          return {};
        }
    }



    void
    read_file(const std::filesystem::path &file,
              const std::string           &enclosing_section,
              const unsigned int           depth,
              Parameters                  &parameters)
    {
      const std::string text = text_of(file.string());
      require(!boost::all(text, boost::is_space()),
              {file.string(), {}},
              "the file is empty. Save it again, or leave it out to get the "
              "defaults.");

      std::string section = enclosing_section;
      Origin      section_origin;
      for (const auto &[number, statement] : statements_of(text))
        {
          const Origin origin{file.string() + ", line " +
                                std::to_string(number),
                              file.parent_path()};
          const auto   space = std::min(statement.find(' '), statement.size());
          const std::string keyword =
            boost::to_lower_copy(statement.substr(0, space));
          const std::string rest = boost::trim_copy(statement.substr(space));

          if (keyword == "set")
            assign(section, rest, origin, parameters);
          else if (keyword == "subsection")
            {
              require(section.empty(),
                      origin,
                      "sections do not nest. Close '" + section +
                        "' with 'end' first.");
              section        = boost::trim_all_copy(rest);
              section_origin = origin;
              require(!section.empty(), origin, "the section needs a name.");
              parameters.open_section(section, origin);
            }
          else if (keyword == "end" && rest.empty())
            {
              require(section != enclosing_section,
                      origin,
                      "this 'end' closes no section.");
              section.clear();
            }
          else if (keyword == "include")
            {
              require(depth < 16, origin, "the file includes itself.");
              read_file(origin.directory / rest,
                        section,
                        depth + 1,
                        parameters);
            }
          else
            require(false,
                    origin,
                    "cannot read '" + statement.substr(0, 60) +
                      "'. A line begins with set, subsection, end or include.");
        }
      require(section == enclosing_section,
              section_origin,
              "the section '" + section + "' has no 'end'.");
    }
  } // namespace



  void
  read_parameter_file(const std::string &file_name, Parameters &parameters)
  {
    read_file(file_name, "", 0, parameters);
  }



  void
  read_assignment(const std::string &assignment, Parameters &parameters)
  {
    assign("", assignment, {"--set", {}}, parameters);
  }
} // namespace ncfe::apps
