#ifndef ncfe_common_load_resolution_h
#define ncfe_common_load_resolution_h

#include "discretization.h"
#include "mesh.h"

namespace ncfe::apps
{
  /**
   * Warns of each source, reaction, density or boundary datum that varies too
   * fast for the cells, so that the rule gets its integrals over them wrong by
   * some percent. Bounds on the formula find a patch that no point of any rule
   * meets.
   */
  template <int dim>
  std::vector<std::string>
  unresolved_loads(const Parameters          &parameters,
                   const Mesh<dim>           &mesh,
                   const Discretization<dim> &discretization);
} // namespace ncfe::apps

#endif
