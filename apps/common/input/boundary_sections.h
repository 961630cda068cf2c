#ifndef ncfe_common_boundary_sections_h
#define ncfe_common_boundary_sections_h

#include <deal.II/base/types.h>

#include <ncfe/forms/site.h>

#include "group_list.h"

namespace ncfe::apps
{
  /**
   * One `Boundary N` section of the input.
   */
  struct BoundarySection
  {
    std::string name;
    std::string type;

    /// Of faces on the boundary, and inside the domain.
    std::set<types::boundary_id> ids = {};

    /// The parameters by which a natural condition gives a load.
    Parameters::Words loads = {};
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
   * Throws unless the sections give all of the boundary one condition, and
   * inner faces only such as make sense there. Adds to @p warnings.
   */
  std::vector<BoundarySection>
  read_boundary_sections(const Parameters         &parameters,
                         const MeshGroups         &groups,
                         std::vector<std::string> &warnings);

  /**
   * For vibration modes: throws if the input has loads, probes or an adaptive
   * mesh, or one of these entries in a section.
   */
  void
  require_no_static_data(const Parameters                   &parameters,
                         const std::vector<BoundarySection> &sections,
                         const Parameters::Words            &entries);

  /**
   * For loads on faces. Inside the domain it is zero, since a load there acts
   * on neither side in particular.
   */
  template <int dim>
  Tensor<1, dim>
  outward_normal(const Site<dim> &site)
  {
    return double(site.cell->at_boundary(site.face_no)) * site.normal;
  }
} // namespace ncfe::apps

#endif
