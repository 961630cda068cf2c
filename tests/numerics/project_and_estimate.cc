// The projection and the error estimator, against their definitions.

#include <deal.II/dofs/dof_renumbering.h>

#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/numerics/error_estimator.h>
#include <ncfe/numerics/project.h>

#include "../adaptive_mesh.h"
#include "../tests.h"

using namespace tests;

struct Cubic : Function<2>
{
  using Function<2>::Function;

  double
  value(const Point<2> &p, const unsigned int component = 0) const override
  {
    return p[0] * p[0] * (p[1] + component) - p[1] * p[1];
  }
};



void
projection_is_orthogonal_and_keeps_polynomials()
{
  // With one coarse cell, some ranks own nothing.
  for (const unsigned int n : {1, 3})
    for (const char *name : {"FE_RotatedQ1",
                             "FE_DSSY",
                             "FE_ParkSheen",
                             "FE_LinTobiskaZhou",
                             "FE_Wilson",
                             "FESystem[FE_RotatedQ1(1)^2-FE_Q(2)-FE_DGQ(1)]"})
      {
        Distributed<2> tria(MPI_COMM_WORLD);
        create_distorted(tria, n);
        n == 1 ? tria.refine_global() : refine_randomly(tria, n);
        DoFHandler<2> dof_handler(tria);
        dof_handler.distribute_dofs(*make_element<2>(name));
        DoFRenumbering::component_wise(dof_handler);
        AffineConstraints<double> constraints;
        ncfe::internal::reinit_constraints(constraints, dof_handler);
        ncfe::make_hanging_node_constraints(dof_handler, constraints);
        constraints.close();

        const Linear<2> linear(dof_handler.get_fe().n_components());
        MPIVector       result = owned_vector(dof_handler);
        for (const bool boundary_first : {false, true})
          {
            ncfe::project(dof_handler,
                          constraints,
                          QGauss<2>(2),
                          linear,
                          result,
                          false,
                          QGauss<1>(2),
                          boundary_first);
            expect_near(distance(dof_handler, result, linear), 0, 1e-10, name);
          }

        const Cubic cubic(linear.n_components);
        ncfe::project(dof_handler, constraints, QGauss<2>(2), cubic, result);
        const MPIVector u = with_ghosts(dof_handler, result);
        Vector<double>  residual(dof_handler.n_dofs());
        for_each_cell(
          dof_handler, [&](const FEValues<2> &values, const auto &dofs) {
            std::vector<Vector<double>> found(
              values.n_quadrature_points, Vector<double>(cubic.n_components));
            values.get_function_values(u, found);
            Vector<double> local(dofs.size());
            for (const unsigned int i : values.dof_indices())
              for (const unsigned int q : values.quadrature_point_indices())
                {
                  const unsigned int c =
                    values.get_fe().system_to_component_index(i).first;
                  local[i] +=
                    (found[q][c] - cubic.value(values.quadrature_point(q), c)) *
                    values.shape_value(i, q) * values.JxW(q);
                }
            constraints.distribute_local_to_global(local, dofs, residual);
          });
        expect_near(largest_sum(residual, MPI_COMM_WORLD), 0, 1e-13, name);
      }
}



void
boundary_projection()
{
  Distributed<2> tria(MPI_COMM_WORLD);
  GridGenerator::hyper_cube(tria, 0, 1, true);
  tria.refine_global(2);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(
    *make_element<2>("FESystem[FE_RotatedQ1(1)-FE_Q(1)]"));
  std::map<types::global_dof_index, double> values;
  const Cubic                               cubic(2);
  ncfe::project_boundary_values(dof_handler,
                                {{0, &cubic}},
                                QGauss<1>(3),
                                values);

  // On the left side both components are -y². Its mean is h²/12 below the value
  // at the midpoint, and its projection h²/6 above that at a node.
  const double h = 0.25;
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (const auto face = cell->face(0);
        !cell->is_artificial() && face->at_boundary())
      {
        expect_near(values.at(face->dof_index(0)),
                    cubic.value(face->center()) - h * h / 12,
                    1e-13,
                    "a mean");
        expect_near(values.at(face->vertex_dof_index(0, 0)),
                    cubic.value(face->vertex(0)) + h * h / 6,
                    1e-13,
                    "a node");
      }

  MPIVector result = owned_vector(dof_handler);
  ncfe::project(dof_handler,
                AffineConstraints<double>(),
                QGauss<2>(3),
                cubic,
                result,
                true);
  for (const auto dof : DoFTools::extract_boundary_dofs(dof_handler) &
                          dof_handler.locally_owned_dofs())
    expect(result[dof] == 0, "a zero boundary value");
  expect_refusal("components", [&]() {
    ncfe::project(
      dof_handler, AffineConstraints<double>(), QGauss<2>(3), Cubic(), result);
  });
}



void
estimate_vanishes_for_an_exact_solution()
{
  Distributed<2> tria(MPI_COMM_WORLD);
  create_distorted(tria, 4);
  refine_randomly(tria, 2);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(FE_RotatedQ1<2>());
  const Linear<2> u;
  const auto      kappa = [](const Point<2> &p) {
    return Tensor<2, 2>({{2 + p[0] * p[0], p[1]}, {p[1], 3.}});
  };

  // The gradient is (2, -1), so the flux has the divergence 4x + 2.
  ErrorEstimator<2> estimator(dof_handler);
  estimator.set_diffusion(kappa);
  estimator.set_reaction(3.);
  estimator.set_load(
    [&](const Point<2> &p) { return 3 * u.value(p) - 4 * p[0] - 2; });
  Vector<float>   indicators;
  const MPIVector solution =
    with_ghosts(dof_handler, interpolant(dof_handler, u));
  expect_refusal("no condition for the boundary id",
                 [&]() { estimator.estimate(solution, indicators); });
  for (const types::boundary_id id : {0, 2})
    {
      estimator.set_dirichlet(id, u);
      estimator.set_natural(
        id + 1,
        [&](const Point<2> &p, const Tensor<1, 2> &n) {
          return n * kappa(p) * u.gradient(p) + 5 * u.value(p);
        },
        5.);
    }
  expect_near(estimator.estimate(solution, indicators),
              0,
              1e-8,
              "the estimate");
}



// On 4x4 squares, each term has a closed form.
void
each_term_of_the_estimate()
{
  const auto squared_estimate =
    [](const char                                    *name,
       const std::function<double(const Point<2> &)> &u,
       const auto                                    &state_problem,
       const bool                                     is_periodic = false) {
      Distributed<2> tria(MPI_COMM_WORLD);
      GridGenerator::subdivided_hyper_cube(tria, 4, 0, 1, true);
      std::vector<GridTools::PeriodicFacePair<Triangulation<2>::cell_iterator>>
        faces;
      GridTools::collect_periodic_faces(tria, 0, 1, 0, faces);
      if (is_periodic)
        tria.add_periodicity(faces);
      DoFHandler<2> dof_handler(tria);
      dof_handler.distribute_dofs(*make_element<2>(name));
      ErrorEstimator<2> estimator(dof_handler);
      for (const types::boundary_id id : {0, 1, 2, 3})
        estimator.set_dirichlet(id, u);
      state_problem(estimator);

      Vector<float> indicators;
      const double  total = estimator.estimate(
        with_ghosts(dof_handler,
                    interpolant(dof_handler,
                                ScalarFunctionFromFunctionObject<2>(u))),
        indicators);
      expect_near(Utilities::MPI::sum(double(indicators.norm_sqr()),
                                      MPI_COMM_WORLD),
                  total * total,
                  1e-5 * total * total,
                  "the sum of the cells");
      return total * total;
    };
  const double h       = 0.25;
  const auto   zero    = [](const Point<2> &) { return 0.; };
  const auto   x       = [](const Point<2> &p) { return p[0]; };
  const auto   nothing = [](auto &) {};
  const char  *rotated = "FE_RotatedQ1";

  expect_near(squared_estimate(rotated, zero, [](auto &e) { e.set_load(3.); }),
              9 * h * h,
              1e-9,
              "the residual");
  expect_near(squared_estimate(rotated,
                               zero,
                               [](auto &e) {
                                 e.set_load(3.);
                                 e.set_reaction(100.);
                               }),
              0.09,
              1e-9,
              "the same with a large reaction");
  expect_near(squared_estimate(rotated, x, [](auto &e) { e.set_natural(1); }),
              h,
              1e-9,
              "the Neumann term");
  expect_near(squared_estimate(rotated, x, [](auto &e) { e.set_dirichlet(2); }),
              h + 1 / (3 * h),
              1e-9,
              "the Dirichlet terms");
  expect_near(squared_estimate(rotated, x, nothing, true),
              1 / h,
              1e-9,
              "the jump across the period");
  expect_near(squared_estimate(rotated,
                               x,
                               [](auto &e) {
                                 e.set_diffusion([](const Point<2> &p) {
                                   return p[0] < 0.5 ? 1. : 4.;
                                 });
                               }),
              h * 9 / 4,
              1e-9,
              "the flux jump");

  // The interpolant of xy is its tangent plane at each cell's center. Along
  // each of the 24 inner faces the slope jumps by h, along the 16 outer ones by
  // h/2; the flux is continuous.
  expect_near(squared_estimate(
                rotated,
                [](const Point<2> &p) { return p[0] * p[1]; },
                nothing),
              (24 + 16 / 4.) * std::pow(h, 4) * 13 / 12,
              1e-9,
              "the tangential jumps");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(projection_is_orthogonal_and_keeps_polynomials),
                     NCFE_CASE(boundary_projection),
                     NCFE_CASE(estimate_vanishes_for_an_exact_solution),
                     NCFE_CASE(each_term_of_the_estimate)});
}
