// The elements in 3D.

#include <ncfe/dofs/periodicity.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/element_checker.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/numerics/solution_transfer.h>

#include "../linear_system.h"
#include "../tests.h"

using tests::MPIVector;
using tests::System;
using tests::wavy;

const std::vector<std::string> names = {"FE_RotatedQ1",
                                        "FE_LinTobiskaZhou",
                                        "FE_RotatedQ1Parametric",
                                        "FE_RotatedQ1MidpointParametric",
                                        "FE_DSSYParametric"};

void
checker()
{
  const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
  for (unsigned int k = rank; k < names.size();
       k += Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD))
    {
      const auto          fe = make_element<3>(names[k]);
      ElementCheckOptions options;
      options.n_patches        = 3;
      options.orthogonal_jumps = names[k] != "FE_RotatedQ1MidpointParametric";
      for (const ElementCheck &check :
           check_element(*ncfe::internal::as_nonconforming(*fe), options))
        expect(check.passed(),
               names[k] + ": " + check.property + " " + describe(check.error));
    }
  expect_refusal("In 3D, use one of FE_RotatedQ1",
                 []() { make_element<3>("FE_ChoSheen"); });
}



void
patch_test_on_frustums()
{
  // Bisection would warp the faces, so the mesh is distorted last.
  tests::Distributed<3> tria(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(tria, 2);
  tests::refine_randomly<3>(tria, 2);
  tests::project_vertices<3>(tria);
  expect(parallelogram_defect(tria).mean > 0.01, "no parallelepipeds");
  expect_near(face_warp(tria).mean, 0, 1e-14, "the warp");

  const tests::Linear<3> linear;
  for (const unsigned int k : {0, 1})
    {
      System<3> system(tria, *make_element<3>(names[k]), linear);
      EllipticAssembler<3>(system.dof_handler, system.constraints, QGauss<3>(2))
        .assemble(system.matrix, system.rhs);
      expect_near(tests::distance(system.dof_handler,
                                  system.solve_directly(),
                                  linear),
                  0,
                  1e-10,
                  names[k]);
    }
}



void
linear_functions_survive_on_warped_cells()
{
  Triangulation<3> tria;
  DistortedBox{MeshFamily::random, 0, {{3, 3, 3}}}.create(tria);
  const tests::Linear<3> linear;
  for (const unsigned int k : {0, 1})
    {
      DoFHandler<3> dof_handler(tria);
      dof_handler.distribute_dofs(*make_element<3>(names[k]));
      MPIVector vector = tests::interpolant(dof_handler, linear);

      ncfe::SolutionTransfer<3, MPIVector> transfer(dof_handler);
      tests::flag_randomly(tria, k, 0.3, 0.5);
      tria.prepare_coarsening_and_refinement();
      transfer.prepare_for_coarsening_and_refinement(vector);
      tria.execute_coarsening_and_refinement();
      dof_handler.distribute_dofs(*make_element<3>(names[k]));
      MPIVector moved = tests::owned_vector(dof_handler);
      transfer.interpolate(moved);
      expect_near(tests::distance(dof_handler, moved, linear),
                  0,
                  1e-12,
                  names[k]);
    }
}



void
periodic_faces_in_every_orientation()
{
  const ScalarFunctionFromFunctionObject<3> across(
    [](const Point<3> &p) { return p[1] + 3 * p[2]; });
  for (unsigned int turn = 0; turn < 8; ++turn)
    {
      // The right cube is turned about its center, and keeps its x axis or
      // reverses it.
      Triangulation<3> left, right, tria;
      GridGenerator::hyper_cube(left, -1, 1);
      right.copy_triangulation(left);
      GridTools::transform(
        [&](Point<3> p) {
          for (unsigned int k = 0; k < turn % 4; ++k)
            p = {p[0], -p[2], p[1]};
          return turn < 4 ? Point<3>(2 + p[0], p[1], p[2]) :
                            Point<3>(2 - p[0], p[2], p[1]);
        },
        right);
      GridGenerator::merge_triangulations(left, right, tria);
      for (const auto &face : tria.active_face_iterators())
        if (std::abs(face->center()[0] - 1) == 2)
          face->set_boundary_id(face->center()[0] < 0 ? 1 : 2);
      tria.refine_global();
      tria.begin_active()->set_refine_flag();
      tria.execute_coarsening_and_refinement();

      DoFHandler<3> dof_handler(tria);
      dof_handler.distribute_dofs(*make_element<3>(names[0]));
      std::vector<GridTools::PeriodicFacePair<DoFHandler<3>::cell_iterator>>
        pairs;
      GridTools::collect_periodic_faces(dof_handler, 1, 2, 0, pairs);
      AffineConstraints<double> constraints;
      ncfe::make_periodicity_constraints(pairs, constraints);
      constraints.close();
      expect(constraints.n_constraints() == 4,
             "one constraint per coarse face");

      MPIVector vector = tests::interpolant(dof_handler, across);
      constraints.distribute(vector);
      expect_near(tests::distance(dof_handler, vector, across),
                  0,
                  1e-13,
                  "turn " + std::to_string(turn));
    }
}



template <typename Diffusion>
void
expect_assembly(const Diffusion &kappa)
{
  tests::Distributed<3> tria(MPI_COMM_WORLD);
  DistortedBox{MeshFamily::random, 0, {{5, 3, 3}}}.create(tria);

  for (const std::string &name : names)
    {
      const auto fe = make_element<3>(name);
      System<3>  expected(tria, *fe, tests::Linear<3>());
      tests::for_each_cell(
        expected.dof_handler, [&](const FEValues<3> &values, const auto &dofs) {
          FullMatrix<double> A(dofs.size());
          Vector<double>     b(dofs.size());
          for (const unsigned int q : values.quadrature_point_indices())
            for (const unsigned int i : values.dof_indices())
              {
                const Point<3> &x = values.quadrature_point(q);
                const double    v =
                  wavy(x) * values.shape_value(i, q) * values.JxW(q);
                b(i) += v;
                for (const unsigned int j : values.dof_indices())
                  A(i, j) += values.shape_grad(i, q) * kappa(x) *
                               values.shape_grad(j, q) * values.JxW(q) +
                             v * values.shape_value(j, q);
              }
          expected.constraints.distribute_local_to_global(
            A, b, dofs, expected.matrix, expected.rhs);
        });
      expected.matrix.compress(VectorOperation::add);
      expected.rhs.compress(VectorOperation::add);

      for (const InstructionSet set : available_instruction_sets())
        {
          System<3>            found(tria, *fe, tests::Linear<3>());
          EllipticAssembler<3> assembler(found.dof_handler,
                                         found.constraints,
                                         QGauss<3>(fe->degree + 1));
          assembler.set_instruction_set(set);
          assembler.set_diffusion(kappa);
          assembler.set_reaction(wavy<3>);
          assembler.set_load(wavy<3>);
          assembler.assemble(found.matrix, found.rhs);
          expect(assembler.get_instruction_set() == set, "SIMD");
          expect_near(found.distance_to(expected),
                      0,
                      1e-12,
                      name + " with " + to_string(set));
        }
    }
}

/**
 * A scalar diffusion has a kernel of its own.
 */
void
assembly()
{
  expect_assembly(wavy<3>);
  expect_assembly([](const Point<3> &p) {
    return Tensor<2, 3>(
      {{4, p[0], p[1]}, {p[0], 3, 0.5}, {p[1], 0.5, wavy(p)}});
  });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(checker),
                     NCFE_CASE(patch_test_on_frustums),
                     NCFE_CASE(linear_functions_survive_on_warped_cells),
                     NCFE_CASE(periodic_faces_in_every_orientation),
                     NCFE_CASE(assembly)});
}
