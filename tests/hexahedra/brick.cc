// FE_Brick14. The reference values come from an independent implementation.

#include <deal.II/fe/fe_system.h>

#include <ncfe/dofs/boundary_flux.h>
#include <ncfe/dofs/periodicity.h>
#include <ncfe/fe/element_checker.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_brick14.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/numerics/solution_transfer.h>

#include "../poisson.h"
#include "../tests.h"

using Problem  = tests::Poisson<3>;
using Boundary = Problem::Boundary;

Jet<3>
wave_formula(const std::array<Jet<3>, 3> &x)
{
  const auto sine = [](const Jet<3> &u) {
    return u.chain(std::sin(u.value), std::cos(u.value), -std::sin(u.value));
  };
  const double e = std::exp(x[1].value / 2);
  return sine(2. * x[0] + 1.) * x[1].chain(e, e / 2, e / 4) *
         sine(3. * x[2] + numbers::PI / 2);
}

/**
 * The unit cube, whose inner vertices or else all are moved.
 */
struct Warped : tests::Distributed<3>
{
  explicit Warped(const unsigned int n, const bool moves_boundary = false)
    : tests::Distributed<3>(MPI_COMM_WORLD)
  {
    dealii::Triangulation<3> serial;
    GridGenerator::subdivided_hyper_cube(serial, n, 0, 1, true);
    for (auto v = serial.begin_vertex(); v != serial.end_vertex(); ++v)
      {
        const Point<3> p = n * v->vertex();
        if (const auto [i, j, k] = std::tuple(p[0], p[1], p[2]);
            moves_boundary ||
            (std::min({i, j, k}) > 0.5 && std::max({i, j, k}) < n - 0.5))
          v->vertex() += 0.2 / n *
                         Point<3>(std::sin(i + 2 * j + 3 * k),
                                  std::sin(2 * i + 3 * j + k),
                                  std::sin(3 * i + j + 2 * k));
      }
    copy_triangulation(serial);
  }
};

const FiniteElement<3> &
brick()
{
  static const FE_Brick14<3> fe;
  return fe;
}

const Mapping<3> &
trilinear()
{
  return default_mapping(brick());
}



void
definition()
{
  for (const ElementCheck &check : check_element(FE_Brick14<3>()))
    expect(check.error <= check.tolerance, check.property);
  expect(*make_element<3>("fe_brick14") == brick(), "the name");
  expect_refusal("3D only", []() { make_element<2>("FE_Brick14"); });

  Triangulation<3> tria;
  GridGenerator::hyper_cube(tria);
  FEValues<3> at_point(brick(),
                       Quadrature<3>(Point<3>(0.75, 0.625, 0.25)),
                       update_values);
  at_point.reinit(tria.begin_active());
  const std::array<double, 14> values = {{-327,
                                          -123,
                                          -225,
                                          171,
                                          -339,
                                          -327,
                                          -301,
                                          -225,
                                          552,
                                          888,
                                          444,
                                          420,
                                          888,
                                          552}};
  for (unsigned int i = 0; i < values.size(); ++i)
    expect_near(2048 * at_point.shape_value(i, 0), values[i], 1e-11, "a value");

  tria.begin_active()->vertex(7) += Point<3>(0.2, 0.3, 0.4);
  FEValues<3> in_cell(brick(),
                      default_quadrature(brick()),
                      update_gradients | update_JxW_values);
  in_cell.reinit(tria.begin_active());
  for (const auto &[i, j, entry] : {std::tuple(7, 7, 0.546843725043),
                                    std::tuple(13, 13, 5.953097471514),
                                    std::tuple(7, 13, -0.657051317948)})
    {
      double sum = 0;
      for (const unsigned int q : in_cell.quadrature_point_indices())
        sum +=
          in_cell.shape_grad(i, q) * in_cell.shape_grad(j, q) * in_cell.JxW(q);
      expect_near(sum, entry, 1e-11, "an entry of the Laplacian");
    }
}



void
patch_tests()
{
  Warped tria(3, true);
  tests::refine_randomly(tria, 1);
  for (const Boundary boundary : {Boundary::dirichlet, Boundary::robin})
    for (const InstructionSet set : available_instruction_sets())
      {
        Problem linear(
          trilinear(), tria, brick(), tests::linear_formula<3>, boundary);
        linear.assembler.set_instruction_set(set);
        expect_near(linear.solve(3)[1], 0, 1e-11, "the error");
      }

  Problem problem(
    trilinear(), tria, brick(), tests::linear_formula<3>, Boundary::dirichlet);
  problem.assembler.set_quadrature(QGauss<3>(2));
  expect_refusal("patch test", [&]() { problem.assemble(); });

  tests::Distributed<3> cubes(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(cubes, 2);
  tests::refine_randomly(cubes, 2);
  const auto quadratic = [](const std::array<Jet<3>, 3> &x) {
    return x[0] * (x[0] - 2. * x[1]) + x[2] * (3. * x[2] + x[1] - x[0]);
  };
  expect_near(
    Problem(trilinear(), cubes, brick(), quadratic, Boundary::dirichlet)
      .solve(3)[1],
    0,
    1e-11,
    "the error of a quadratic on cubes");
}



void
reference_errors()
{
  const auto expect_errors =
    [](const Triangulation<3> &tria, const double l2, const double h1) {
      Problem problem(
        trilinear(), tria, brick(), wave_formula, Boundary::dirichlet);
      problem.solve_by_multigrid();
      const auto errors = problem.errors(5);
      expect_near(errors[0] / l2, 1, 1e-4, "the error in L2");
      expect_near(errors[1] / h1, 1, 1e-4, "the error in H1");
    };
  for (const auto &[family, l2, h1] :
       {std::tuple(MeshFamily::uniform, 6.176593e-4, 3.292432e-2),
        std::tuple(MeshFamily::smooth, 1.091713e-3, 5.187155e-2),
        std::tuple(MeshFamily::trapezoid, 2.479109e-3, 9.522699e-2),
        std::tuple(MeshFamily::random, 1.227883e-3, 5.666255e-2)})
    {
      tests::Distributed<3> tria(MPI_COMM_WORLD);
      DistortedLattice<3>{family, 3}.create(tria);
      expect_errors(tria, l2, h1);
    }
  expect_errors(Warped(8), 1.901193e-3, 8.077807e-2);
  Warped refined(4);
  refined.refine_global();
  expect_errors(refined, 8.890653e-4, 4.424283e-2);
}



void
multigrid_and_estimator_with_hanging_faces()
{
  Warped tria(2);
  tria.refine_global();
  std::vector<double> ratios;
  for (unsigned int cycle = 0; cycle < 3; ++cycle)
    {
      tests::flag_randomly(tria, cycle, 0.3);
      tria.execute_coarsening_and_refinement();
      Problem problem(
        trilinear(), tria, brick(), wave_formula, Boundary::dirichlet);
      const unsigned int n_steps = problem.solve_by_multigrid();
      expect(n_steps <= 30, "multigrid takes " + describe(n_steps) + " steps");
      const double error = problem.errors(4)[1];
      ratios.push_back(problem.estimate() / error);
    }
  expect_near(ratios[2] / ratios[0], 1, 0.3, "the change of the efficiency");
}



/**
 * A periodic quadratic obeys the constraints.
 */
void
periodic_hanging_faces()
{
  tests::Distributed<3> tria(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(tria, 2, 0, 1, true);
  std::vector<GridTools::PeriodicFacePair<Triangulation<3>::cell_iterator>>
    pairs;
  GridTools::collect_periodic_faces(tria, 0, 1, 0, pairs);
  tria.add_periodicity(pairs);
  if (tria.begin_active()->is_locally_owned())
    tria.begin_active()->set_refine_flag();
  tria.execute_coarsening_and_refinement();

  DoFHandler<3> dof_handler(tria);
  dof_handler.distribute_dofs(brick());
  std::vector<GridTools::PeriodicFacePair<DoFHandler<3>::cell_iterator>> faces;
  GridTools::collect_periodic_faces(dof_handler, 0, 1, 0, faces);
  AffineConstraints<double> constraints;
  reinit_constraints(constraints, dof_handler);
  ncfe::make_hanging_node_constraints(dof_handler, constraints);
  ncfe::make_periodicity_constraints(faces, constraints);
  constraints.close();

  const auto change_of = [&](const tests::Solution<3>::Formula formula) {
    const auto before =
      tests::interpolant(dof_handler, tests::Solution<3>(formula));
    auto after = before;
    constraints.distribute(after);
    after -= before;
    return after.linfty_norm();
  };
  expect_near(change_of([](const auto &x) {
                return x[1] * (x[1] - 3. * x[2]) + x[0] * (x[0] - 1.);
              }),
              0,
              1e-14,
              "the change of a periodic quadratic");
  expect_near(change_of([](const auto &x) { return x[0]; }),
              1,
              0.5,
              "the change of x");
}



void
transfer_keeps_linear_functions()
{
  Warped tria(2, true);
  tria.refine_global();
  DoFHandler<3> dof_handler(tria);
  dof_handler.distribute_dofs(brick());
  const tests::Linear<3> linear;
  const auto             old =
    tests::with_ghosts(dof_handler, tests::interpolant(dof_handler, linear));

  ncfe::SolutionTransfer<3, tests::MPIVector> transfer(dof_handler);
  tests::flag_randomly(tria, 2, 0.1, 0.5);
  transfer.prepare_for_coarsening_and_refinement(old);
  tria.execute_coarsening_and_refinement();
  dof_handler.distribute_dofs(brick());
  auto result = tests::owned_vector(dof_handler);
  transfer.interpolate(result);
  expect_near(tests::distance(dof_handler, result, linear),
              0,
              1e-12,
              "the error");
}



void
constant_pressures_drive_no_flow()
{
  Warped tria(2, true);
  tests::refine_randomly(tria, 1);
  const FESystem<3> fe(brick(), 3);
  DoFHandler<3>     dof_handler(tria);
  dof_handler.distribute_dofs(fe);
  const tests::Linear<3>    linear(3);
  BoundaryFunctions<3>      data;
  AffineConstraints<double> walls;
  for (const auto id : tria.get_boundary_ids())
    data[id] = &linear;
  reinit_constraints(walls, dof_handler);
  ncfe::make_hanging_node_constraints(dof_handler, walls);
  interpolate_boundary_values_keeping_flux(dof_handler, data, walls);
  walls.close();

  auto values = tests::interpolant(dof_handler, linear);
  walls.distribute(values);
  expect_near(tests::distance(dof_handler, values, linear),
              0,
              1e-12,
              "the boundary's error");

  WeakForm<3> form;
  form.cells().add_load(
    Operators::flux_divergence(FEValuesExtractors::Vector(0)), 1.);
  auto forces = tests::owned_vector(dof_handler);
  Assembler<3>(form, dof_handler, walls).assemble_rhs(forces);
  expect_near(forces.linfty_norm(), 0, 1e-14, "the force");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(definition),
                     NCFE_CASE(patch_tests),
                     NCFE_CASE(reference_errors),
                     NCFE_CASE(multigrid_and_estimator_with_hanging_faces),
                     NCFE_CASE(periodic_hanging_faces),
                     NCFE_CASE(transfer_keeps_linear_functions),
                     NCFE_CASE(constant_pressures_drive_no_flow)});
}
