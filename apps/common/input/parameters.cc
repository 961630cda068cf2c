#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>

#include <boost/algorithm/string.hpp>

#include "parameters.h"

namespace ncfe::apps
{
  namespace
  {
    std::string
    section_of(const std::string &path)
    {
      const auto slash = path.rfind('/');
      return slash == std::string::npos ? "" : path.substr(0, slash);
    }



    std::string
    name_of(const std::string &path)
    {
      return path.substr(path.rfind('/') + 1);
    }


    /**
     * Text that is pasted from a paper has these signs.
     */
    std::string
    in_ascii(std::string text)
    {
      for (const auto &[sign, ascii] :
           {std::pair<const char *, const char *>("\u2212", "-"),
            {"\u2013", "-"},
            {"\u00d7", "*"},
            {"\u00b7", "*"},
            {"\u00a0", " "},
            {"\u03c0", "pi"}})
        boost::replace_all(text, sign, ascii);
      return text;
    }
  } // namespace



  void
  Parameters::in_section_of(
    const std::string                              &path,
    const std::function<void(const std::string &)> &work) const
  {
    const std::string section = section_of(path);
    if (!section.empty())
      handler.enter_subsection(section);
    work(name_of(path));
    if (!section.empty())
      handler.leave_subsection();
  }



  void
  Parameters::declare(const std::string           &path,
                      const std::string           &default_value,
                      const std::string           &documentation,
                      const Patterns::PatternBase &pattern)
  {
    in_section_of(path, [&](const std::string &name) {
      handler.declare_entry(name, default_value, pattern, documentation);
    });
    entries[path].default_value = default_value;
    entries[path].accepted = pattern.description(Patterns::PatternBase::Text);
    if (dynamic_cast<const Patterns::Bool *>(&pattern))
      entries[path].choices = {{"true", "true"},
                               {"yes", "true"},
                               {"false", "false"},
                               {"no", "false"}};
  }



  void
  Parameters::declare_choice(const std::string &path,
                             const Words       &choices,
                             const std::string &documentation)
  {
    const std::string list = boost::join(choices, ", ");
    declare(path,
            choices.front(),
            documentation + " One of: " + list + ".",
            Patterns::Selection(boost::join(choices, "|")));
    for (const std::string &choice : choices)
      declare_synonym(path, choice, choice);
    entries[path].accepted = "one of " + list;
  }



  void
  Parameters::declare_synonym(const std::string &path,
                              const std::string &word,
                              const std::string &choice)
  {
    entries.at(path).choices[word] = choice;
  }



  void
  Parameters::declare_file(const std::string &path,
                           const std::string &documentation)
  {
    declare(path, "", documentation);
    entries[path].is_file = entries[path].is_verbatim = true;
  }



  void
  Parameters::declare_names(const std::string &path,
                            const std::string &default_value,
                            const std::string &documentation)
  {
    declare(path, default_value, documentation);
    entries[path].is_verbatim = true;
  }



  void
  Parameters::declare_numbered(
    const std::string                              &stem,
    const std::function<void(const std::string &)> &declare_section)
  {
    numbered[stem].declare = declare_section;
  }



  void
  Parameters::declare_if_numbered(const std::string &section)
  {
    const auto        space  = section.rfind(' ');
    const auto        family = numbered.find(section.substr(0, space));
    const std::string digits = section.substr(space + 1);
    if (family != numbered.end() && !digits.empty() && digits.size() < 9 &&
        boost::all(digits, boost::is_digit()) &&
        digits == std::to_string(std::stoul(digits)) &&
        family->second.numbers.insert(std::stoul(digits)).second)
      family->second.declare(section);
  }



  void
  Parameters::open_section(const std::string &section, const Origin &origin)
  {
    declare_if_numbered(section);

    Words known;
    for (const auto &[stem, sections] : numbered)
      known.push_back(stem + " " + std::to_string(sections.numbers.size() + 1));
    for (const auto &[path, entry] : entries)
      if (section_of(path) == section)
        return;
      else if (!section_of(path).empty())
        known.push_back(section_of(path));

    AssertThrow(false,
                ExcMessage(origin.place + ": there is no section '" + section +
                           "'. Did you mean '" +
                           ncfe::nearest_word(section, known) + "'?"));
  }



  void
  Parameters::set(const std::string &path,
                  std::string        value,
                  const Origin      &origin)
  {
    declare_if_numbered(section_of(path));
    if (entries.count(path) == 0)
      {
        close();
        Words known, same_name;
        for (const auto &[candidate, entry] : entries)
          {
            known.push_back(candidate);
            if (boost::iequals(name_of(candidate), name_of(path)))
              same_name.push_back(candidate);
          }
        AssertThrow(false,
                    ExcMessage(origin.place + ": there is no parameter '" +
                               path + "'. Did you mean '" +
                               ncfe::nearest_word(
                                 path, same_name.empty() ? known : same_name) +
                               "'?"));
      }

    Entry &entry = entries[path];
    entry.place  = origin.place;
    if (value.size() > 1 && value.front() == '"' &&
        value.find('"', 1) == value.size() - 1)
      value = value.substr(1, value.size() - 2);
    if (!entry.is_verbatim)
      value = in_ascii(value);
    if (boost::iequals(value, entry.default_value))
      value = entry.default_value;
    for (const auto &[word, choice] : entry.choices)
      if (boost::iequals(word,
                         boost::replace_all_copy(
                           boost::replace_all_copy(value, "-", " "), "_", " ")))
        value = choice;
    if (entry.is_file && !value.empty())
      value = std::filesystem::absolute(origin.directory / value).string();

    bool is_valid = true;
    in_section_of(path, [&](const std::string &name) {
      try
        {
          handler.set(name, value);
        }
      catch (const ExceptionBase &)
        {
          is_valid = false;
        }
    });
    require(is_valid,
            path,
            "'" + value + "' is not valid. Expected: " + entry.accepted + "." +
              (boost::contains(value, ",") ?
                 " Write decimals with a point, not a comma." :
                 ""));
  }



  void
  Parameters::close()
  {
    for (const auto &[stem, sections] : numbered)
      if (sections.numbers.empty())
        declare_if_numbered(stem + " 1");
  }



  std::string
  Parameters::get(const std::string &path) const
  {
    std::string value;
    in_section_of(path, [&](const auto &name) { value = handler.get(name); });
    return value;
  }



  double
  Parameters::get_double(const std::string &path) const
  {
    return Utilities::string_to_double(get(path));
  }



  unsigned int
  Parameters::get_count(const std::string &path) const
  {
    return Utilities::string_to_int(get(path));
  }



  bool
  Parameters::get_bool(const std::string &path) const
  {
    return Patterns::Tools::Convert<bool>::to_value(get(path));
  }



  bool
  Parameters::has_default_value(const std::string &path) const
  {
    return get(path) == entries.at(path).default_value;
  }



  bool
  Parameters::agree(const std::string &section,
                    const std::string &other,
                    const std::string &exception) const
  {
    const auto compact = [&](const std::string &path) {
      return boost::erase_all_copy(get(path), " ");
    };
    return std::all_of(entries.begin(), entries.end(), [&](const auto &entry) {
      const std::string &path = entry.first;
      return section_of(path) != section || name_of(path) == exception ||
             compact(path) == compact(other + "/" + name_of(path));
    });
  }



  Parameters::Words
  Parameters::numbered_sections(const std::string &stem) const
  {
    Words sections;
    if (const auto family = numbered.find(stem); family != numbered.end())
      for (const unsigned int number : family->second.numbers)
        sections.push_back(stem + " " + std::to_string(number));
    return sections;
  }



  std::string
  Parameters::describe(const std::string &path) const
  {
    const std::string &place = entries.at(path).place;
    return place.empty() ? path : path + " (" + place + ")";
  }



  void
  Parameters::require(const bool         condition,
                      const std::string &path,
                      const std::string &complaint) const
  {
    AssertThrow(condition, ExcMessage(describe(path) + ": " + complaint));
  }



  void
  Parameters::attribute_to(const std::string           &path,
                           const std::function<void()> &work) const
  {
    try
      {
        work();
      }
    catch (const ExceptionBase &exception)
      {
        require(false, path, ncfe::message_of(exception));
      }
  }



  std::map<std::string, std::string>
  Parameters::changed_values() const
  {
    std::map<std::string, std::string> values;
    for (const auto &entry : entries)
      if (!has_default_value(entry.first))
        values[entry.first] = boost::erase_all_copy(get(entry.first), " ");
    return values;
  }



  std::string
  Parameters::to_text() const
  {
    std::ostringstream text;
    handler.print_parameters(text,
                             ParameterHandler::PRM |
                               ParameterHandler::KeepDeclarationOrder);
    return text.str();
  }
} // namespace ncfe::apps
