#ifndef ncfe_common_error_norms_h
#define ncfe_common_error_norms_h

#include <deal.II/dofs/dof_handler.h>

#include "formula.h"
#include "linear_solver.h"

namespace ncfe::apps
{
  struct ErrorNorms
  {
    double L2;

    /// The broken seminorm.
    double H1;

    /// False if the exact solution is so singular that the integrals diverge.
    bool are_resolved;
  };

  /**
   * The norms of $u - u_h$, to four digits. Cells are subdivided until two
   * Gauss rules agree, so coarse meshes and singular solutions are served too.
   * @p solution needs ghost entries. With @p n_fixed_points, that Gauss rule
   * alone is used, as papers do.
   */
  template <int dim>
  ErrorNorms
  compute_errors(const DoFHandler<dim>            &dof_handler,
                 const GlobalVector               &solution,
                 const Formula<dim>               &exact,
                 const std::optional<unsigned int> n_fixed_points);
} // namespace ncfe::apps

#endif
