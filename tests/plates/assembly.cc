// PlateAssembler gives what the textbook loop gives, at every instruction set.

#include "../linear_system.h"
#include "../tests.h"
#include "../turned_cells.h"

using System = tests::System<2>;

const FE_QuadMorley<2> morley;

void
against_fe_values()
{
  Triangulation<2> tria;
  tests::create_distorted(tria, 5);
  tests::refine_randomly(tria, 1);
  const auto       rigidity = [](const Point<2> &p) { return 2 + p[0] * p[1]; };
  constexpr double nu       = 0.3;

  System      expected(tria, morley, tests::Quadratic());
  FEValues<2> values(morley,
                     QGauss<2>(3),
                     update_values | update_hessians |
                       update_quadrature_points | update_JxW_values);
  for (const auto &cell : expected.dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      FullMatrix<double> A(8, 8);
      Vector<double>     b(8);
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          {
            const Point<2> &x = values.quadrature_point(q);
            const auto     &H = values.shape_hessian(i, q);
            const double    v = values.shape_value(i, q);
            b(i) += tests::skew_load(x) * v * values.JxW(q);
            for (const unsigned int j : values.dof_indices())
              A(i, j) +=
                (rigidity(x) *
                   ((1 - nu) * scalar_product(H, values.shape_hessian(j, q)) +
                    nu * trace(H) * trace(values.shape_hessian(j, q))) +
                 50 * v * values.shape_value(j, q)) *
                values.JxW(q);
          }
      std::vector<types::global_dof_index> dofs(8);
      cell->get_dof_indices(dofs);
      expected.constraints.distribute_local_to_global(
        A, b, dofs, expected.matrix, expected.rhs);
    }
  expected.matrix.compress(VectorOperation::add);
  expected.rhs.compress(VectorOperation::add);

  for (const InstructionSet set : available_instruction_sets())
    {
      System         found(tria, morley, tests::Quadratic());
      PlateAssembler assembler(found.dof_handler, found.constraints);
      assembler.set_instruction_set(set);
      assembler.set_rigidity(rigidity);
      assembler.set_poisson_ratio(nu);
      assembler.set_reaction(50.);
      assembler.set_load(tests::skew_load);
      assembler.assemble(found.matrix, found.rhs);
      expect_near(found.distance_to(expected), 0, 1e-12, to_string(set));
    }
}



void
opposite_edges()
{
  for (unsigned int turns = 0; turns < 16; ++turns)
    {
      Triangulation<2> tria;
      tests::create_turned_pair(turns / 4, turns % 4, tria);
      System plate(tria, morley, tests::Quadratic());
      PlateAssembler(plate.dof_handler, plate.constraints)
        .assemble(plate.matrix, plate.rhs);
      expect_near(tests::distance(plate.dof_handler,
                                  plate.solve_directly(),
                                  tests::Quadratic()),
                  0,
                  1e-11,
                  "the patch test");
    }
}



void
refusals()
{
  Triangulation<2> tria;
  tests::create_distorted(tria, 4);
  System plate(tria, morley);
  expect_refusal("PlateAssembler", [&]() {
    EllipticAssembler<2>(plate.dof_handler, plate.constraints)
      .assemble_matrix(plate.matrix);
  });
  expect_refusal("Poisson", [&]() {
    PlateAssembler(plate.dof_handler, plate.constraints).set_poisson_ratio(1);
  });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(against_fe_values),
                     NCFE_CASE(opposite_edges),
                     NCFE_CASE(refusals)});
}
