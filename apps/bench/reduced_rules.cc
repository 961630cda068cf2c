#include <deal.II/fe/fe_rannacher_turek.h>

#include <ncfe/fe/cell_values.h>
#include <ncfe/fe/fe_cho_sheen.h>
#include <ncfe/fe/fe_rotated_q1_parametric.h>

#include "benchmark.h"
#include "laplacian.h"

namespace ncfe::bench
{
  namespace
  {
    /**
     * From example 6.1 of Cho and Sheen.
     */
    double
    oscillating_diffusion(const Point<2> &p)
    {
      return 1 + (1 + p[0]) * (1 + p[1]) +
             0.2 * std::sin(10 * numbers::PI * p[0]) *
               std::sin(5 * numbers::PI * p[1]);
    }



    Times
    time_three_points(const unsigned int refinements)
    {
      const FE_ChoSheen<2> fe;
      Laplacian<2>         ours(fe, refinements),
        peer(FE_RannacherTurek<2>(), refinements);
      EllipticAssembler<2> assembler(ours.dof_handler,
                                     ours.constraints,
                                     QChoSheen(3));
      assembler.set_diffusion(&oscillating_diffusion);

      const auto with_gauss_rule = [](Laplacian<2> &system) {
        system.assemble(FEValues<2>(system.dof_handler.get_fe(),
                                    QGauss<2>(3),
                                    update_gradients |
                                      update_quadrature_points |
                                      update_JxW_values),
                        [](const auto &values, const unsigned int q) {
                          return oscillating_diffusion(
                            values.quadrature_point(q));
                        });
      };
      Times times =
        race({[&]() { assembler.assemble_matrix(ours.matrix); },
              [&]() { ours.matrix = 0; }},
             {[&]() { with_gauss_rule(peer); }, [&]() { peer.matrix = 0; }});

      ours.require_matrix_of(fe, [&](Laplacian<2> &reference) {
        reference.assemble(CellValues<2>(fe, QChoSheen(3)),
                           [](const auto &values, const unsigned int q) {
                             return oscillating_diffusion(
                               values.quadrature_point(q));
                           });
      });
      peer.require_matrix_of(FE_RotatedQ1Parametric<2>(), with_gauss_rule);
      return times;
    }
  } // namespace



  std::vector<Benchmark>
  reduced_rule_benchmarks()
  {
    return {
      {"cho-sheen-3",
       "an oscillating coefficient at 3 points; peer: FEValues with QGauss(3)",
       time_three_points}};
  }
} // namespace ncfe::bench
