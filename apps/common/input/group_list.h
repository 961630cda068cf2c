#ifndef ncfe_common_group_list_h
#define ncfe_common_group_list_h

#include <ncfe/grid/mesh_groups.h>

#include "parameters.h"

namespace ncfe::apps
{
  /**
   * A group of the mesh that the input names.
   */
  struct ListedGroup
  {
    std::string              word;
    const MeshGroups::Group *group;

    /// Whether the input wrote 0, which gives way to groups with names.
    bool is_remainder = false;
  };

  /**
   * Reads @p text, which stands in the parameter @p path: `all`, or a list of
   * numbers and names.
   */
  std::vector<ListedGroup>
  read_group_list(const Parameters  &parameters,
                  const std::string &path,
                  const std::string &text,
                  const MeshGroups  &groups);

  /**
   * For each id that the `Ids` of the sections reach, its section. Throws if
   * two sections that differ reach one id. @p content is what a section gives,
   * such as `condition`.
   */
  std::map<unsigned int, std::string>
  sections_by_id(const Parameters        &parameters,
                 const Parameters::Words &sections,
                 const MeshGroups        &groups,
                 const std::string       &content);
} // namespace ncfe::apps

#endif
