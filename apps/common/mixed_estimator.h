#ifndef ncfe_common_mixed_estimator_h
#define ncfe_common_mixed_estimator_h

#include <deal.II/dofs/dof_handler.h>

#include "linear_solver.h"
#include "vector_problem.h"

namespace ncfe::apps
{
  /**
   * A residual estimator for the equations of MixedForm. With $k = a + b$,
   * @f[
   *   \eta_K^2 = \frac{h^2}{k}\|f + \nabla\cdot\sigma
   *       - \theta\,(u\cdot\nabla)u\|_K^2 + k\,\|\nabla\cdot u + c\,p\|_K^2
   *     + \sum_F w_F\Bigl(\frac hk\|[\sigma n]\|_F^2
   *       + \frac kh\|[u]\|_F^2\Bigr).
   * @f]
   * The rest is as for ErrorEstimator. Returns the norm of the indicators.
   */
  template <int dim>
  double
  estimate_mixed_error(const VectorProblem<dim> &problem,
                       const DoFHandler<dim>    &dof_handler,
                       const GlobalVector       &solution,
                       Vector<float>            &indicators);
} // namespace ncfe::apps

#endif
