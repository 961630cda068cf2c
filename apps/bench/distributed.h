#ifndef ncfe_bench_distributed_h
#define ncfe_bench_distributed_h

#include <deal.II/distributed/tria.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <ncfe/base/compatibility.h>

#include "laplacian.h"

namespace ncfe::bench
{
  /**
   * DoFs and zero boundary values on a distributed mesh.
   */
  template <int dim>
  struct DistributedSpace
  {
    DistributedSpace(const Triangulation<dim> &tria,
                     const FiniteElement<dim> &fe)
      : dof_handler(tria)
    {
      dof_handler.distribute_dofs(fe);
      reinit_constraints(constraints, dof_handler);
      DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
      constraints.close();
    }

    void
    make_matrix(TrilinosWrappers::SparseMatrix &matrix) const
    {
      const IndexSet        &owned = dof_handler.locally_owned_dofs();
      DynamicSparsityPattern pattern(constraints.get_local_lines());
      DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false);
      SparsityTools::distribute_sparsity_pattern(pattern,
                                                 owned,
                                                 MPI_COMM_WORLD,
                                                 constraints.get_local_lines());
      matrix.reinit(owned, owned, pattern, MPI_COMM_WORLD);
    }

    TrilinosWrappers::MPI::Vector
    make_vector() const
    {
      return TrilinosWrappers::MPI::Vector(dof_handler.locally_owned_dofs(),
                                           MPI_COMM_WORLD);
    }

    /**
     * The usual loop for the Laplacian, and for a unit load unless @p rhs is
     * null.
     */
    void
    assemble_by_loop(TrilinosWrappers::SparseMatrix      &matrix,
                     TrilinosWrappers::MPI::Vector *const rhs) const
    {
      FEValues<dim>                        values(dof_handler.get_fe(),
                           QGauss<dim>(2),
                           update_gradients | update_JxW_values |
                             (rhs ? update_values : update_default));
      FullMatrix<double>                   cell_matrix(values.dofs_per_cell);
      Vector<double>                       cell_rhs(values.dofs_per_cell);
      std::vector<types::global_dof_index> dofs(values.dofs_per_cell);
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            values.reinit(cell);
            integrate_laplacian(values, unit_diffusion, cell_matrix);
            cell->get_dof_indices(dofs);
            if (!rhs)
              {
                constraints.distribute_local_to_global(cell_matrix,
                                                       dofs,
                                                       matrix);
                continue;
              }
            cell_rhs = 0;
            for (const unsigned int q : values.quadrature_point_indices())
              for (const unsigned int i : values.dof_indices())
                cell_rhs(i) += values.shape_value(i, q) * values.JxW(q);
            constraints.distribute_local_to_global(
              cell_matrix, cell_rhs, dofs, matrix, *rhs);
          }
      matrix.compress(VectorOperation::add);
      if (rhs)
        rhs->compress(VectorOperation::add);
    }

    DoFHandler<dim>           dof_handler;
    AffineConstraints<double> constraints;
  };
} // namespace ncfe::bench

#endif
