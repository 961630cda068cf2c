#ifndef ncfe_numerics_load_check_h
#define ncfe_numerics_load_check_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/grid/tria.h>

#include <ncfe/base/interval.h>

#include <functional>
#include <optional>
#include <set>

namespace ncfe
{
  /**
   * A function, and bounds on its values in a box, as interval arithmetic
   * gives them.
   */
  template <int dim>
  struct BoundedFunction
  {
    std::function<double(const Point<dim> &)>                  value;
    std::function<Interval(const std::array<Interval, dim> &)> range;
  };

  template <int dim>
  struct MissedPatch
  {
    /// The center of the cell or face with the largest error.
    Point<dim> place;

    /// Relative to the integral of the absolute value. It is empty if no point
    /// was found at which the function is not zero.
    std::optional<double> error;
  };

  /**
   * Finds where @p load varies so fast within cells that @p rule, and a finer
   * one too, gets its integrals wrong by some percent. The bounds reveal a
   * patch that no point of any rule meets. All ranks must call it.
   */
  template <int dim>
  std::optional<MissedPatch<dim>>
  find_missed_patch(const BoundedFunction<dim> &load,
                    const Triangulation<dim>   &tria,
                    const Quadrature<dim>      &rule);

  /**
   * The same on the faces with these ids.
   */
  template <int dim>
  std::optional<MissedPatch<dim>>
  find_missed_patch(const BoundedFunction<dim>         &load,
                    const Triangulation<dim>           &tria,
                    const std::set<types::boundary_id> &ids,
                    const Quadrature<dim - 1>          &rule);
} // namespace ncfe

#endif
