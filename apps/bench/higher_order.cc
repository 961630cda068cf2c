#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>

#include <ncfe/fe/fe_brick14.h>
#include <ncfe/fe/fe_hu_zhang.h>
#include <ncfe/fe/fe_piecewise_p2.h>

#include "benchmark.h"
#include "laplacian.h"

namespace ncfe::bench
{
  namespace
  {
    /**
     * For FE_Q(k), the default rule is QGauss(k + 1).
     */
    template <int dim>
    void
    assemble_by_default(Laplacian<dim> &system, const unsigned int geometry)
    {
      const FiniteElement<dim> &fe = system.dof_handler.get_fe();
      system.assemble(FEValues<dim>(default_mapping(fe, geometry),
                                    fe,
                                    default_quadrature(fe),
                                    update_gradients | update_JxW_values),
                      unit_diffusion);
    }



    /**
     * @p mesh is what Laplacian takes, and @p geometry the mapping's degree.
     */
    template <int dim, typename Mesh>
    Times
    time_against_lagrange(const FiniteElement<dim> &fe,
                          const unsigned int        degree,
                          const Mesh               &mesh,
                          const unsigned int        geometry = 1)
    {
      const auto make_assembler = [geometry](const Laplacian<dim> &system) {
        const FiniteElement<dim> &element = system.dof_handler.get_fe();
        return EllipticAssembler<dim>(default_mapping(element, geometry),
                                      system.dof_handler,
                                      system.constraints,
                                      default_quadrature(element));
      };
      Laplacian<dim> ours(fe, mesh), peer(FE_Q<dim>(degree), mesh);
      auto           assembler = make_assembler(ours);
      Times times = race({[&]() { assembler.assemble_matrix(ours.matrix); },
                          [&]() { ours.matrix = 0; }},
                         {[&]() { assemble_by_default(peer, geometry); },
                          [&]() { peer.matrix = 0; }});

      ours.require_matrix_of(fe, [&](Laplacian<dim> &reference) {
        assemble_by_default(reference, geometry);
      });
      peer.require_matrix_of(FE_Q<dim>(degree), [&](Laplacian<dim> &reference) {
        make_assembler(reference).assemble_matrix(reference.matrix);
      });
      return times;
    }



    Times
    time_on_annulus(const unsigned int refinements)
    {
      const auto annulus = [refinements](Triangulation<2> &tria) {
        GridGenerator::hyper_shell(tria, Point<2>(), 0.5, 1, 16);
        tria.refine_global(std::max(refinements, 3u) - 2);
      };
      return time_against_lagrange(FE_PiecewiseP2<2>(), 2, annulus, 2);
    }
  } // namespace



  std::vector<Benchmark>
  higher_order_benchmarks()
  {
    return {
      {"p2-assembly",
       "FE_PiecewiseP2's Laplacian, again; peer: FE_Q(2) with QGauss(3)",
       [](const unsigned int n) {
         return time_against_lagrange(FE_PiecewiseP2<2>(), 2, n);
       }},
      {"hu-zhang-3-assembly",
       "the same for FE_HuZhang(3), 2^(N-1) cells; peer: FE_Q(3) with "
       "QGauss(4)",
       [](const unsigned int n) {
         return time_against_lagrange(FE_HuZhang<2>(3), 3, n - 1);
       }},
      {"curved-assembly",
       "p2-assembly on an annulus, all cells curved; peer: FE_Q(2) with "
       "MappingQ(2)",
       time_on_annulus},
      {"brick-assembly",
       "the same for FE_Brick14 on 2^(N-3) warped hexahedra; peer: FE_Q(1) "
       "with FEValues",
       [](const unsigned int n) {
         return time_against_lagrange(FE_Brick14<3>(), 1, std::max(n, 4u) - 3);
       }}};
  }
} // namespace ncfe::bench
