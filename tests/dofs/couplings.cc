// Faces whose sides differ by a rotation, or in the degree of their element.

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/physics/transformations.h>

#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/null_vectors.h>
#include <ncfe/dofs/periodicity.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/numerics/jump_estimator.h>
#include <ncfe/numerics/smoothness.h>
#include <ncfe/numerics/solution_transfer.h>
#include <ncfe/solvers/factorization.h>

#include "../adaptive_mesh.h"
#include "../tests.h"

using namespace tests;

/**
 * Solves Laplace's equation in each component, with a constant load.
 */
template <int dim>
MPIVector
solve_laplace(const DoFHandler<dim>           &dof_handler,
              const AffineConstraints<double> &constraints,
              const double                     load = 0)
{
  const IndexSet &owned = dof_handler.locally_owned_dofs();
  const IndexSet  relevant =
    DoFTools::extract_locally_relevant_dofs(dof_handler);
  DynamicSparsityPattern pattern(relevant);
  DoFTools::make_sparsity_pattern(dof_handler, pattern, constraints, false);
  SparsityTools::distribute_sparsity_pattern(pattern,
                                             owned,
                                             MPI_COMM_WORLD,
                                             relevant);
  TrilinosWrappers::SparseMatrix matrix;
  matrix.reinit(owned, owned, pattern, MPI_COMM_WORLD);
  MPIVector rhs = owned_vector(dof_handler), solution = rhs;

  for_each_cell(
    dof_handler, [&](const FEValues<dim> &values, const auto &dofs) {
      FullMatrix<double> local(dofs.size());
      Vector<double>     forces(dofs.size());
      const auto         component = [&](const unsigned int i) {
        return values.get_fe().system_to_component_index(i).first;
      };
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
          {
            forces(i) += load * values.shape_value(i, q) * values.JxW(q);
            for (const unsigned int j : values.dof_indices())
              if (component(i) == component(j))
                local(i, j) += values.shape_grad(i, q) *
                               values.shape_grad(j, q) * values.JxW(q);
          }
      constraints.distribute_local_to_global(local, forces, dofs, matrix, rhs);
    });
  matrix.compress(VectorOperation::add);
  rhs.compress(VectorOperation::add);
  Factorization(matrix).vmult(solution, rhs);
  constraints.distribute(solution);
  return solution;
}



/**
 * A vector that turns with the sector, and a scalar that does not change.
 */
template <int dim>
struct Swirl : Function<dim>
{
  Swirl()
    : Function<dim>(dim + 1)
  {}

  double
  value(const Point<dim> &p, const unsigned int component) const override
  {
    const double height = dim == 3 ? p[dim - 1] : 0;
    return component == 0 ? 2 * p[0] - 3 * p[1] :
           component == 1 ? 3 * p[0] + 2 * p[1] :
                            1 + component * height;
  }
};

/**
 * A rhombus or its prism, whose sides 2 and 0 are periodic by a rotation about
 * their common corner.
 */
template <int dim>
void
check_sector(const std::string &name,
             const double       angle,
             const bool         is_adaptive)
{
  FullMatrix<double> rotation{IdentityMatrix(dim)};
  rotation(0, 0) = rotation(1, 1) = std::cos(angle);
  rotation(1, 0)                  = std::sin(angle);
  rotation(0, 1)                  = -std::sin(angle);

  Triangulation<dim> coarse;
  GridGenerator::subdivided_hyper_cube(coarse, 2, 0, 1, true);
  GridTools::transform(
    [&](Point<dim> p) {
      p[0] += rotation(0, 0) * p[1];
      p[1] *= rotation(1, 0);
      return p;
    },
    coarse);
  Distributed<dim> tria(MPI_COMM_WORLD);
  tria.copy_triangulation(coarse);
  const auto pairs_of = [&](const auto &mesh) {
    std::vector<GridTools::PeriodicFacePair<decltype(mesh.begin())>> pairs;
    GridTools::collect_periodic_faces(
      mesh, 2, 0, 0, pairs, Tensor<1, dim>(), rotation);
    return pairs;
  };
  tria.add_periodicity(pairs_of(tria));
  if (is_adaptive)
    refine_randomly(tria, 5 - dim - 1);

  DoFHandler<dim> dof_handler(tria);
  dof_handler.distribute_dofs(
    FESystem<dim>(*make_element<dim>(name), dim, FE_Q<dim>(1), 1));
  AffineConstraints<double> constraints;
  reinit_constraints(constraints, dof_handler);
  ncfe::make_hanging_node_constraints(dof_handler, constraints);
  ncfe::make_periodicity_constraints<dim, dim>(pairs_of(dof_handler),
                                               constraints,
                                               ComponentMask(),
                                               {0});
  const Swirl<dim> swirl;
  for (const auto id : tria.get_boundary_ids())
    if (id != 0 && id != 2)
      ncfe::interpolate_boundary_values(dof_handler, id, swirl, constraints);
  constraints.close();

  const std::string what = name + " in a sector of " + describe(angle) +
                           (is_adaptive ? " with hanging nodes" : "");
  const MPIVector solution = solve_laplace(dof_handler, constraints);
  expect_near(distance(dof_handler, solution, swirl), 0, 1e-10, what);

  Vector<float> indicators;
  JumpErrorEstimator<dim>::estimate(dof_handler,
                                    QGauss<dim - 1>(3),
                                    {},
                                    with_ghosts(dof_handler, solution),
                                    indicators);
  for (const auto &cell : tria.active_cell_iterators())
    if (cell->is_locally_owned() && !cell->at_boundary())
      expect_near(indicators[cell->active_cell_index()], 0, 1e-9, what);
}

void
rotated_periodicity()
{
  for (const double angle : {1., numbers::PI / 2})
    for (const bool is_adaptive : {false, true})
      {
        for (const char *name :
             {"FE_RotatedQ1", "FE_HuZhangMoment(3)", "FE_HuZhang(2)"})
          check_sector<2>(name, angle, is_adaptive);
        for (const char *name : {"FE_RotatedQ1", "FE_Brick14"})
          check_sector<3>(name, angle, is_adaptive);
      }
}



void
matrices_that_are_refused()
{
  Triangulation<2> tria;
  GridGenerator::subdivided_hyper_cube(tria, 2, 0, 1, true);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(
    FESystem<2>(*make_element<2>("FE_RotatedQ1"), 2, FE_Q<2>(1), 1));
  std::vector<GridTools::PeriodicFacePair<DoFHandler<2>::cell_iterator>> pairs;
  GridTools::collect_periodic_faces(dof_handler, 0, 1, 0, pairs);
  for (auto &pair : pairs)
    pair.matrix = IdentityMatrix(2);

  AffineConstraints<double> constraints;
  expect_refusal("first_vector_components", [&]() {
    ncfe::make_periodicity_constraints(pairs, constraints);
  });
  expect_refusal("one element", [&]() {
    ncfe::make_periodicity_constraints(pairs,
                                       constraints,
                                       ComponentMask(),
                                       {1});
  });
  expect_refusal("all or none", [&]() {
    ncfe::make_periodicity_constraints(pairs,
                                       constraints,
                                       ComponentMask(
                                         std::vector<bool>{true, false, true}),
                                       {0});
  });
}



/**
 * The real part of a power of x + iy, minus a parabola from the degree 2 on.
 */
struct Harmonic : Function<2>
{
  explicit Harmonic(const unsigned int degree)
    : degree(degree)
  {}

  double
  value(const Point<2> &p, const unsigned int = 0) const override
  {
    return std::pow(std::complex(p[0] + 0.3, p[1] - 0.1), degree).real() -
           load() / 2 * p[0] * p[0];
  }

  double
  load() const
  {
    return degree > 1 ? 3 : 0;
  }

  unsigned int degree;
};

hp::FECollection<2>
family(const std::string &name, const std::vector<unsigned int> &degrees)
{
  hp::FECollection<2> collection;
  for (const unsigned int degree : degrees)
    collection.push_back(
      *make_element<2>(name + "(" + std::to_string(degree) + ")"));
  return collection;
}

void
distribute_randomly(const hp::FECollection<2> &collection,
                    DoFHandler<2>             &dof_handler)
{
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cell->set_active_fe_index(chance_of(cell, 7) * collection.size());
  dof_handler.distribute_dofs(collection);
}

void
mixed_degrees_pass_the_patch_test()
{
  const std::vector<std::pair<std::string, std::vector<unsigned int>>>
    families = {{"FE_HuZhangMoment", {1, 2, 4}},
                {"FE_HuZhangMoment", {3, 4, 5}},
                {"FE_HuZhang", {1, 2, 3}},
                {"FE_HuZhang", {2, 3, 4}},
                {"FE_HuZhangMomentParametric", {2, 3}},
                {"FE_HuZhangParametric", {3, 4}},
                {"FE_HuZhangPointParametric", {3, 5}}};
  for (const auto &[name, degrees] : families)
    for (const unsigned int n_refinements : {0, 1})
      {
        Distributed<2> tria(MPI_COMM_WORLD);
        if (name.find("Parametric") == std::string::npos)
          create_distorted(tria, 4);
        else
          GridGenerator::subdivided_hyper_cube(tria, 4);
        refine_randomly(tria, n_refinements);
        DoFHandler<2> dof_handler(tria);
        distribute_randomly(family(name, degrees), dof_handler);

        const Harmonic            exact(degrees[0]);
        AffineConstraints<double> constraints;
        reinit_constraints(constraints, dof_handler);
        ncfe::make_hanging_node_constraints(dof_handler, constraints);
        for (const auto id : tria.get_boundary_ids())
          ncfe::interpolate_boundary_values(dof_handler,
                                            id,
                                            exact,
                                            constraints);
        NullVectors(dof_handler, constraints).constrain(constraints);
        constraints.close();

        const std::string what = name + " from " + std::to_string(degrees[0]) +
                                 ", refined " + std::to_string(n_refinements);
        MPIVector solution =
          solve_laplace(dof_handler, constraints, exact.load());
        expect_near(distance(dof_handler, solution, exact), 0, 1e-9, what);

        const MPIVector old = with_ghosts(dof_handler, solution);
        ncfe::SolutionTransfer<2, MPIVector> transfer(dof_handler);
        flag_randomly(tria, 5, 0.2, 0.5);
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            cell->set_future_fe_index(chance_of(cell, 8) * degrees.size());
        transfer.prepare_for_coarsening_and_refinement(old);
        tria.execute_coarsening_and_refinement();
        dof_handler.distribute_dofs(family(name, degrees));
        solution = owned_vector(dof_handler);
        transfer.interpolate(solution);
        expect_near(distance(dof_handler, solution, exact),
                    0,
                    1e-9,
                    what + ", transferred");
      }
}



void
mixed_degrees_keep_the_higher_moments_free()
{
  Triangulation<2> tria;
  GridGenerator::subdivided_hyper_rectangle(tria, {2, 1}, {}, {2., 1.});
  for (const auto &[name, n_constraints] :
       {std::pair("FE_HuZhangMoment", 2u), {"FE_HuZhang", 2u}})
    {
      // Two moments are tied. Of the frames' nodes, one is shared.
      DoFHandler<2> dof_handler(tria);
      dof_handler.begin_active()->set_active_fe_index(1);
      dof_handler.distribute_dofs(family(name, {2, 4}));
      expect(ncfe::extract_hanging_node_dofs(dof_handler).n_elements() ==
               n_constraints,
             name);

      AffineConstraints<double> constraints;
      expect_refusal("ncfe::make_hanging_node_constraints()", [&]() {
        DoFTools::make_hanging_node_constraints(dof_handler, constraints);
      });
    }
}



void
smoothness_finds_the_kink()
{
  Distributed<2> tria(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(tria, 3);
  DoFHandler<2> dof_handler(tria);
  distribute_randomly(family("FE_HuZhangMoment", {4, 6}), dof_handler);
  for (const double unit : {1., 1e-12})
    {
      const ScalarFunctionFromFunctionObject<2> kink([&](const Point<2> &p) {
        return unit * (std::abs(p[0] - 0.45) + 0.1 * std::exp(p[0] + p[1]));
      });
      Vector<float>                             indicators;
      estimate_smoothness(dof_handler,
                          with_ghosts(dof_handler,
                                      interpolant(dof_handler, kink)),
                          indicators);
      for (const auto &cell : tria.active_cell_iterators())
        if (cell->is_locally_owned())
          expect((indicators[cell->active_cell_index()] < 2) ==
                   (std::abs(cell->center()[0] - 0.5) < 0.1),
                 describe(indicators[cell->active_cell_index()]) + " at " +
                   describe(cell->center()));
    }
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(rotated_periodicity),
                     NCFE_CASE(matrices_that_are_refused),
                     NCFE_CASE(mixed_degrees_pass_the_patch_test),
                     NCFE_CASE(mixed_degrees_keep_the_higher_moments_free),
                     NCFE_CASE(smoothness_finds_the_kink)});
}
