#ifndef ncfe_common_boundary_sections_h
#define ncfe_common_boundary_sections_h

#include <deal.II/base/types.h>

#include "parameters.h"

namespace ncfe::apps
{
  /**
   * One `Boundary N` section of the input.
   */
  struct BoundarySection
  {
    std::string                     name;
    std::string                     type;
    std::vector<types::boundary_id> ids;
  };

  /**
   * Declares `Ids` and `Type` for each section, and calls @p declare_more with
   * its name.
   */
  void
  declare_boundary_sections(
    Parameters                                     &parameters,
    const Parameters::Words                        &types,
    const std::function<void(const std::string &)> &declare_more);

  /**
   * Reads @p text, which stands in the parameter @p path: `all`, or a list of
   * the mesh's ids.
   */
  std::vector<types::boundary_id>
  read_boundary_ids(const Parameters                      &parameters,
                    const std::string                     &path,
                    const std::string                     &text,
                    const std::vector<types::boundary_id> &mesh_ids,
                    const std::string                     &kind = "boundary");

  /**
   * Throws unless the sections name each of the mesh's ids exactly once.
   */
  std::vector<BoundarySection>
  read_boundary_sections(const Parameters                      &parameters,
                         const std::vector<types::boundary_id> &mesh_ids);
} // namespace ncfe::apps

#endif
