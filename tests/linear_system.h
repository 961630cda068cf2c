#ifndef ncfe_tests_linear_system_h
#define ncfe_tests_linear_system_h

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <ncfe/assembly/plate_assembler.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/solvers/factorization.h>

#include "adaptive_mesh.h"

namespace tests
{
  struct Quadratic : Function<2>
  {
    double
    value(const Point<2> &p, const unsigned int = 0) const override
    {
      return 1 + p[0] - 2 * p[1] + 3 * p[0] * p[0] - p[0] * p[1] +
             0.5 * p[1] * p[1];
    }

    Tensor<1, 2>
    gradient(const Point<2> &p, const unsigned int = 0) const override
    {
      return Point<2>(1 + 6 * p[0] - p[1], -2 - p[0] + p[1]);
    }

    SymmetricTensor<2, 2>
    hessian(const Point<2> &, const unsigned int = 0) const override
    {
      return SymmetricTensor<2, 2>({6., 1., -1.});
    }
  };



  /**
   * A system with hanging nodes, and with Dirichlet or clamped data.
   */
  template <int dim>
  struct System
  {
    System(const Triangulation<dim> &tria,
           const FiniteElement<dim> &fe,
           const Function<dim>      &data = Functions::ZeroFunction<dim>())
      : System(tria, fe, [&]() {
        for (const auto id : tria.get_boundary_ids())
          ncfe::interpolate_boundary_values(dof_handler, id, data, constraints);
      })
    {}

    /**
     * @p constrain_boundary adds to #constraints.
     */
    System(const Triangulation<dim>    &tria,
           const FiniteElement<dim>    &fe,
           const std::function<void()> &constrain_boundary)
      : dof_handler(tria)
    {
      dof_handler.distribute_dofs(fe);
      const IndexSet &owned = dof_handler.locally_owned_dofs();
      const IndexSet  relevant =
        DoFTools::extract_locally_relevant_dofs(dof_handler);
      ncfe::internal::reinit_constraints(constraints, dof_handler);
      ncfe::make_hanging_node_constraints(dof_handler, constraints);
      constrain_boundary();
      constraints.close();

      DynamicSparsityPattern pattern(relevant);
      DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false);
      SparsityTools::distribute_sparsity_pattern(
        pattern, owned, ncfe::internal::communicator_of(tria), relevant);
      matrix.reinit(owned,
                    owned,
                    pattern,
                    ncfe::internal::communicator_of(tria));
      rhs.reinit(owned, ncfe::internal::communicator_of(tria));
    }

#ifdef NCFE_WITH_EPETRA
    MPIVector
    solve_directly() const
    {
      MPIVector solution(rhs);
      ncfe::internal::Factorization(matrix.trilinos_matrix())
        .solve(solution.begin(), rhs.begin());
      constraints.distribute(solution);
      return solution;
    }
#endif

    /**
     * Relative, in the matrix and the right-hand side. It spoils this object.
     */
    double
    distance_to(const System &other)
    {
      matrix.add(-1, other.matrix);
      rhs -= other.rhs;
      return std::max(matrix.linfty_norm() / other.matrix.linfty_norm(),
                      rhs.linfty_norm() / other.rhs.linfty_norm());
    }

    DoFHandler<dim>                dof_handler;
    AffineConstraints<double>      constraints;
    TrilinosWrappers::SparseMatrix matrix;
    MPIVector                      rhs;
  };



  template <int dim>
  double
  wavy(const Point<dim> &p)
  {
    return 2 + std::sin(3 * p[0] + 5 * p[1] - p[dim - 1]);
  }



  inline double
  skew_load(const Point<2> &p)
  {
    return 100 * std::exp(p[0] - 2 * p[1]);
  }
} // namespace tests

#endif
