// PreconditionMultigrid takes few steps for every element, on the meshes and
// with the coefficients that defeat a plain V-cycle.

#include <deal.II/fe/fe_q.h>

#include <random>

#include "problem.h"

template <int dim>
using Create = std::function<void(Triangulation<dim> &)>;

/**
 * Solves with the sparse matrix, which shares no code with the levels, and with
 * the matrix-free one. Returns the steps of the first to 1e-8.
 */
template <int dim, typename Diffusion = double>
unsigned int
expect_steps(const unsigned int        most,
             const FiniteElement<dim> &fe,
             const Create<dim>        &create,
             const std::string        &what,
             const Diffusion          &diffusion = 1.,
             const unsigned int        n_levels  = 1)
{
  Problem<dim> problem(fe, create);
  problem.form.cells().add(gradient(s), diffusion, gradient(s));
  problem.form.cells().add_load(value(s), tests::wavy<dim>);
  problem.prescribe(Functions::ZeroFunction<dim>(), 2);
  problem.assemble();

  const std::string     name = fe.get_name() + " " + what;
  PreconditionMultigrid multigrid;
  multigrid.initialize(problem.assembler,
                       PreconditionMultigrid::AdditionalData(0, 50));
  expect(multigrid.level_sizes().size() >= n_levels, name + " lacks levels");
  const unsigned int n_steps = problem.steps_of_cg(multigrid, 1e-8);
  expect(n_steps <= most, name + " takes " + describe(n_steps) + " steps");

  MPIVector        other = tests::owned_vector(problem.dofs);
  ReductionControl control(200, 0, 1e-8);
  SolverCG<MPIVector>(control).solve(multigrid.system_matrix(),
                                     other,
                                     problem.rhs,
                                     multigrid);
  problem.constraints.distribute(other);
  other -= problem.solution;
  expect_near(other.l2_norm() / problem.solution.l2_norm(), 0, 1e-5, name);
  return n_steps;
}

/**
 * Three coarse cells meet at some vertices, and the finest cells are scattered.
 */
void
create_adaptive_disk(Triangulation<2> &tria)
{
  GridGenerator::hyper_ball(tria);
  tria.reset_all_manifolds();
  tria.refine_global(2);
  tests::refine_randomly<2>(tria, 2);
}

template <int dim>
Create<dim>
box(const Point<dim>  &corner,
    const unsigned int refinements,
    const MeshFamily   family = MeshFamily::uniform)
{
  return [=](Triangulation<dim> &tria) {
    DistortedLattice<dim> grid{family, refinements};
    grid.upper_corner = corner;
    grid.create(tria);
  };
}



void
every_element()
{
  std::vector<std::string> names = {"FE_Q(1)",
                                    "FE_Q(3)",
                                    "FE_RannacherTurek(0)"};
  for (const ElementDescription &known : list_elements(2))
    if (known.name.find("HuZhang") == std::string::npos)
      names.push_back(known.name);
  for (unsigned int m = 1; m <= 5; ++m)
    for (const std::string family :
         {"", "Moment", "Parametric", "MomentParametric", "PointParametric"})
      if (m % 2 == 1 || family != "PointParametric")
        names.push_back("FE_HuZhang" + family + "(" + std::to_string(m) + ")");

  for (const std::string &name : names)
    if (const auto fe = make_element<2>(name); fe->n_dofs_per_face() > 0)
      {
        expect(PreconditionMultigrid::supports(*fe),
               name + " is not supported");
        if (!element_traits(*fe).is_for_plates)
          expect_steps<2>(20, *fe, create_adaptive_disk, "on a disk", 1., 2);
      }

  for (const char *name :
       {"FE_RotatedQ1", "FE_LinTobiskaZhou", "FE_Brick14", "FE_Q(2)"})
    expect_steps<3>(
      20,
      *make_element<3>(name),
      [](Triangulation<3> &tria) {
        tests::create_distorted<3>(tria, 2);
        tria.refine_global();
        tests::refine_randomly<3>(tria, 1);
      },
      "in 3D",
      1.,
      2);
}



void
meshes_without_levels()
{
  for (const char *name : {"FE_RotatedQ1",
                           "FE_LinTobiskaZhou",
                           "FE_ParkSheen",
                           "FE_PiecewiseP2",
                           "FE_HuZhang(3)"})
    expect_steps<2>(
      20,
      *make_element<2>(name),
      [](Triangulation<2> &tria) { tests::create_distorted<2>(tria, 40); },
      "without levels",
      1.,
      3);
  expect_steps<3>(
    20,
    FE_RotatedQ1<3>(),
    [](Triangulation<3> &tria) { tests::create_distorted<3>(tria, 10); },
    "without levels",
    1.,
    3);
}



void
stretched_cells()
{
  // The heights fall by a fixed ratio, down to the aspect 4000.
  const Create<2> boundary_layer = [](Triangulation<2> &tria) {
    std::vector<std::vector<double>> widths(2,
                                            std::vector<double>(32, 1. / 32));
    for (unsigned int k = 0; k < 12; ++k)
      widths[1].insert(widths[1].begin(), widths[1][0] / 2);
    const double height =
      std::accumulate(widths[1].begin(), widths[1].end(), 0.);
    GridGenerator::subdivided_hyper_rectangle(tria,
                                              widths,
                                              Point<2>(),
                                              Point<2>(1, height));
  };

  for (const char *name :
       {"FE_RotatedQ1", "FE_PiecewiseP2", "FE_HuZhangMoment(3)"})
    {
      const auto fe = make_element<2>(name);
      for (const double aspect : {4., 20., 1000.})
        expect_steps<2>(30,
                        *fe,
                        box<2>({1, aspect}, 5),
                        "at the aspect " + describe(aspect));
      expect_steps<2>(30,
                      *fe,
                      box<2>({1000, 1}, 5, MeshFamily::random),
                      "on sheared cells");
      expect_steps<2>(30, *fe, boundary_layer, "in a boundary layer");
      expect_steps<2>(30,
                      *fe,
                      box<2>({1, 1}, 5),
                      "with anisotropy",
                      Tensor<2, 2>({{1e4, 50}, {50, 1}}));
    }
  for (const Point<3> &corner :
       {Point<3>(1000, 1000, 1), Point<3>(1000, 1, 1), Point<3>(10, 3, 1)})
    expect_steps<3>(30, FE_RotatedQ1<3>(), box<3>(corner, 3), "in a thin box");
}



void
floating_inclusions()
{
  const auto diffusion = [](const Point<2> &x) {
    return std::min(std::sin(25 * x[0]), std::sin(25 * x[1])) > 0.4 ? 1e5 : 1.;
  };
  for (const char *name : {"FE_RotatedQ1", "FE_HuZhangMoment(2)"})
    expect_steps<2>(
      30,
      *make_element<2>(name),
      box<2>({1, 1}, 6),
      "with inclusions",
      [&](const Site<2> &at) { return diffusion(at.cell->center()); },
      3);
}



/**
 * The factors are beyond the range of single precision.
 */
void
any_units()
{
  for (const char *name : {"FE_LinTobiskaZhou", "FE_HuZhang(3)"})
    {
      const auto         fe = make_element<2>(name);
      const unsigned int n_steps =
        expect_steps<2>(20, *fe, box<2>({1, 1}, 4, MeshFamily::random), "");
      for (const double unit : {0x1p-80, 0x1p80})
        expect(expect_steps<2>(20,
                               *fe,
                               box<2>({unit, unit}, 4, MeshFamily::random),
                               "in other units",
                               unit * unit) == n_steps,
               "the steps depend on the units");
    }
}



/**
 * CG needs that. A constraint on a cell's own DoF rules out its condensation.
 */
void
symmetric_and_positive()
{
  std::mt19937 random(Utilities::MPI::this_mpi_process(MPI_COMM_WORLD));
  for (const char *name :
       {"FE_LinTobiskaZhou", "FE_PiecewiseP2", "FE_HuZhang(5)"})
    for (const bool fixes_cells : {false, true})
      {
        Problem<2> problem(*make_element<2>(name), create_adaptive_disk);
        problem.form.cells().add(gradient(s), 1., gradient(s));
        problem.form.cells().add(value(s), 1., value(s));
        std::vector<types::global_dof_index> dofs(
          problem.dofs.get_fe().n_dofs_per_cell());
        for (const auto &cell : problem.dofs.active_cell_iterators())
          if (fixes_cells && !cell->is_artificial() &&
              tests::chance_of(cell, 1) < 0.05)
            {
              cell->get_dof_indices(dofs);
              problem.constraints.add_line(dofs.back());
            }
        problem.assemble();
        PreconditionMultigrid multigrid;
        multigrid.initialize(problem.assembler);

        std::array<MPIVector, 2> sources{{problem.rhs, problem.rhs}},
          results = sources;
        for (unsigned int k = 0; k < 2; ++k)
          {
            for (double &entry : sources[k])
              entry = std::uniform_real_distribution<>(-1, 1)(random);
            multigrid.vmult(results[k], sources[k]);
          }
        const double first  = sources[0] * results[0],
                     second = sources[1] * results[1];
        expect(first > 0 && second > 0, std::string(name) + " is indefinite");
        expect_near((sources[0] * results[1] - sources[1] * results[0]) /
                      std::sqrt(first * second),
                    0,
                    1e-11,
                    std::string(name) + ", the skew part");

        problem.rhs = sources[0];
        problem.constraints.set_zero(problem.rhs);
        expect(problem.steps_of_cg(multigrid, 1e-8) <= 30,
               std::string(name) + " is slow");
      }
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(every_element),
                     NCFE_CASE(meshes_without_levels),
                     NCFE_CASE(stretched_cells),
                     NCFE_CASE(floating_inclusions),
                     NCFE_CASE(any_units),
                     NCFE_CASE(symmetric_and_positive)});
}
