#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_rannacher_turek.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/fe_rotated_q1_parametric.h>
#include <ncfe/grid/distorted_grid.h>

#include "benchmark.h"

namespace ncfe::bench
{
  namespace
  {
    /**
     * The Laplacian with zero boundary values on a random mesh.
     */
    struct Laplacian
    {
      Laplacian(const FiniteElement<2> &fe, const unsigned int refinements)
      {
        DistortedGrid{MeshFamily::random, refinements}.create(tria);
        dof_handler.reinit(tria);
        dof_handler.distribute_dofs(fe);
        DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
        constraints.close();
        DynamicSparsityPattern dynamic(dof_handler.n_dofs());
        DoFTools::make_sparsity_pattern(dof_handler,
                                        dynamic,
                                        constraints,
                                        false);
        pattern.copy_from(dynamic);
        matrix.reinit(pattern);
      }

      void
      assemble_with_fe_values()
      {
        FEValues<2>                          values(dof_handler.get_fe(),
                           rule,
                           update_gradients | update_JxW_values);
        const unsigned int                   n = values.dofs_per_cell;
        FullMatrix<double>                   cell_matrix(n, n);
        std::vector<types::global_dof_index> dofs(n);
        for (const auto &cell : dof_handler.active_cell_iterators())
          {
            values.reinit(cell);
            cell_matrix = 0;
            for (const unsigned int q : values.quadrature_point_indices())
              for (unsigned int i = 0; i < n; ++i)
                {
                  const Tensor<1, 2> weighted =
                    values.shape_grad(i, q) * values.JxW(q);
                  for (unsigned int j = 0; j < n; ++j)
                    cell_matrix(i, j) += weighted * values.shape_grad(j, q);
                }
            cell->get_dof_indices(dofs);
            constraints.distribute_local_to_global(cell_matrix, dofs, matrix);
          }
      }

      /**
       * Throws unless the matrix is that of the FEValues loop on @p reference.
       */
      void
      require_matrix_of(Laplacian &&reference) const
      {
        reference.assemble_with_fe_values();
        double difference = 0;
        for (const auto &entry : matrix)
          difference += std::abs(entry.value() -
                                 reference.matrix(entry.row(), entry.column()));
        AssertThrow(difference < 1e-11 * matrix.m(),
                    ExcMessage("The assembled matrix is wrong."));
      }

      const QGauss<2>           rule{2};
      Triangulation<2>          tria;
      DoFHandler<2>             dof_handler;
      AffineConstraints<double> constraints;
      SparsityPattern           pattern;
      SparseMatrix<double>      matrix;
    };



    Times
    time_assembly(const unsigned int refinements, const bool from_scratch)
    {
      Laplacian ours(FE_RotatedQ1<2>(), refinements);
      Laplacian peer(FE_RannacherTurek<2>(), refinements);

      std::optional<EllipticAssembler<2>> assembler;
      const auto                          assemble = [&]() {
        if (!assembler)
          assembler.emplace(ours.dof_handler, ours.constraints, ours.rule);
        assembler->assemble_matrix(ours.matrix);
      };
      const auto prepare = [&]() {
        ours.matrix = 0;
        if (from_scratch)
          assembler.reset();
      };
      const Times times = race({assemble, prepare},
                               {[&]() { peer.assemble_with_fe_values(); },
                                [&]() { peer.matrix = 0; }});

      ours.require_matrix_of({FE_RotatedQ1<2>(), refinements});
      peer.require_matrix_of({FE_RotatedQ1Parametric<2>(), refinements});
      return times;
    }



    Times
    time_reinit(const unsigned int refinements)
    {
      Triangulation<2> tria;
      DistortedGrid{MeshFamily::random, refinements}.create(tria);
      const FE_RotatedQ1<2>      ours;
      const FE_RannacherTurek<2> peer;

      const auto visit_cells = [&](const FiniteElement<2> &fe) {
        FEValues<2> values(fe,
                           QGauss<2>(2),
                           update_gradients | update_JxW_values);
        for (const auto &cell : tria.active_cell_iterators())
          values.reinit(cell);

        // By Gauss's theorem, a shape function's gradient integrates to the
        // scaled normal of its face.
        Tensor<1, 2> integral;
        for (const unsigned int q : values.quadrature_point_indices())
          integral += values.shape_grad(0, q) * values.JxW(q);
        const auto edge =
          values.get_cell()->vertex(0) - values.get_cell()->vertex(2);
        AssertThrow(
          (integral - cross_product_2d(edge)).norm() < 1e-9 * edge.norm(),
          ExcMessage("The gradients of " + fe.get_name() + " are wrong."));
      };
      return race({[&]() { visit_cells(ours); }},
                  {[&]() { visit_cells(peer); }});
    }
  } // namespace



  std::vector<Benchmark>
  assembly_benchmarks()
  {
    return {{"reassembly",
             "the Laplacian, again; peer: FE_RannacherTurek with FEValues",
             [](const unsigned int n) { return time_assembly(n, false); }},
            {"first-assembly",
             "the same, with the assembler's set-up",
             [](const unsigned int n) { return time_assembly(n, true); }},
            {"reinit",
             "FEValues::reinit with gradients; peer: FE_RannacherTurek",
             time_reinit}};
  }
} // namespace ncfe::bench
