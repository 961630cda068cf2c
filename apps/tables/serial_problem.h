#ifndef ncfe_tables_serial_problem_h
#define ncfe_tables_serial_problem_h

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/vector_tools.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/dofs/null_vectors.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/grid/distorted_grid.h>

#include "table.h"

namespace ncfe::tables
{
  /**
   * A function with its derivatives, from one formula.
   */
  class Solution : public Function<2>
  {
  public:
    using Formula = Jet<2> (*)(const Jet<2> &x, const Jet<2> &y);

    explicit Solution(const Formula formula)
      : formula(formula)
    {}

    double
    value(const Point<2> &p, const unsigned int = 0) const override
    {
      return jet(p).value;
    }

    Tensor<1, 2>
    gradient(const Point<2> &p, const unsigned int = 0) const override
    {
      return gradient_of(jet(p));
    }

    double
    laplacian(const Point<2> &p, const unsigned int = 0) const override
    {
      return trace(hessian_of(jet(p)));
    }

  private:
    Jet<2>
    jet(const Point<2> &p) const
    {
      Jet<2> x(p[0]), y(p[1]);
      x.gradient[0] = y.gradient[1] = 1;
      return formula(x, y);
    }

    Formula formula;
  };



  /**
   * An empty system, with zero or natural boundary conditions.
   */
  struct SerialProblem
  {
    SerialProblem(const FiniteElement<2> &fe,
                  const DistortedGrid    &grid,
                  const bool              is_dirichlet)
    {
      grid.create(tria);
      dof_handler.reinit(tria);
      dof_handler.distribute_dofs(fe);
      if (is_dirichlet)
        DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
      NullVectors(dof_handler, constraints).constrain(constraints);
      constraints.close();

      DynamicSparsityPattern dynamic(dof_handler.n_dofs());
      DoFTools::make_sparsity_pattern(dof_handler, dynamic, constraints, false);
      pattern.copy_from(dynamic);
      matrix.reinit(pattern);
      rhs.reinit(dof_handler.n_dofs());
    }

    unsigned int
    dimension() const
    {
      return dof_handler.n_dofs() - constraints.n_constraints();
    }

    Vector<double>
    solve() const
    {
      SparseDirectUMFPACK factors;
      factors.initialize(matrix);

      // One step of refinement recovers the last digits of the finest rows.
      Vector<double> solution(rhs.size()), residual(rhs.size());
      for (unsigned int step = 0; step < 2; ++step)
        {
          matrix.residual(residual, solution, rhs);
          factors.solve(residual);
          solution += residual;
        }
      constraints.distribute(solution);
      return solution;
    }

    Errors
    errors(const Vector<double> &solution,
           const Function<2>    &exact,
           const Quadrature<2>  &rule) const
    {
      const auto norm = [&](const VectorTools::NormType type) {
        Vector<double> per_cell;
        VectorTools::integrate_difference(default_mapping(dof_handler.get_fe()),
                                          dof_handler,
                                          solution,
                                          exact,
                                          per_cell,
                                          rule,
                                          type);
        return per_cell.l2_norm();
      };
      return {{norm(VectorTools::L2_norm), norm(VectorTools::H1_seminorm)}};
    }

    Triangulation<2>          tria;
    DoFHandler<2>             dof_handler;
    AffineConstraints<double> constraints;
    SparsityPattern           pattern;
    SparseMatrix<double>      matrix;
    Vector<double>            rhs;
  };
} // namespace ncfe::tables

#endif
