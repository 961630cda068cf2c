#include <deal.II/fe/fe_q.h>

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
    void
    assemble_by_default(Laplacian<2> &system)
    {
      const FiniteElement<2> &fe = system.dof_handler.get_fe();
      system.assemble(FEValues<2>(default_mapping(fe),
                                  fe,
                                  default_quadrature(fe),
                                  update_gradients | update_JxW_values),
                      unit_diffusion);
    }



    Times
    time_against_lagrange(const FiniteElement<2> &fe,
                          const unsigned int      degree,
                          const unsigned int      refinements)
    {
      Laplacian<2> ours(fe, refinements), peer(FE_Q<2>(degree), refinements);
      EllipticAssembler<2> assembler(ours.dof_handler, ours.constraints);
      const Times          times =
        race({[&]() { assembler.assemble_matrix(ours.matrix); },
              [&]() { ours.matrix = 0; }},
             {[&]() { assemble_by_default(peer); },
              [&]() { peer.matrix = 0; }});

      ours.require_matrix_of(fe, refinements, assemble_by_default);
      peer.require_matrix_of(
        FE_Q<2>(degree), refinements, [](Laplacian<2> &reference) {
          EllipticAssembler<2>(reference.dof_handler, reference.constraints)
            .assemble_matrix(reference.matrix);
        });
      return times;
    }
  } // namespace



  std::vector<Benchmark>
  higher_order_benchmarks()
  {
    return {{"p2-assembly",
             "FE_PiecewiseP2's Laplacian, again; peer: FE_Q(2) with QGauss(3)",
             [](const unsigned int n) {
               return time_against_lagrange(FE_PiecewiseP2<2>(), 2, n);
             }},
            {"hu-zhang-3-assembly",
             "the same for FE_HuZhang(3), 2^(N-1) cells; peer: FE_Q(3) with "
             "QGauss(4)",
             [](const unsigned int n) {
               return time_against_lagrange(FE_HuZhang<2>(3), 3, n - 1);
             }}};
  }
} // namespace ncfe::bench
