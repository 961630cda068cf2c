// The Morley space, its reduced space, and their exact sequences, on one rank.

#include <deal.II/fe/fe_system.h>

#include <ncfe/dofs/periodicity.h>
#include <ncfe/dofs/simple_support.h>
#include <ncfe/fe/fe_lin_tobiska_zhou.h>
#include <ncfe/fe/fe_park_sheen.h>
#include <ncfe/fe/fe_wilson.h>
#include <ncfe/grid/diagonal_crossing.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/numerics/discrete_curl.h>
#include <ncfe/solvers/reduced_morley_solver.h>

#include "../linear_system.h"
#include "../rank.h"
#include "../tests.h"
#include "../turned_cells.h"

using tests::MPIVector;
using System = tests::System<2>;

const FE_QuadMorley<2> morley;

using Rows = std::vector<Vector<double>>;

// The dimension of the unconstrained vectors that the rows annihilate.
unsigned int
kernel_dimension(const System &system, const Rows &rows)
{
  FullMatrix<double> matrix(rows.size(), system.dof_handler.n_dofs());
  for (unsigned int i = 0; i < matrix.m(); ++i)
    for (unsigned int j = 0; j < matrix.n(); ++j)
      matrix(i, j) = system.constraints.is_constrained(j) ? 0 : rows[i][j];
  return matrix.n() - system.constraints.n_constraints() -
         tests::rank_of(matrix);
}



unsigned int
reduced_dimension(const Triangulation<2> &tria)
{
  const System                   system(tria, morley);
  TrilinosWrappers::SparseMatrix B;
  MPIVector                      g;
  make_reduced_morley_constraints(system.dof_handler, system.constraints, B, g);
  Rows rows(B.m(), Vector<double>(B.n()));
  for (const auto &entry : B)
    rows[entry.row()][entry.column()] = entry.value();
  return kernel_dimension(system, rows);
}



// The divergence at each quadrature point.
Rows
divergence_of(const System &system)
{
  Rows rows;
  tests::for_each_cell(
    system.dof_handler, [&](const FEValues<2> &values, const auto &dofs) {
      for (const unsigned int q : {0u, 1u, values.n_quadrature_points - 1})
        {
          auto &row = rows.emplace_back(system.dof_handler.n_dofs());
          for (const unsigned int i : values.dof_indices())
            row[dofs[i]] =
              values[FEValuesExtractors::Vector(0)].divergence(i, q);
        }
    });
  return rows;
}



void
create_graded(Triangulation<2> &tria)
{
  GridGenerator::subdivided_hyper_cube(tria, 7);
  GridTools::transform(
    [](const Point<2> &p) {
      return Point<2>(std::expm1(1.5 * p[0]) / std::expm1(1.5),
                      p[1] + 0.08 * std::sin(2 * numbers::PI * p[1]));
    },
    tria);
}



void
create_with_hole(Triangulation<2> &tria)
{
  Triangulation<2> square;
  GridGenerator::subdivided_hyper_cube(square, 7);
  GridGenerator::create_triangulation_with_removed_cells(
    square, {std::next(square.begin_active(), 24)}, tria);
}



void
dimensions()
{
  constexpr unsigned int n = 8;
  for (const MeshFamily family : {MeshFamily::uniform,
                                  MeshFamily::random,
                                  MeshFamily::trapezoid,
                                  MeshFamily::checker})
    {
      Triangulation<2> tria;
      DistortedGrid{family, 3}.create(tria);
      expect_near(reduced_dimension(tria),
                  (n - 2) * (n - 2) - (family != MeshFamily::uniform),
                  0,
                  "the reduced dimension");
    }

  Triangulation<2> graded, refined;
  create_graded(graded);
  expect_near(reduced_dimension(graded), 25, 0, "graded");
  tests::create_distorted(refined, 2);
  refine_through_diagonals(refined);
  refined.refine_global(2);
  expect_near(reduced_dimension(refined), 35, 0, "Hypothesis G");
}



void
exact_sequences()
{
  for (const MeshFamily family :
       {MeshFamily::uniform, MeshFamily::random, MeshFamily::checker})
    {
      Triangulation<2> tria;
      DistortedGrid{family, 0, {{5, 5}}}.create(tria);
      const Functions::ZeroFunction<2> zero(2);
      const System                     plate(tria, morley),
        quadratic(tria, FESystem<2>(FE_LinTobiskaZhou<2>(), 2), zero),
        linear(tria, FESystem<2>(FE_ParkSheen<2>(), 2), zero);

      const Rows divergence = divergence_of(quadratic);
      Rows       curls;
      for (unsigned int j = 0; j < plate.dof_handler.n_dofs(); ++j)
        if (!plate.constraints.is_constrained(j))
          {
            Vector<double> psi(plate.dof_handler.n_dofs());
            psi[j]     = 1;
            auto &curl = curls.emplace_back(quadratic.dof_handler.n_dofs());
            discrete_curl(plate.dof_handler, psi, quadratic.dof_handler, curl);
            for (const Vector<double> &row : divergence)
              expect_near(row * curl, 0, 1e-9, "div curl");
            for (const auto &line : quadratic.constraints.get_lines())
              expect_near(curl[line.index],
                          0,
                          1e-11,
                          "the curl on the boundary");
          }

      const unsigned int n_free =
        quadratic.dof_handler.n_dofs() - quadratic.constraints.n_constraints();
      expect(n_free - kernel_dimension(quadratic, curls) == curls.size(),
             "the curl is injective");
      expect_near(kernel_dimension(quadratic, divergence),
                  double(curls.size()),
                  0,
                  "solenoidal Lin-Tobiska-Zhou");
      expect_near(kernel_dimension(linear, divergence_of(linear)),
                  reduced_dimension(tria),
                  0,
                  "solenoidal Park-Sheen");
    }

  Triangulation<2> tria;
  create_with_hole(tria);
  const System plate(tria, morley),
    velocity(tria,
             FESystem<2>(FE_LinTobiskaZhou<2>(), 2),
             Functions::ZeroFunction<2>(2));
  expect_near(kernel_dimension(velocity, divergence_of(velocity)),
              plate.dof_handler.n_dofs() - plate.constraints.n_constraints() +
                1,
              0,
              "a hole adds one");
}



// Zhang's (4.15): Wilson's element, with a multiplier for each edge's mean
// jump of the normal derivative.
Vector<double>
solve_with_multipliers(const System &wilson)
{
  const auto              &tria = wilson.dof_handler.get_triangulation();
  const unsigned int       n    = wilson.dof_handler.n_dofs();
  LAPACKFullMatrix<double> saddle(n + tria.n_active_faces());
  Vector<double>           rhs(saddle.m()), both(saddle.m());
  std::vector<types::global_dof_index> dofs(6);

  FEValues<2> in_cell(wilson.dof_handler.get_fe(),
                      QGauss<2>(3),
                      update_values | update_hessians |
                        update_quadrature_points | update_JxW_values);
  for (const auto &cell : wilson.dof_handler.active_cell_iterators())
    {
      in_cell.reinit(cell);
      cell->get_dof_indices(dofs);
      for (const unsigned int q : in_cell.quadrature_point_indices())
        for (const unsigned int i : in_cell.dof_indices())
          if (!wilson.constraints.is_constrained(dofs[i]))
            {
              rhs[dofs[i]] += tests::skew_load(in_cell.quadrature_point(q)) *
                              in_cell.shape_value(i, q) * in_cell.JxW(q);
              for (const unsigned int j : in_cell.dof_indices())
                if (!wilson.constraints.is_constrained(dofs[j]))
                  saddle(dofs[i], dofs[j]) +=
                    scalar_product(in_cell.shape_hessian(i, q),
                                   in_cell.shape_hessian(j, q)) *
                    in_cell.JxW(q);
            }
    }

  FEFaceValues<2> values(wilson.dof_handler.get_fe(),
                         QMidpoint<1>(),
                         update_gradients | update_normal_vectors);

  for (const auto &cell : wilson.dof_handler.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      {
        values.reinit(cell, f);
        cell->get_dof_indices(dofs);
        const unsigned int row = n + cell->face_index(f);
        for (const unsigned int i : values.dof_indices())
          if (!wilson.constraints.is_constrained(dofs[i]))
            saddle(dofs[i], row) = saddle(row, dofs[i]) +=
              50 * values.shape_grad(i, 0) * values.normal_vector(0);
      }


  saddle.compute_inverse_svd(1e-12);
  saddle.vmult(both, rhs);
  return Vector<double>(both.begin(), both.begin() + n);
}



Vector<double>
solve_with_basis(const System &plate)
{
  SparsityPattern      pattern;
  SparseMatrix<double> basis;
  make_reduced_morley_basis(plate.dof_handler, pattern, basis);
  expect(basis.n() == 25, "one function per inner cell");

  FullMatrix<double> A, Z, reduced(basis.n());
  A.copy_from(plate.matrix);
  Z.copy_from(basis);
  reduced.triple_product(A, Z, Z, true);
  reduced.gauss_jordan();

  Vector<double> u(plate.rhs), load(basis.n()), coefficients(basis.n());
  basis.Tvmult(load, u);
  reduced.vmult(coefficients, load);
  basis.vmult(u, coefficients);
  return u;
}



void
three_ways()
{
  Triangulation<2> tria;
  create_graded(tria);
  System         plate(tria, morley), wilson(tria, FE_Wilson<2>());
  PlateAssembler assembler(plate.dof_handler, plate.constraints);
  assembler.set_load(tests::skew_load);
  assembler.assemble(plate.matrix, plate.rhs);

  const auto samples = [](const System &system, const Vector<double> &u) {
    FEValues<2>         values(system.dof_handler.get_fe(),
                       QGauss<2>(3),
                       update_values);
    std::vector<double> all, local(9);
    for (const auto &cell : system.dof_handler.active_cell_iterators())
      {
        values.reinit(cell);
        values.get_function_values(u, local);
        all.insert(all.end(), local.begin(), local.end());
      }
    return Vector<double>(all.begin(), all.end());
  };

  MPIVector solution(plate.rhs);
  SolverReducedMorley(plate.dof_handler, plate.constraints, plate.matrix)
    .solve(solution, plate.rhs);
  const Vector<double> expected = samples(plate, solve_with_basis(plate));
  expect(expected.linfty_norm() > 0.01, "the plate bends");
  for (Vector<double> found : {samples(plate, Vector<double>(solution)),
                               samples(wilson, solve_with_multipliers(wilson))})
    {
      found -= expected;
      expect_near(found.linfty_norm() / expected.linfty_norm(),
                  0,
                  1e-8,
                  "the difference");
    }
}



void
periodic_sides_of_any_direction()
{
  struct Wave : Function<2>
  {
    double
    value(const Point<2> &p, const unsigned int) const override
    {
      return std::sin(numbers::PI * p[0] + p[1]);
    }

    Tensor<1, 2>
    gradient(const Point<2> &p, const unsigned int) const override
    {
      return std::cos(numbers::PI * p[0] + p[1]) * Point<2>(numbers::PI, 1);
    }
  };

  for (unsigned int turns = 0; turns < 16; ++turns)
    {
      Triangulation<2> tria;
      tests::create_turned_pair(turns / 4, turns % 4, tria);
      GridTools::transform(
        [](const Point<2> &p) {
          return p[0] < 1.5 ? p : Point<2>(2, std::round(p[1]));
        },
        tria);
      for (const auto &face : tria.active_face_iterators())
        if (const double x = face->center()[0]; x == 0 || x == 2)
          face->set_boundary_id(x == 0 ? 1 : 2);

      DoFHandler<2> dof_handler(tria);
      dof_handler.distribute_dofs(morley);
      AffineConstraints<double> constraints;
      ncfe::make_periodicity_constraints(dof_handler, 1, 2, 0, constraints);
      constraints.close();
      expect(constraints.n_constraints() == 3, "one side is constrained");

      Vector<double> wave(dof_handler.n_dofs());
      ncfe::interpolate(dof_handler, Wave(), wave);
      Vector<double> changed = wave;
      constraints.distribute(changed);
      changed -= wave;
      expect_near(changed.linfty_norm(),
                  0,
                  1e-12,
                  "the change of a periodic function");
    }
}



void
refusals()
{
  Triangulation<2> holed, distorted;
  create_with_hole(holed);
  tests::create_distorted(distorted, 4);
  SparsityPattern      pattern;
  SparseMatrix<double> basis;
  expect_refusal("hole", [&]() {
    make_reduced_morley_basis(System(holed, morley).dof_handler,
                              pattern,
                              basis);
  });

  System plate(distorted, morley), wilson(distorted, FE_Wilson<2>());
  expect_refusal("rectangle", [&]() {
    make_reduced_morley_basis(plate.dof_handler, pattern, basis);
  });

#ifndef DEBUG
  expect_refusal("gradient", [&]() {
    System(distorted,
           morley,
           ScalarFunctionFromFunctionObject<2>(tests::skew_load));
  });
#endif

  expect_refusal("FE_QuadMorley", [&]() {
    interpolate_simple_support(wilson.dof_handler,
                               0,
                               tests::Quadratic(),
                               wilson.constraints);
  });

  DoFHandler<2> linear(distorted);
  linear.distribute_dofs(FESystem<2>(FE_ParkSheen<2>(), 2));
  Vector<double> psi(plate.dof_handler.n_dofs()), velocity(linear.n_dofs());
  psi[psi.size() / 2] = 1;
  expect_refusal("reduced", [&]() {
    discrete_curl(plate.dof_handler, psi, linear, velocity);
  });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(dimensions),
                     NCFE_CASE(exact_sequences),
                     NCFE_CASE(three_ways),
                     NCFE_CASE(periodic_sides_of_any_direction),
                     NCFE_CASE(refusals)});
}
