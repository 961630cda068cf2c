// Error norms, point values, the estimator for systems and marking, against
// closed forms on the unit square.

#include <deal.II/base/function_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/numerics/error_norms.h>
#include <ncfe/numerics/marking.h>
#include <ncfe/numerics/point_values.h>
#include <ncfe/numerics/system_error_estimator.h>

#include "../adaptive_mesh.h"
#include "../tests.h"

using tests::MPIVector;

/**
 * A velocity and a pressure that interpolate a function.
 */
struct Flow
{
  explicit Flow(const Function<2> &function,
                const MeshFamily   family = MeshFamily::random)
  {
    DistortedGrid{family, 2}.create(tria);
    dofs.distribute_dofs(FESystem<2>(FE_RotatedQ1<2>(), 2, FE_DGQ<2>(0), 1));
    owned = tests::interpolant(dofs, function);
    solution.reinit(tests::with_ghosts(dofs, owned));
    solution = owned;
  }

  tests::Distributed<2> tria{MPI_COMM_WORLD};
  DoFHandler<2>         dofs{tria};
  MPIVector             owned, solution;
};



void
error_norms()
{
  const Flow zero(Functions::ZeroFunction<2>(3));
  const auto norms = compute_errors(zero.dofs,
                                    zero.solution,
                                    Functions::CosineFunction<2>(3),
                                    {2, 1, 1})
                       .norms;
  const double k = numbers::PI / 2;
  expect_near(norms[0], 0.5, 1e-5, "L2");
  expect_near(norms[1], k / std::sqrt(2), 1e-5, "H1");
  expect_near(norms[2], k * k, 1e-5, "H2");

  const tests::Linear<2> linear(3);
  const Flow             flow(linear);
  expect_near(
    compute_errors(flow.dofs, flow.solution, linear, {1, 0, 2}).norms[1],
    0,
    1e-12,
    "the error of a linear velocity");
}



void
point_values()
{
  const tests::Linear<2>      linear(3);
  const Flow                  flow(linear);
  const std::vector<Point<2>> points = {{0.3, 0.7}, {1., 0.}, {0., 0.5}};
  const PointValues<2>        probes(flow.dofs, points);
  const std::vector<double>   values = probes.of(flow.solution, 1);
  for (unsigned int k = 0; k < points.size(); ++k)
    expect_near(values[k], linear.value(points[k], 1), 1e-12, "a value");

  MPIVector loads = tests::owned_vector(flow.dofs);
  probes.add_loads({2., 0., -1.}, AffineConstraints<double>(), loads, 1);
  expect_near(loads * flow.owned,
              2 * linear.value(points[0], 1) - linear.value(points[2], 1),
              1e-12,
              "the work of point loads");
  expect_refusal("outside", [&]() { PointValues<2>(flow.dofs, {{1.5, 0.5}}); });
}



/**
 * The shear flow $u = (y, 0)$ with the pressure 3.
 */
void
estimates()
{
  const Flow              flow(FunctionFromFunctionObjects<2>(
                    {[](const Point<2> &x) { return x[1]; },
                                  [](const Point<2> &) { return 0.; },
                                  [](const Point<2> &) { return 3.; }}),
                  MeshFamily::uniform);
  SystemErrorEstimator<2> estimator(flow.dofs);
  estimator.set_law({4., 0., 0.});
  Vector<float> indicators;
  expect_refusal("set_condition",
                 [&]() { estimator.estimate(flow.solution, indicators); });

  for (const types::boundary_id id : {0, 2, 3})
    estimator.set_condition(id, {[](const Site<2> &at) {
                              return Tensor<1, 2>({at[1], 0.});
                            }});
  estimator.set_condition(1, {{}, 0, [](const Site<2> &at) {
                                return -3. * at.normal;
                              }});
  expect_near(estimator.estimate(flow.solution, indicators),
              0,
              1e-12,
              "the estimate of the solution");

  // Only the cells' residual appears, and h is their side.
  estimator.set_load([](const Site<2> &) { return Tensor<1, 2>({3., 4.}); });
  expect_near(estimator.estimate(flow.solution, indicators),
              0.25 * 5 / 2,
              1e-6,
              "the estimate of a wrong load");
}



void
marking()
{
  Flow          flow(Functions::ZeroFunction<2>(3), MeshFamily::uniform);
  Vector<float> indicators(flow.tria.n_active_cells());
  for (const auto &cell : flow.tria.active_cell_iterators())
    if (cell->is_locally_owned())
      indicators[cell->active_cell_index()] = cell->center()[0] < 0.25 ? 3 : 1;

  // Those four cells hold 36 of 48.
  flag_largest(indicators, 0.7, flow.tria);
  for (const auto &cell : flow.tria.active_cell_iterators())
    if (cell->is_locally_owned())
      expect(bool(cell->refine_flag_set()) == (cell->center()[0] < 0.25),
             "the flag at " + describe(cell->center()));
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(error_norms),
                     NCFE_CASE(point_values),
                     NCFE_CASE(estimates),
                     NCFE_CASE(marking)});
}
