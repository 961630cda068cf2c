// What a user's own elasticity program takes from the library.

#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/condense.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/slip_constraints.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/integration.h>
#include <ncfe/forms/hinge_penalty.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/numerics/interpolate.h>
#include <ncfe/numerics/point_values.h>
#include <ncfe/numerics/reactions.h>
#include <ncfe/solvers/defect_correction.h>
#include <ncfe/solvers/eigensolver.h>
#include <ncfe/solvers/elasticity_preconditioner.h>
#include <ncfe/solvers/factorization.h>
#include <ncfe/solvers/free_body.h>

#include <random>

#include "../tests.h"

using namespace ncfe::Operators;
using GlobalVector = TrilinosWrappers::MPI::Vector;

/**
 * With E = 1 and nu = 0.3, in 2D in plane stress.
 */
template <int dim>
struct Body
{
  static constexpr double mu     = 1 / 2.6,
                          lambda = dim == 2 ? 0.3 / 0.91 : 0.3 / 0.52;

  Body(const DistortedLattice<dim> &lattice,
       const std::string           &element,
       const bool                   has_hanging_nodes = false)
    : tria(MPI_COMM_WORLD)
    , fe(*make_element<dim>(element), dim)
    , mapping(default_mapping(fe))
    , dof_handler(tria)
  {
    lattice.create(tria);
    if (has_hanging_nodes)
      {
        for (const auto &cell : tria.active_cell_iterators())
          if (cell->is_locally_owned() &&
              cell->center()[0] + cell->center()[1] < 0.8)
            cell->set_refine_flag();
        tria.execute_coarsening_and_refinement();
        lattice.place_vertices(tria);
      }
    dof_handler.distribute_dofs(fe);
    reinit_constraints(constraints, dof_handler);
    ncfe::make_hanging_node_constraints(dof_handler, constraints);
    of_mesh.copy_from(constraints);
    of_mesh.close();

    form.cells().add(symmetric_gradient(u), 2 * mu, symmetric_gradient(u));
    form.cells().add(divergence(u), lambda, divergence(u));
    inertia.cells().add(value(u), 1., value(u));
  }

  GlobalVector
  zero() const
  {
    return GlobalVector(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
  }

  GlobalVector
  interpolant(
    const std::function<Tensor<1, dim>(const Point<dim> &)> &field) const
  {
    GlobalVector result = zero();
    ncfe::interpolate(dof_handler,
                      FunctionFromFunctionObjects<dim>(components_of(field)),
                      result);
    return result;
  }

  static std::vector<std::function<double(const Point<dim> &)>>
  components_of(const std::function<Tensor<1, dim>(const Point<dim> &)> &field)
  {
    std::vector<std::function<double(const Point<dim> &)>> components;
    for (unsigned int c = 0; c < dim; ++c)
      components.emplace_back([=](const Point<dim> &x) { return field(x)[c]; });
    return components;
  }

  /**
   * Also fills #reactions.
   */
  GlobalVector
  solve(const FreeBody<dim> *const free_body = nullptr,
        const bool                 iterates  = false)
  {
    constraints.close();
    Assembler<dim>                 assembler(form, dof_handler, constraints);
    TrilinosWrappers::SparseMatrix matrix;
    GlobalVector loads = zero(), diagonal = zero(), solution = zero();
    assembler.reinit_matrix(matrix);
    assembler.assemble_matrix(matrix);
    assembler.assemble_loads(loads);
    assembler.assemble_diagonal(diagonal);
    if (free_body)
      free_body->balance(loads);

    DefectCorrection<dim> solver(assembler, constraints, diagonal);
    if (iterates)
      {
        PreconditionElasticity preconditioner;
        preconditioner.initialize(dof_handler, constraints, matrix, u);
        const unsigned int n_steps =
          solver.solve(DefectCorrection<dim>::Krylov::cg,
                       matrix,
                       solution,
                       loads,
                       preconditioner);
        expect(n_steps <= 60, "CG took " + std::to_string(n_steps) + " steps");
      }
    else
      solver.solve(Factorization(matrix), solution, loads);

    GlobalVector forces = zero();
    assembler.linearize_at(solution);
    assembler.assemble_reactions(forces);
    condense(of_mesh, forces);
    reactions = sum_reactions(mapping, dof_handler, u, supports, forces);
    return solution;
  }

  /**
   * In L2.
   */
  double
  distance(GlobalVector a, const GlobalVector &b) const
  {
    a -= b;
    GlobalVector   product = zero();
    Assembler<dim> mass(inertia, dof_handler, constraints);
    mass.linearize_at(a);
    mass.assemble_product(product);
    return std::sqrt(std::abs(a * product));
  }

  parallel::distributed::Triangulation<dim>    tria;
  const FESystem<dim>                          fe;
  const Mapping<dim>                          &mapping;
  DoFHandler<dim>                              dof_handler;
  const FEValuesExtractors::Vector             u{0};
  AffineConstraints<double>                    constraints, of_mesh;
  WeakForm<dim>                                form, inertia;
  Supports<dim>                                supports;
  std::map<types::boundary_id, Tensor<1, dim>> reactions;
};

template <int dim>
DistortedLattice<dim>
distorted(const unsigned int seed)
{
  DistortedLattice<dim> lattice;
  lattice.family      = dim == 2 ? MeshFamily::random : MeshFamily::trapezoid;
  lattice.refinements = 4 - dim;
  lattice.seed        = seed;
  return lattice;
}



/**
 * The fit of x^2 on an edge has the slope of its middle.
 */
void
fitted_gradients()
{
  Body<2>     body({}, "FE_Q(3)");
  WeakForm<2> form;
  const auto  fit = fitted_gradient(FEValuesExtractors::Scalar(0));
  form.boundary({2}).add(fit, 1., fit);
  body.constraints.close();
  Assembler<2> assembler(form, body.dof_handler, body.constraints);

  // On the unit interval, the fit of x^3 has the slope 9/10.
  for (const auto &[power, slope] : {std::pair(2, 1.), std::pair(3, 0.9)})
    {
      const GlobalVector field =
        body.interpolant([power = power](const Point<2> &x) {
          return Point<2>(std::pow(x[0], power) + 7 * x[1], 0);
        });
      GlobalVector product = body.zero();
      assembler.linearize_at(field);
      assembler.assemble_product(product);
      expect_near(field * product, slope * slope, 1e-12, "the squared slope");
    }
  expect_refusal("on faces only", [&]() { form.cells().add(fit, 1., fit); });
}



/**
 * One layer of n cells bends by 1 + 1/(2 n^2) times the beam, and shear adds a
 * little.
 */
void
one_layer_bends_as_a_beam()
{
  DistortedLattice<2> lattice;
  lattice.subdivisions = {{4, 1}};
  lattice.upper_corner = {1, 1e-3};
  for (const char *element : {"FE_RotatedQ1", "FE_LinTobiskaZhou"})
    {
      Body<2> body(lattice, element);
      ncfe::interpolate_boundary_values(body.dof_handler,
                                        0,
                                        Functions::ZeroFunction<2>(2),
                                        body.constraints);
      body.supports.prescribed[0] = {};
      add_hinge_penalty(body.form,
                        body.u,
                        {body.lambda, body.mu},
                        body.supports);
      body.form.boundary({1}).add_load(value(body.u), Tensor<1, 2>({0, 1}));

      GlobalVector       ghosted(body.dof_handler.locally_owned_dofs(),
                           DoFTools::extract_locally_relevant_dofs(
                             body.dof_handler),
                           MPI_COMM_WORLD);
      const GlobalVector owned = body.solve();
      ghosted                  = owned;
      expect_near(
        PointValues<2>(body.dof_handler, {{1, 5e-4}}).of(ghosted, 1)[0] / 4e6,
        1 + 1. / 32,
        1e-5,
        "the deflection");
      expect_near(body.reactions[0][1], -1e-3, 1e-8, "the reaction");
    }
}



/**
 * Without the hinge, cells that turn against each other cost no energy. The
 * frequencies are those of the free square, and of the free cube in torsion.
 */
template <int dim>
void
only_rigid_motions_have_no_energy()
{
  constexpr unsigned int n_rigid = 3 * (dim - 1);
  for (const char *element :
       {"FE_RotatedQ1", dim == 2 ? "FE_DSSY" : "FE_LinTobiskaZhou"})
    {
      Body<dim> body(distorted<dim>(3), element, true);
      body.constraints.close();
      add_hinge_penalty(body.form,
                        body.u,
                        {body.lambda, body.mu},
                        body.supports);
      body.form.cells().add(value(body.u), 1., value(body.u));

      TrilinosWrappers::SparseMatrix shifted, mass;
      for (const auto &[form, matrix] :
           {std::pair(&body.form, &shifted), std::pair(&body.inertia, &mass)})
        {
          const Assembler<dim> assembler(*form,
                                         body.dof_handler,
                                         body.constraints);
          assembler.reinit_matrix(*matrix);
          assembler.assemble_matrix(*matrix);
        }
      const auto modes = lowest_eigenpairs(Factorization(shifted),
                                           mass,
                                           body.constraints,
                                           n_rigid + 1);
      expect_near(modes[n_rigid - 1].value, 1, 1e-8, "a rigid motion's energy");
      expect_near(std::sqrt(modes[n_rigid].value - 1),
                  dim == 2 ? 2.433 : 1.771,
                  0.3,
                  "the lowest frequency");
    }
}



/**
 * A random stretch between slip walls, one prescribed side and loaded ones.
 */
template <int dim>
void
patch_tests()
{
  std::mt19937 random(dim);
  for (const char *element :
       {"FE_RotatedQ1", "FE_Q(2)", dim == 2 ? "FE_PiecewiseP2" : "FE_Brick14"})
    {
      Tensor<2, dim> strain;
      for (unsigned int d = 0; d < dim; ++d)
        strain[d][d] = std::uniform_real_distribution(-1., 1.)(random);
      const auto exact = [&](const Point<dim> &x) { return strain * x; };

      Body<dim>            body(distorted<dim>(random()), element, true);
      const Tensor<2, dim> stress =
        2 * body.mu * strain + body.lambda * trace(strain) *
                                 Tensor<2, dim>(unit_symmetric_tensor<dim>());
      ncfe::interpolate_boundary_values(body.dof_handler,
                                        1,
                                        FunctionFromFunctionObjects<dim>(
                                          body.components_of(exact)),
                                        body.constraints);
      body.supports.prescribed[1].value = exact;
      body.supports.walls =
        std::make_shared<SlipWalls<dim>>(body.tria,
                                         std::set<types::boundary_id>{0, 2});
      make_slip_constraints(body.mapping,
                            body.dof_handler,
                            body.u,
                            *body.supports.walls,
                            body.constraints);
      if (element == std::string("FE_RotatedQ1"))
        add_hinge_penalty(body.form,
                          body.u,
                          {body.lambda, body.mu},
                          body.supports);
      body.form.boundary({3, 4, 5}).add_load(value(body.u),
                                             [&](const Site<dim> &s) {
                                               return stress * s.normal;
                                             });

      expect_near(body.distance(body.solve(nullptr, true),
                                body.interpolant(exact)),
                  0,
                  1e-10,
                  element);
      expect_near(body.reactions[0][0],
                  -stress[0][0],
                  1e-10,
                  "a wall's reaction");
    }
}



/**
 * A bar that is pulled at one end has u = x^2 / 2 - 1 / 6, for nu = 0.
 */
void
inertia_relief()
{
  Body<2> body(distorted<2>(5), "FE_PiecewiseP2");
  body.form = {};
  body.form.cells().add(symmetric_gradient(body.u),
                        1.,
                        symmetric_gradient(body.u));
  body.form.boundary({1}).add_load(value(body.u), Tensor<1, 2>({1, 0}));

  const NullVectors null_vectors(body.dof_handler, body.constraints);
  null_vectors.constrain(body.constraints);
  FreeBody<2> free_body(body.mapping, body.dof_handler, body.u, body.supports);
  free_body.pin(null_vectors, body.constraints);
  body.constraints.close();

  GlobalVector loads = body.zero();
  Assembler<2>(body.form, body.dof_handler, body.constraints)
    .assemble_loads(loads);
  expect_refusal("set_inertia", [&]() { free_body.balance(loads); });
  Assembler<2> mass(body.inertia, body.dof_handler, body.constraints);
  free_body.set_inertia(mass);
  expect_near(free_body.imbalance(loads).force[0], 1, 1e-12, "the net force");
  expect_near(free_body.imbalance(loads).moment[2], 0, 1e-12, "the net moment");

  GlobalVector solution = body.solve(&free_body);
  free_body.remove_motion(solution);
  expect_near(body.distance(solution, body.interpolant([](const Point<2> &x) {
    return Point<2>(x[0] * x[0] / 2 - 1. / 6, 0);
  })),
              0,
              1e-12,
              "the error");
}



void
defect_correction_refuses_nonlinear_forms()
{
  Body<2> body(distorted<2>(1), "FE_Q(1)");
  body.form.cells().add(value(body.u), 1., value(body.u));
  body.form.cells()
    .add_nonlinear(value(body.u),
                   value(body.u),
                   [](const Site<2> &, const Tensor<1, 2> &w) {
                     return std::tuple(w, 1.);
                   })
    .set_factor(0);
  expect_refusal("linear form", [&]() { body.solve(); });
}



void
motions_that_walls_leave_free()
{
  const auto n_free = [](const auto                         &tria,
                         const std::set<types::boundary_id> &ids) {
    constexpr int dim = std::decay_t<decltype(tria)>::dimension;
    return find_free_motions<dim>(MeshParts<dim>(tria),
                                  {{},
                                   std::make_shared<SlipWalls<dim>>(tria, ids)})
      .size();
  };

  Triangulation<2> disk;
  GridGenerator::hyper_ball(disk, {1e3, -7}, 1e-2);
  disk.refine_global(1);
  expect(n_free(disk, {0}) == 1, "a disk turns");
  const SlipWalls<2> rim(disk, {0});
  const auto         cell = disk.begin_active();
  for (const unsigned int f : cell->face_indices())
    if (rim.has(cell, f))
      expect_near(trace(rim.curvature(cell, f)), 100, 1e-6, "the curvature");
  disk.refine_global(1);
  expect_refusal("mesh has changed",
                 [&]() { rim.curvature(disk.begin_active(), 0); });

  Triangulation<2> ellipse;
  GridGenerator::hyper_ball(ellipse);
  ellipse.refine_global(2);
  ellipse.reset_all_manifolds();
  GridTools::transform(
    [](const Point<2> &x) { return Point<2>(1.02 * x[0], x[1]); }, ellipse);
  expect(n_free(ellipse, {0}) == 0, "an ellipse does not turn");

  Triangulation<3> ball, box;
  GridGenerator::hyper_ball(ball);
  ball.refine_global(2);
  expect(n_free(ball, {0}) == 3, "a ball turns about each axis");
  GridGenerator::hyper_rectangle(box, {0, 0, 0}, {1, 1e-4, 2}, true);
  GridTools::rotate(Tensor<1, 3>({0.6, 0, 0.8}), 0.4, box);
  expect(n_free(box, {0}) == 3 && n_free(box, {0, 2}) == 1 &&
           n_free(box, {0, 2, 5}) == 0,
         "each further wall of a box stops more");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(fitted_gradients),
                     NCFE_CASE(one_layer_bends_as_a_beam),
                     NCFE_CASE(only_rigid_motions_have_no_energy<2>),
                     NCFE_CASE(only_rigid_motions_have_no_energy<3>),
                     NCFE_CASE(patch_tests<2>),
                     NCFE_CASE(patch_tests<3>),
                     NCFE_CASE(inertia_relief),
                     NCFE_CASE(defect_correction_refuses_nonlinear_forms),
                     NCFE_CASE(motions_that_walls_leave_free)});
}
