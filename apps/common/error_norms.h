#ifndef ncfe_common_error_norms_h
#define ncfe_common_error_norms_h

#include <deal.II/dofs/dof_handler.h>

#include "formula.h"
#include "linear_solver.h"

namespace ncfe::apps
{
  template <int dim>
  struct ErrorRequest
  {
    /// Consecutive components of the exact solution.
    std::vector<Formula<dim>> exact;
    unsigned int              first_component;

    /// Of the highest derivatives to measure.
    unsigned int order;

    /// If set, that Gauss rule alone is used, as papers do.
    std::optional<unsigned int> n_fixed_points;
  };

  struct ErrorNorms
  {
    /// The L2 norm, and the broken H1 and H2 seminorms.
    std::array<double, 3> norms;

    /// False if the exact solution is so singular that the integrals diverge.
    bool are_resolved;
  };

  /**
   * The norms of $u - u_h$, to four digits. Cells are subdivided until two
   * Gauss rules agree, so coarse meshes and singular solutions are served too.
   * @p solution needs ghost entries.
   */
  template <int dim>
  ErrorNorms
  compute_errors(const DoFHandler<dim>   &dof_handler,
                 const GlobalVector      &solution,
                 const ErrorRequest<dim> &request);
} // namespace ncfe::apps

#endif
