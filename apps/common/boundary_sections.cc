#include <boost/algorithm/string.hpp>

#include "boundary_sections.h"

namespace ncfe::apps
{
  namespace
  {
    std::string
    describe_ids(const std::vector<types::boundary_id> &ids)
    {
      return Patterns::Tools::to_string(ids);
    }
  } // namespace



  std::vector<types::boundary_id>
  read_boundary_ids(const Parameters                      &parameters,
                    const std::string                     &path,
                    const std::string                     &text,
                    const std::vector<types::boundary_id> &mesh_ids,
                    const std::string                     &kind)
  {
    if (boost::iequals(text, "all"))
      return mesh_ids;

    std::vector<std::string> words;
    const auto               is_separator = boost::is_any_of(", ;");
    boost::split(words,
                 boost::trim_copy_if(text, is_separator),
                 is_separator,
                 boost::token_compress_on);
    const auto complaint_about = [&](const std::string &word) {
      return "the mesh has no " + kind + " id '" + word + "'. Its ids are " +
             describe_ids(mesh_ids) + ".";
    };
    std::vector<types::boundary_id> ids;
    for (const std::string &word : words)
      {
        const auto id = std::find_if(mesh_ids.begin(),
                                     mesh_ids.end(),
                                     [&](const auto candidate) {
                                       return std::to_string(candidate) == word;
                                     });
        parameters.require(id != mesh_ids.end(), path, complaint_about(word));
        ids.push_back(*id);
      }
    return ids;
  }



  void
  declare_boundary_sections(
    Parameters                                     &parameters,
    const Parameters::Words                        &types,
    const std::function<void(const std::string &)> &declare_more)
  {
    parameters.declare_numbered(
      "Boundary",
      [&parameters, types, declare_more](const std::string &section) {
        parameters.declare(
          section + "/Ids",
          "all",
          "A list of boundary ids, or 'all'. Add the sections Boundary 2, "
          "Boundary 3, ... "
          "for other conditions, so that each id stands in exactly one.");
        parameters.declare_choice(section + "/Type",
                                  types,
                                  "The kind of condition.");
        declare_more(section);
      });
  }



  std::vector<BoundarySection>
  read_boundary_sections(const Parameters                      &parameters,
                         const std::vector<types::boundary_id> &mesh_ids)
  {
    std::vector<BoundarySection>              sections;
    std::map<types::boundary_id, std::string> section_of;
    for (const std::string &name : parameters.numbered_sections("Boundary"))
      {
        const std::string path = name + "/Ids";
        sections.push_back({name,
                            parameters.get(name + "/Type"),
                            read_boundary_ids(parameters,
                                              path,
                                              parameters.get(path),
                                              mesh_ids)});
        for (const types::boundary_id id : sections.back().ids)
          {
            const auto [owner, is_new] = section_of.emplace(id, path);
            parameters.require(is_new,
                               path,
                               "the boundary id " + std::to_string(id) +
                                 " already has a condition, from " +
                                 parameters.describe(owner->second) + " = " +
                                 parameters.get(owner->second) +
                                 ". List each id once.");
          }
      }

    std::vector<types::boundary_id> left_out;
    for (const types::boundary_id id : mesh_ids)
      if (section_of.count(id) == 0)
        left_out.push_back(id);
    AssertThrow(left_out.empty(),
                ExcMessage("No condition is given for the boundary id " +
                           describe_ids(left_out) +
                           ". Name each of the mesh's ids (" +
                           describe_ids(mesh_ids) +
                           ") in the Ids of a Boundary section."));
    return sections;
  }
} // namespace ncfe::apps
