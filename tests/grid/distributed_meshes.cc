// Meshes of which no rank has all coarse cells, and transfers that are out of
// step with p4est.

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>

#include <ncfe/ncfe.h>

#include "../poisson.h"
#include "../tests.h"

using namespace tests;

template <int dim>
using Scattered = parallel::fullydistributed::Triangulation<dim>;

/**
 * Gives the ranks stripes across the first axis, the last rank none if
 * @p leaves_one_empty.
 */
template <int dim>
void
scatter(const Triangulation<dim> &serial,
        Scattered<dim>           &tria,
        const bool                leaves_one_empty = false)
{
  tria.set_partitioner(
    [=](Triangulation<dim> &mesh, const unsigned int n_ranks) {
      const auto [lower, upper] =
        GridTools::compute_bounding_box(mesh).get_boundary_points();
      for (const auto &cell : mesh.active_cell_iterators())
        cell->set_subdomain_id((cell->center() - lower)[0] /
                               (upper - lower)[0] *
                               (n_ranks - leaves_one_empty));
    },
    TriangulationDescription::Settings::default_setting);
  tria.copy_triangulation(serial);
}

template <int dim>
Jet<dim>
smooth_formula(const std::array<Jet<dim>, dim> &x)
{
  return x[0] * x[0] * x[0] * x[1] + x[1] * x[1] * x[dim - 1];
}

template <int dim>
void
check_poisson(const std::string &name, const bool leaves_one_empty)
{
  using Boundary = typename Poisson<dim>::Boundary;
  Distributed<dim> alone(MPI_COMM_SELF);
  create_distorted(alone, dim == 2 ? 9 : 4);
  Triangulation<dim> serial;
  serial.copy_triangulation(alone);
  for (Triangulation<dim> *mesh :
       {&serial, static_cast<Triangulation<dim> *>(&alone)})
    {
      for (const auto &cell : mesh->active_cell_iterators())
        if (cell->center().norm() < 0.4)
          cell->set_refine_flag();
      mesh->execute_coarsening_and_refinement();
    }
  Scattered<dim> tria(MPI_COMM_WORLD);
  scatter(serial, tria, leaves_one_empty);
  check_mesh(tria);
  expect_near(measure_slenderness(tria).length,
              measure_slenderness(serial).length,
              1e-14,
              "the length");

  const auto  fe      = make_element<dim>(name);
  const auto &mapping = default_mapping(*fe);
  for (const Boundary boundary : {Boundary::dirichlet, Boundary::robin})
    {
      Poisson<dim> expected(mapping, alone, *fe, smooth_formula<dim>, boundary),
        found(mapping, tria, *fe, smooth_formula<dim>, boundary);
      const double error = expected.solve(4)[1];
      expect_near(found.solve(4)[1] / error, 1, 1e-8, name + ", directly");
      expect(found.solve_by_multigrid() < 40, name + ": the steps");
      expect_near(found.errors(4)[1] / error, 1, 1e-5, name + ", by multigrid");
      if (boundary == Boundary::dirichlet)
        expect_near(found.estimate() / expected.estimate(),
                    1,
                    1e-5,
                    name + ": the estimate");
    }
}

void
poisson_as_on_one_rank()
{
  for (const bool leaves_one_empty : {false, true})
    for (const char *name : {"FE_RotatedQ1", "FE_HuZhang(3)", "FE_PiecewiseP2"})
      check_poisson<2>(name, leaves_one_empty);
  check_poisson<3>("FE_Brick14", false);
}



void
parts_have_one_numbering()
{
  // A long bar through all ranks, a square that touches its end at a vertex,
  // and a square apart.
  Triangulation<2> bar, touching, apart, serial;
  GridGenerator::subdivided_hyper_rectangle(bar, {12, 1}, {}, {12., 1.});
  GridGenerator::hyper_rectangle(touching, {12., 1.}, {13., 2.});
  GridGenerator::hyper_rectangle(apart, {0., 3.}, {1., 4.});
  GridGenerator::merge_triangulations({&bar, &touching, &apart}, serial);
  Scattered<2> tria(MPI_COMM_WORLD);
  scatter(serial, tria);

  const MeshParts<2> parts(tria);
  expect(parts.size() == 3, "the number");
  expect_near(parts.bounding_box(0).volume(), 12, 1e-12, "the bar");
  expect_near(parts.point_in(2).distance({0.5, 3.5}), 0, 1e-12, "a point");
  expect(parts.touches_another(0) && parts.touches_another(1) &&
           !parts.touches_another(2),
         "who touches");
  for (const auto &cell : tria.active_cell_iterators())
    if (cell->is_locally_owned())
      expect(parts.number_of(cell) ==
               (cell->center()[1] > 1) + (cell->center()[1] > 3) + 0u,
             "the part of a cell");

  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(FE_HuZhang<2>(2));
  AffineConstraints<double> none;
  reinit_constraints(none, dof_handler);
  expect(NullVectors(dof_handler, none).size() == 2,
         "a null vector for each piece that vertices connect");
}



void
periodic_faces_that_a_rank_lacks()
{
  Triangulation<2> serial;
  GridGenerator::subdivided_hyper_rectangle(
    serial, {15, 2}, {}, {15., 2.}, true);
  const auto pairs_of = [](const auto &mesh) {
    std::vector<GridTools::PeriodicFacePair<decltype(mesh.begin())>> pairs;
    GridTools::collect_periodic_faces(mesh, 1, 2, 0, pairs);
    return pairs;
  };

  // The rim of a rank's part of the mesh has the id zero.
  for (const auto &face : serial.active_face_iterators())
    if (face->at_boundary())
      face->set_boundary_id(face->boundary_id() < 2 ? face->boundary_id() + 1 :
                                                      3);
  serial.add_periodicity(pairs_of(serial));

  for (const auto &cell : serial.active_cell_iterators())
    cell->set_subdomain_id(cell->center()[0] / 15 *
                           Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD));
  Scattered<2> tria(MPI_COMM_WORLD);
  tria.create_triangulation(
    TriangulationDescription::Utilities::create_description_from_triangulation(
      serial, MPI_COMM_WORLD));
  tria.add_periodicity(pairs_of(static_cast<const Triangulation<2> &>(tria)));

  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(FE_HuZhangMoment<2>(2));
  AffineConstraints<double> constraints;
  reinit_constraints(constraints, dof_handler);
  expect_refusal("pass the DoFHandler", [&]() {
    ncfe::make_periodicity_constraints(pairs_of(dof_handler), constraints);
  });
  ncfe::make_periodicity_constraints(dof_handler, 1, 2, 0, constraints);
  unsigned int n_constrained = 0;
  for (const auto dof : dof_handler.locally_owned_dofs())
    n_constrained += constraints.is_constrained(dof);
  expect(Utilities::MPI::sum(n_constrained, MPI_COMM_WORLD) == 4,
         "two moments on two faces");
}



void
functions_on_a_generated_mesh()
{
  DistortedGrid grid;
  grid.family       = MeshFamily::random;
  grid.subdivisions = {{6, 6}};
  Scattered<2> tria(MPI_COMM_WORLD), loaded(MPI_COMM_WORLD);
  grid.create(tria);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(FE_RotatedQ1<2>());

  const Linear<2>           linear;
  AffineConstraints<double> none;
  none.close();
  MPIVector u = owned_vector(dof_handler);
  ncfe::project(dof_handler, none, QGauss<2>(3), linear, u);
  const MPIVector ghosted = with_ghosts(dof_handler, u);
  expect_near(PointValues<2>(dof_handler, {{0.9, 0.2}}).of(ghosted)[0],
              linear.value({0.9, 0.2}),
              1e-10,
              "a point value");

  ncfe::SolutionTransfer<2, MPIVector> saving(dof_handler);
  saving.prepare_for_serialization(ghosted);
  tria.save("scattered");
  loaded.load("scattered");
  DoFHandler<2> restored(loaded);
  restored.distribute_dofs(FE_RotatedQ1<2>());
  u = owned_vector(restored);
  ncfe::SolutionTransfer<2, MPIVector> loading(restored);
  if (!DEAL_II_VERSION_GTE(9, 6, 0))
    return expect_refusal("Before deal.II 9.6",
                          [&]() { loading.deserialize(u); });
  loading.deserialize(u);
  expect_near(distance(restored, u, linear), 0, 1e-10, "after save and load");
}



struct Prepared
{
  Prepared()
    : tria(MPI_COMM_WORLD)
  {
    create_distorted(tria, 4);
    dofs.reinit(tria);
    dofs.distribute_dofs(fe);
    old = with_ghosts(dofs, interpolant(dofs, linear));
    transfer.emplace(dofs).prepare_for_coarsening_and_refinement(old);
  }

  double
  finish()
  {
    dofs.distribute_dofs(fe);
    MPIVector result = owned_vector(dofs);
    transfer->interpolate(result);
    return distance(dofs, result, linear);
  }

  const FE_RotatedQ1<2> fe;
  const Linear<2>       linear;
  Distributed<2>        tria;
  DoFHandler<2>         dofs;
  MPIVector             old;

  std::optional<ncfe::SolutionTransfer<2, MPIVector>> transfer;
};

void
transfers_out_of_step()
{
  Prepared twice;
  expect_refusal("still waits", [&]() { twice.tria.refine_global(2); });
  expect_refusal("still waits", [&]() { twice.tria.repartition(); });
  expect(twice.tria.n_global_active_cells() == 64,
         "the first refinement stands");
  expect_near(twice.finish(), 0, 1e-12, "and so does its transfer");

  Prepared renumbered;
  DoFRenumbering::Cuthill_McKee(renumbered.dofs, true);
  expect_refusal("Prepare it right before",
                 [&]() { renumbered.tria.refine_global(); });

  Prepared resized;
  resized.old.clear();
  resized.tria.refine_global();
  expect_refusal("was resized", [&]() { resized.finish(); });

  Prepared saved;
  saved.tria.save("out-of-step");
  saved.tria.refine_global();
  expect_refusal("was saved or loaded", [&]() { saved.finish(); });

  MPIVector result = owned_vector(saved.dofs);
  expect_refusal("no data to deserialize",
                 [&]() { saved.transfer->deserialize(result); });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(poisson_as_on_one_rank),
                     NCFE_CASE(parts_have_one_numbering),
                     NCFE_CASE(periodic_faces_that_a_rank_lacks),
                     NCFE_CASE(functions_on_a_generated_mesh),
                     NCFE_CASE(transfers_out_of_step)});
}
