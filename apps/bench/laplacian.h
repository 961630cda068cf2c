#ifndef ncfe_bench_laplacian_h
#define ncfe_bench_laplacian_h

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/grid/distorted_grid.h>

namespace ncfe::bench
{
  inline constexpr auto unit_diffusion = [](const auto &, unsigned int) {
    return 1.;
  };

  /**
   * @p diffusion takes the values and a point's index.
   */
  template <typename Values, typename Diffusion>
  void
  integrate_laplacian(const Values       &values,
                      const Diffusion    &diffusion,
                      FullMatrix<double> &cell_matrix)
  {
    const unsigned int n = values.dofs_per_cell;
    cell_matrix          = 0;
    for (const unsigned int q : values.quadrature_point_indices())
      {
        const double weight = diffusion(values, q) * values.JxW(q);
        for (unsigned int i = 0; i < n; ++i)
          {
            const auto weighted = values.shape_grad(i, q) * weight;
            for (unsigned int j = 0; j < n; ++j)
              cell_matrix(i, j) += weighted * values.shape_grad(j, q);
          }
      }
  }



  /**
   * The Laplacian with zero boundary values on a random mesh.
   */
  template <int dim>
  struct Laplacian
  {
    Laplacian(const FiniteElement<dim> &fe, const unsigned int refinements)
      : Laplacian(fe, [refinements](Triangulation<dim> &mesh) {
        DistortedLattice<dim>{MeshFamily::random, refinements}.create(mesh);
      })
    {}

    /**
     * The same on another mesh.
     */
    Laplacian(const FiniteElement<dim>                        &fe,
              const std::function<void(Triangulation<dim> &)> &create)
      : create(create)
    {
      create(tria);
      dof_handler.reinit(tria);
      dof_handler.distribute_dofs(fe);
      DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
      constraints.close();
      DynamicSparsityPattern dynamic(dof_handler.n_dofs());
      DoFTools::make_sparsity_pattern(dof_handler, dynamic, constraints, false);
      pattern.copy_from(dynamic);
      matrix.reinit(pattern);
    }

    /**
     * The textbook loop.
     */
    template <typename Values, typename Diffusion>
    void
    assemble(Values &&values, const Diffusion &diffusion)
    {
      const unsigned int                   n = values.dofs_per_cell;
      FullMatrix<double>                   cell_matrix(n, n);
      std::vector<types::global_dof_index> dofs(n);
      for (const auto &cell : dof_handler.active_cell_iterators())
        {
          values.reinit(cell);
          integrate_laplacian(values, diffusion, cell_matrix);
          cell->get_dof_indices(dofs);
          constraints.distribute_local_to_global(cell_matrix, dofs, matrix);
        }
    }

    /**
     * Throws unless the matrix is what @p loop gives for @p fe.
     */
    template <typename Loop>
    void
    require_matrix_of(const FiniteElement<dim> &fe, const Loop &loop) const
    {
      Laplacian reference(fe, create);
      loop(reference);
      double difference = 0;
      for (const auto &entry : matrix)
        difference += std::abs(entry.value() -
                               reference.matrix(entry.row(), entry.column()));
      AssertThrow(difference < 1e-11 * matrix.m(),
                  ExcMessage("The assembled matrix is wrong."));
    }

    const std::function<void(Triangulation<dim> &)> create;

    Triangulation<dim>        tria;
    DoFHandler<dim>           dof_handler;
    AffineConstraints<double> constraints;
    SparsityPattern           pattern;
    SparseMatrix<double>      matrix;
  };
} // namespace ncfe::bench

#endif
