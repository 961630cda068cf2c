#ifndef ncfe_numerics_marking_h
#define ncfe_numerics_marking_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>
#include <deal.II/lac/vector.h>

namespace ncfe
{
  /**
   * Flags for refinement the fewest cells that hold this @p fraction of the
   * squared indicators of all ranks, as Dörfler proposed. Those of cells that a
   * rank does not own must be zero, as the estimators leave them.
   */
  template <int dim>
  void
  flag_largest(const Vector<float> &indicators,
               const double         fraction,
               Triangulation<dim>  &triangulation);
} // namespace ncfe

#endif
