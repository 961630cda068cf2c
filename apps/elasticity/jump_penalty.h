#ifndef ncfe_elasticity_jump_penalty_h
#define ncfe_elasticity_jump_penalty_h

#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include <ncfe/fe/components.h>

#include "../common/face_pairs.h"
#include "../common/linear_solver.h"
#include "../common/vector_problem.h"

namespace ncfe::apps
{
  /**
   * The terms $\gamma\,\frac{2\mu}{h}\int_F [u]\cdot[v]$, which give Korn's
   * inequality to elements that are continuous in the mean alone. Where the
   * displacement is prescribed, the jump is taken against it. $h$ is the
   * smaller cell's measure over the face's.
   *
   * The constraints must be those of import_ghost_constraints().
   */
  template <int dim>
  class JumpPenalty
  {
  public:
    JumpPenalty(const VectorProblem<dim>        &problem,
                const DoFHandler<dim>           &dof_handler,
                const AffineConstraints<double> &constraints);

    void
    add_couplings(DynamicSparsityPattern &pattern);

    void
    assemble(const double gamma, Matrix &matrix, GlobalVector &rhs);

  private:
    using Cell = typename FacePairs<dim>::Cell;

    /**
     * Those of one component on the cells, one cell after the other.
     */
    std::vector<types::global_dof_index>
    dofs_of(const std::vector<Cell> &cells, const unsigned int component) const;

    /**
     * For one cell at the boundary, or two. The pair must be initialized.
     */
    void
    add_face(const std::vector<Cell> &cells,
             const unsigned int       face_no,
             const double             gamma,
             Matrix                  &matrix,
             GlobalVector            &rhs) const;

    const VectorProblem<dim>        &problem;
    const DoFHandler<dim>           &dof_handler;
    const AffineConstraints<double> &constraints;

    const std::vector<internal::Leaf<dim>> leaves;
    FacePairs<dim>                         pair;
  };
} // namespace ncfe::apps

#endif
