#ifndef ncfe_common_material_sections_h
#define ncfe_common_material_sections_h

#include "group_list.h"

namespace ncfe::apps
{
  /**
   * One `Material N` section of the input, or the section `Problem` for the
   * remaining cells.
   */
  struct MaterialSection
  {
    /**
     * Where a property stands: here, or else in the section `Problem`.
     */
    std::string
    path_of(const Parameters &parameters, const std::string &property) const
    {
      return (parameters.get(name + "/" + property).empty() ? "Problem" :
                                                              name) +
             "/" + property;
    }

    std::string                  name;
    std::set<types::material_id> ids;
  };

  /**
   * Lets each section have `Ids`, and its own value of these entries of the
   * section `Problem`.
   */
  void
  declare_material_sections(Parameters              &parameters,
                            const Parameters::Words &properties);

  /**
   * Each id of the mesh is in one of the result.
   */
  std::vector<MaterialSection>
  read_material_sections(const Parameters        &parameters,
                         const Parameters::Words &properties,
                         const MeshGroups        &groups);
} // namespace ncfe::apps

#endif
