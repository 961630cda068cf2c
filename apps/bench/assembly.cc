#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_rannacher_turek.h>

#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/fe_rotated_q1_parametric.h>

#include "benchmark.h"
#include "laplacian.h"

namespace ncfe::bench
{
  namespace
  {
    template <int dim>
    void
    assemble_with_fe_values(Laplacian<dim> &system)
    {
      system.assemble(FEValues<dim>(system.dof_handler.get_fe(),
                                    QGauss<dim>(2),
                                    update_gradients | update_JxW_values),
                      unit_diffusion);
    }



    template <int dim>
    Times
    time_assembly(const FiniteElement<dim> &peer_fe,
                  const unsigned int        refinements,
                  const bool                from_scratch)
    {
      Laplacian<dim> ours(FE_RotatedQ1<dim>(), refinements),
        peer(peer_fe, refinements);

      std::optional<EllipticAssembler<dim>> assembler;
      const auto                            assemble = [&]() {
        if (!assembler)
          assembler.emplace(ours.dof_handler, ours.constraints, QGauss<dim>(2));
        assembler->assemble_matrix(ours.matrix);
      };
      const auto prepare = [&]() {
        ours.matrix = 0;
        if (from_scratch)
          assembler.reset();
      };
      Times times = race({assemble, prepare},
                         {[&]() { assemble_with_fe_values(peer); },
                          [&]() { peer.matrix = 0; }});

      // The entries are read and written. The vertices are read, and for each
      // cell their indices and the positions of its entries.
      if (!from_scratch)
        times.note_traffic(16. * ours.matrix.n_nonzero_elements() +
                           8. * dim * ours.tria.n_vertices() +
                           4. * ((1 << dim) + 4 * dim * dim) *
                             ours.tria.n_active_cells());

      ours.require_matrix_of(FE_RotatedQ1<dim>(), assemble_with_fe_values<dim>);
      if constexpr (dim == 2)
        peer.require_matrix_of(FE_RotatedQ1Parametric<2>(),
                               assemble_with_fe_values<2>);
      else
        peer.require_matrix_of(peer_fe, [](Laplacian<3> &reference) {
          EllipticAssembler<3>(reference.dof_handler,
                               reference.constraints,
                               QGauss<3>(2))
            .assemble_matrix(reference.matrix);
        });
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
             [](const unsigned int n) {
               return time_assembly(FE_RannacherTurek<2>(), n, false);
             }},
            {"first-assembly",
             "the same, with the assembler's set-up",
             [](const unsigned int n) {
               return time_assembly(FE_RannacherTurek<2>(), n, true);
             }},
            {"assembly-3d",
             "reassembly on 2^(N-3) hexahedra; peer: FE_Q(1) with FEValues",
             [](const unsigned int n) {
               return time_assembly(FE_Q<3>(1), std::max(n, 4u) - 3, false);
             }},
            {"reinit",
             "FEValues::reinit with gradients; peer: FE_RannacherTurek",
             time_reinit}};
  }
} // namespace ncfe::bench
