#include <boost/algorithm/string.hpp>

#include "group_list.h"

namespace ncfe::apps
{
  namespace
  {
    /**
     * Commas and semicolons separate, unless they are in quotes. Blanks do so
     * too, unless they are in quotes or in a name of the mesh.
     */
    Parameters::Words
    words_of(const std::string &text, const MeshGroups &groups)
    {
      if (groups.find(text))
        return {text};

      Parameters::Words words;
      const auto        add_plain = [&](const std::string &plain) {
        Parameters::Words items, parts;
        for (std::string &item :
             boost::split(items, plain, boost::is_any_of(",;")))
          if (boost::trim(item); groups.find(item))
            words.push_back(item);
          else if (!item.empty())
            {
              boost::split(parts,
                           item,
                           boost::is_space(),
                           boost::token_compress_on);
              if (!groups.find(parts[0]))
                parts = {item};
              words.insert(words.end(), parts.begin(), parts.end());
            }
      };

      Parameters::Words pieces;
      boost::split(pieces, text, boost::is_any_of("\""));
      for (std::size_t k = 0; k < pieces.size(); ++k)
        k % 2 == 1 ? words.push_back(pieces[k]) : add_plain(pieces[k]);
      return words.empty() ? Parameters::Words{""} : words;
    }
  } // namespace



  std::vector<ListedGroup>
  read_group_list(const Parameters  &parameters,
                  const std::string &path,
                  const std::string &text,
                  const MeshGroups  &groups)
  {
    std::vector<ListedGroup> list;
    if (boost::iequals(boost::trim_copy(text), "all"))
      {
        for (const auto &[number, group] : groups.by_number)
          if (std::any_of(group.ids.begin(), group.ids.end(), [&](auto id) {
                return groups.all_ids.count(id);
              }))
            list.push_back({std::to_string(number), &group});
        return list;
      }

    for (const std::string &word : words_of(text, groups))
      {
        parameters.attribute_to(path, [&]() { groups.ids_of(word); });
        list.push_back({word, groups.find(word), word == "0"});
      }
    return list;
  }



  std::map<unsigned int, std::string>
  sections_by_id(const Parameters        &parameters,
                 const Parameters::Words &sections,
                 const MeshGroups        &groups,
                 const std::string       &content)
  {
    std::map<unsigned int, std::string>              section_of;
    std::map<const MeshGroups::Group *, std::string> lister_of;
    const auto refuse = [&](const std::string &path,
                            const std::string &what,
                            const std::string &other,
                            const std::string &remedy) {
      parameters.require(false,
                         path,
                         "the " + groups.kind + " id " + what +
                           " already has a " + content + ", from " +
                           parameters.describe(other + "/Ids") + " = " +
                           parameters.get(other + "/Ids") + ". " + remedy);
    };
    const std::string for_overlap =
      "These groups overlap. Give both the same " + content +
      ", or leave one out; the id 0 stands for all that has no number and that "
      "no name has claimed.";

    for (const bool is_last_pass : {false, true})
      for (const std::string &section : sections)
        {
          const std::string path = section + "/Ids";
          for (const auto &[word, group, is_remainder] :
               read_group_list(parameters, path, parameters.get(path), groups))
            {
              if (is_remainder != is_last_pass)
                continue;
              if (!lister_of.emplace(group, section).second)
                refuse(path, word, lister_of.at(group), "List each id once.");
              for (const unsigned int id : group->ids)
                if (const std::string &owner =
                      section_of.emplace(id, section).first->second;
                    !is_remainder && owner != section &&
                    !parameters.agree(owner, section, "Ids"))
                  refuse(path, groups.describe(id), owner, for_overlap);
            }
        }
    return section_of;
  }
} // namespace ncfe::apps
