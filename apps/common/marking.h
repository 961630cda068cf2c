#ifndef ncfe_common_marking_h
#define ncfe_common_marking_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>
#include <deal.II/lac/vector.h>

namespace ncfe::apps
{
  /**
   * Flags for refinement the fewest cells that hold this @p fraction of the
   * squared indicators of all ranks.
   */
  template <int dim>
  void
  flag_largest(const Vector<float> &indicators,
               const double         fraction,
               Triangulation<dim>  &triangulation);
} // namespace ncfe::apps

#endif
