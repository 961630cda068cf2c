#include "material_sections.h"

namespace ncfe::apps
{
  void
  declare_material_sections(Parameters              &parameters,
                            const Parameters::Words &properties)
  {
    parameters.declare_numbered(
      "Material", [&parameters, properties](const std::string &section) {
        parameters.declare_names(
          section + "/Ids",
          "",
          "Material ids of the mesh, or its names. Add the sections "
          "Material 2, Material 3, ... for others.");
        const std::string prefix = section + "/";
        for (const std::string &property : properties)
          parameters.declare(prefix + property,
                             "",
                             "Empty: that of the section Problem.");
      });
  }



  std::vector<MaterialSection>
  read_material_sections(const Parameters        &parameters,
                         const Parameters::Words &properties,
                         const MeshGroups        &groups)
  {
    Parameters::Words named;
    for (const std::string &section : parameters.numbered_sections("Material"))
      if (const std::string prefix = section + "/";
          !parameters.has_default_value(prefix + "Ids"))
        named.push_back(section);
      else
        for (const std::string &property : properties)
          parameters.require(parameters.has_default_value(prefix + property),
                             prefix + "Ids",
                             "name the ids that have this material.");

    auto section_of = sections_by_id(parameters, named, groups, "material");
    for (const types::material_id id : groups.all_ids)
      section_of.emplace(id, "Problem");
    std::map<std::string, std::set<types::material_id>> ids_of;
    for (const auto &[id, section] : section_of)
      ids_of[section].insert(id);

    std::vector<MaterialSection> sections;
    sections.reserve(ids_of.size());
    for (const auto &[name, ids] : ids_of)
      sections.push_back({name, ids});
    return sections;
  }
} // namespace ncfe::apps
