#ifndef ncfe_common_vector_laplacian_h
#define ncfe_common_vector_laplacian_h

#include <list>

#include "discretization.h"
#include "linear_solver.h"
#include "mesh.h"
#include "vector_problem.h"

namespace ncfe::apps
{
  /**
   * Preconditions the first @p dim components of a system, each by that of a
   * scalar Laplacian. Components with the same boundary conditions share it.
   */
  template <int dim>
  class VectorLaplacian
  {
  public:
    VectorLaplacian(const VectorProblem<dim>  &problem,
                    const Discretization<dim> &discretization,
                    const Mesh<dim>           &mesh,
                    const DoFHandler<dim>     &system_dofs);

    /**
     * Leaves the other components of @p result as they are.
     */
    void
    apply(GlobalVector &result, const GlobalVector &source) const;

  private:
    struct Scalar
    {
      std::set<types::boundary_id> prescribed;
      AffineConstraints<double>    constraints;
      Matrix                       matrix;
      LinearSolver::Inverse        inverse;
    };

    void
    locate_components(const DoFHandler<dim> &system_dofs);

    void
    set_up(Scalar                    &scalar,
           const VectorProblem<dim>  &problem,
           const Discretization<dim> &discretization,
           const Mesh<dim>           &mesh) const;

    DoFHandler<dim>                 dof_handler;
    std::list<Scalar>               scalars;
    std::array<const Scalar *, dim> of_component{};

    /// Of each owned scalar DoF, among the system's owned entries.
    std::array<std::vector<unsigned int>, dim> positions;

    mutable GlobalVector input, output;
  };
} // namespace ncfe::apps

#endif
