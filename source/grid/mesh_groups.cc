#include <ncfe/grid/mesh_groups.h>

#include "../io/scanner.h"

namespace ncfe
{
  namespace
  {
    std::string
    listed(const std::vector<std::string> &words, const char *separator)
    {
      constexpr std::size_t most = 60;
      std::string           text;
      for (std::size_t k = 0; k < std::min(words.size(), most); ++k)
        text += (k > 0 ? separator : "") + words[k];
      if (words.size() > most)
        text += " and " + std::to_string(words.size() - most) + " more";
      return text;
    }
  } // namespace



  MeshGroups::MeshGroups(std::string kind, const Ids &ids)
    : kind(std::move(kind))
    , all_ids(ids)
  {
    for (const unsigned int id : ids)
      by_number[id] = {{id}};
  }



  const MeshGroups::Group *
  MeshGroups::find(const std::string &word) const
  {
    if (const auto number = internal::to_number<unsigned int>(word);
        number && by_number.count(*number))
      return &by_number.at(*number);
    if (by_name.count(word))
      return &by_name.at(word);

    for (const bool may_shorten : {false, true})
      {
        std::vector<const Group *> found;
        for (const auto &[name, group] : by_name)
          if (internal::is_same_word(
                name.substr(may_shorten ? name.find('.') + 1 : 0), word))
            found.push_back(&group);
        if (!found.empty())
          return found.size() == 1 ? found[0] : nullptr;
      }
    return nullptr;
  }



  MeshGroups::Ids
  MeshGroups::ids_of(const std::string &word) const
  {
    const Group *const group = find(word);
    AssertThrow(group,
                ExcMessage("the mesh has no " + kind + " id " +
                           internal::in_quotes(word) + ". " + describe()));
    AssertThrow(group->defect.empty(),
                ExcMessage("the group " + internal::in_quotes(word) + " " +
                           group->defect));
    return group->ids;
  }



  std::string
  MeshGroups::describe(const unsigned int id) const
  {
    std::vector<std::string> numbers, names;
    for (const auto &[number, group] : by_number)
      if (group.ids.count(id))
        numbers.push_back(std::to_string(number));
    for (const auto &[name, group] : by_name)
      if (group.ids.count(id))
        names.push_back(internal::in_quotes(name));
    if (numbers.empty() || names.empty())
      return listed(numbers.empty() ? names : numbers, " and ");
    return listed(numbers, " and ") + " (" + listed(names, ", ") + ")";
  }



  std::string
  MeshGroups::describe() const
  {
    std::vector<std::string> numbers, names;
    for (const auto &[number, group] : by_number)
      if (!group.ids.empty())
        numbers.push_back(std::to_string(number));
    for (const auto &[name, group] : by_name)
      if (!group.ids.empty())
        names.push_back(internal::in_quotes(name));
    return "Its ids are " + listed(numbers, ", ") +
           (names.empty() ? "" : ", and its names " + listed(names, ", ")) +
           ".";
  }
} // namespace ncfe
