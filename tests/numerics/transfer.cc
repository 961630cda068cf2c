// Functions survive refinement, coarsening, repartitioning, and saving.

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/null_vectors.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_dssy.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/numerics/solution_transfer.h>

#include "../adaptive_mesh.h"
#include "../custom_elements.h"
#include "../stock_transfer.h"
#include "../tests.h"

using namespace tests;

const ScalarFunctionFromFunctionObject<2> bump([](const Point<2> &p) {
  return std::exp(p[0]) * std::sin(3 * p[1]);
});

/**
 * Renumbers by component, so that a rank's DoFs are no contiguous range.
 */
template <int dim>
MPIVector
carry(DoFHandler<dim>             &dof_handler,
      const MPIVector             &before,
      const std::function<void()> &change_mesh)
{
  const MPIVector ghosted = with_ghosts(dof_handler, before);
  ncfe::SolutionTransfer<dim, MPIVector> transfer(dof_handler);
  transfer.prepare_for_coarsening_and_refinement(ghosted);
  change_mesh();
  dof_handler.distribute_dofs(dof_handler.get_fe_collection());
  if (!dof_handler.has_hp_capabilities())
    DoFRenumbering::component_wise(dof_handler);
  MPIVector after = owned_vector(dof_handler);
  transfer.interpolate(after);
  return after;
}



template <int dim>
void
expect_linear_functions_to_survive(Triangulation<dim>          &tria,
                                   const hp::FECollection<dim> &collection)
{
  DoFHandler<dim> dof_handler(tria);
  dof_handler.distribute_dofs(collection);
  const Linear<dim> linear(collection.n_components());
  auto vector = std::make_unique<MPIVector>(interpolant(dof_handler, linear));

  // This puts a multiple of a frame's null vector into the coefficients.
  NullVectors(dof_handler, AffineConstraints<double>()).remove_from(*vector);
  for (unsigned int seed = 0; seed < 6 - dim; ++seed)
    {
      flag_randomly(tria, seed, 0.4, 0.4);
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (collection.size() > 1 && cell->is_locally_owned())
          cell->set_future_fe_index(chance_of(cell, seed + 9) *
                                    collection.size());
      vector = std::make_unique<MPIVector>(carry(dof_handler, *vector, [&]() {
        tria.execute_coarsening_and_refinement();
      }));
      expect_near(distance(dof_handler, *vector, linear),
                  0,
                  1e-11,
                  collection[0].get_name() + ": the error");
    }
}



void
polynomials_on_distorted_and_curved_meshes()
{
  std::vector<hp::FECollection<2>> collections;
  for (const char *name : {"FE_RotatedQ1",
                           "FE_DSSY",
                           "FE_ChoSheen",
                           "FE_LinTobiskaZhou",
                           "FE_Wilson",
                           "FE_ParkSheen",
                           "FESystem[FE_ParkSheen(1)-FE_DSSY(1)]",
                           "FESystem[FE_RotatedQ1(1)^2-FE_Q(2)-FE_DGQ(1)]"})
    collections.emplace_back(*make_element<2>(name));

  collections.emplace_back(plate());
  collections.emplace_back(FE_RotatedQ1<2>(), FE_DSSY<2>());
  collections.emplace_back(FESystem<2>(FE_RotatedQ1<2>(), 1, FE_Q<2>(1), 1),
                           FESystem<2>(FE_DSSY<2>(), 1, FE_Q<2>(2), 1));

  for (const auto &collection : collections)
    for (const bool is_curved : {false, true})
      {
        // deal.II's own transfer does not follow curved boundaries.
        if (is_curved && collection.n_components() > 1)
          continue;
        Triangulation<2> serial;
        Distributed<2>   distributed(MPI_COMM_WORLD);
        for (Triangulation<2> *tria :
             {&serial, static_cast<Triangulation<2> *>(&distributed)})
          {
            is_curved ? GridGenerator::hyper_ball(*tria) :
                        create_distorted(*tria, 2);
            expect_linear_functions_to_survive(*tria, collection);
          }
      }

  Distributed<3> tria(MPI_COMM_WORLD);
  create_distorted(tria, 1);
  tria.refine_global();
  expect_linear_functions_to_survive(tria,
                                     hp::FECollection<3>(rotated_q1<3>()));
}



void
coarsening_keeps_face_means_and_undoes_refinement()
{
  for (const char *name : {"FE_RotatedQ1",
                           "FE_DSSY",
                           "FE_RotatedQ1Parametric",
                           "FE_RannacherTurek(0)"})
    {
      Distributed<2> tria(MPI_COMM_WORLD);
      create_distorted(tria, 4);
      tria.refine_global(2);
      DoFHandler<2> dof_handler(tria);
      dof_handler.distribute_dofs(*make_element<2>(name));
      const auto coarsen = [&]() {
        flag_randomly(tria, 0, 0, 1);
        tria.execute_coarsening_and_refinement();
      };
      const auto expect_means = [&](MPIVector vector) {
        vector -= interpolant(dof_handler, bump);
        expect_near(vector.linfty_norm(), 0, 1e-12, name);
      };

      const MPIVector coarse =
        carry(dof_handler, interpolant(dof_handler, bump), coarsen);
      expect_means(coarse);
      const MPIVector fine =
        carry(dof_handler, coarse, [&]() { tria.refine_global(); });
      expect_means(carry(dof_handler, fine, coarsen));
    }
}



void
repartitioning_changes_nothing()
{
  Distributed<2> tria(MPI_COMM_WORLD,
                      Triangulation<2>::none,
                      Distributed<2>::no_automatic_repartitioning);
  create_distorted(tria, 3);
  refine_randomly(tria, 3);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(
    *make_element<2>("FESystem[FE_DSSY(1)-FE_ParkSheen(1)]"));
  const auto value = [](const Point<2> &p) { return bump.value(p); };
  const FunctionFromFunctionObjects<2> bumps({value, value});
  MPIVector after = carry(dof_handler, interpolant(dof_handler, bumps), [&]() {
    tria.repartition();
  });
  after -= interpolant(dof_handler, bumps);
  expect_near(after.linfty_norm(), 0, 1e-14, "the change");
}



void
serial_calls_and_stock_components()
{
  Triangulation<2> tria;
  create_distorted(tria, 3);
  tria.refine_global();
  DoFHandler<2> dof_handler(tria), ours(tria);
  dof_handler.distribute_dofs(
    *make_element<2>("FESystem[FE_Q(2)-FE_DGP(1)-FE_DGQ(0)]"));
  ours.distribute_dofs(FE_RotatedQ1<2>());
  std::vector<Vector<double>> before(2, Vector<double>(dof_handler.n_dofs()));
  for (unsigned int i = 0; i < dof_handler.n_dofs(); ++i)
    before[i % 2][i] = std::sin(i);

  flag_randomly(tria, 1, 0.3, 0.5);
  tria.prepare_coarsening_and_refinement();
  ncfe::SolutionTransfer<2>     transfer(dof_handler);
  tests::StockSerialTransfer<2> stock(dof_handler);
  transfer.prepare_for_coarsening_and_refinement(before);
  stock.prepare_for_coarsening_and_refinement(before);
  tria.execute_coarsening_and_refinement();
  dof_handler.distribute_dofs(dof_handler.get_fe_collection());
  std::vector<Vector<double>> found(2, Vector<double>(dof_handler.n_dofs())),
    expected = found;
  transfer.interpolate(before, found);
  stock.interpolate(before, expected);
  found[1] -= expected[1];
  expect_near(found[1].linfty_norm(), 0, 1e-13, "the difference from deal.II");

  // Two steps at once, one of them anisotropic.
  ours.distribute_dofs(FE_RotatedQ1<2>());
  const Vector<double>      linear(interpolant(ours, Linear<2>()));
  ncfe::SolutionTransfer<2> refinement(ours);
  refinement.prepare_for_pure_refinement();
  tria.refine_global();
  tria.last_active()->set_refine_flag(RefinementCase<2>::cut_x);
  tria.execute_coarsening_and_refinement();
  ours.distribute_dofs(FE_RotatedQ1<2>());
  Vector<double> fine(ours.n_dofs());
  refinement.refine_interpolate(linear, fine);
  fine -= Vector<double>(interpolant(ours, Linear<2>()));
  expect_near(fine.linfty_norm(), 0, 1e-12, "the error after pure refinement");
}



void
new_cells_in_place_of_nothing_leave_the_old_alone()
{
  Distributed<2> tria(MPI_COMM_WORLD);
  create_distorted(tria, 4);
  DoFHandler<2> dof_handler(tria);
  const auto is_old = [](const auto &cell) { return cell->index() % 2 == 0; };
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cell->set_active_fe_index(!is_old(cell));
  dof_handler.distribute_dofs(
    hp::FECollection<2>(FE_RotatedQ1<2>(), FE_Nothing<2>()));
  const MPIVector before =
    interpolant(dof_handler, Functions::ConstantFunction<2>(5.));
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cell->set_future_fe_index(0);

  const MPIVector after =
    with_ghosts(dof_handler, carry(dof_handler, before, [&]() {
                  tria.execute_coarsening_and_refinement();
                }));
  for (const auto &cell : dof_handler.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (cell->is_locally_owned())
        expect_near(after[cell->face(f)->dof_index(0, 0)],
                    5 * (is_old(cell) ||
                         (!cell->at_boundary(f) && is_old(cell->neighbor(f)))),
                    1e-14,
                    "a DoF");
}



/**
 * Saves on all ranks but the last, if there are several, and loads on all.
 */
void
saving_and_loading_on_other_ranks()
{
  const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
  const bool         saves =
    rank == 0 || rank + 1 < Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  MPI_Comm fewer = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, saves, 0, &fewer);
  if (saves)
    {
      Distributed<2> tria(fewer);
      create_distorted(tria, 3);
      refine_randomly(tria, 3);
      DoFHandler<2> dof_handler(tria);
      dof_handler.distribute_dofs(FE_DSSY<2>());
      const MPIVector first = with_ghosts(dof_handler,
                                          interpolant(dof_handler, bump)),
                      second =
                        with_ghosts(dof_handler,
                                    interpolant(dof_handler, Linear<2>()));
      ncfe::SolutionTransfer<2, MPIVector> transfer(dof_handler);
      transfer.prepare_for_serialization({&first, &second});
      tria.save("checkpoint");
    }
  MPI_Comm_free(&fewer);
  MPI_Barrier(MPI_COMM_WORLD);

  const auto load = [](const FiniteElement<2> &fe,
                       const unsigned int      n_vectors) {
    Distributed<2> tria(MPI_COMM_WORLD);
    create_distorted(tria, 3);
    tria.load("checkpoint");
    DoFHandler<2> dof_handler(tria);
    dof_handler.distribute_dofs(fe);
    MPIVector                first = owned_vector(dof_handler), second = first;
    std::vector<MPIVector *> vectors = {&first, &second};
    vectors.resize(n_vectors);
    ncfe::SolutionTransfer<2, MPIVector>(dof_handler).deserialize(vectors);
    first -= interpolant(dof_handler, bump);
    expect_near(first.linfty_norm() +
                  distance(dof_handler, second, Linear<2>()),
                0,
                1e-12,
                "the change");
  };
  load(FE_DSSY<2>(), 2);
  expect_refusal("same element", [&]() { load(FE_RotatedQ1<2>(), 2); });
  expect_refusal("number of vectors", [&]() { load(FE_DSSY<2>(), 1); });
}



void
refusals()
{
  Distributed<2> tria(MPI_COMM_WORLD);
  create_distorted(tria, 4);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(
    hp::FECollection<2>(*make_element<2>("FE_DGP(1)"), FE_RotatedQ1<2>()));
  MPIVector vector = owned_vector(dof_handler);
  {
    ncfe::SolutionTransfer<2, MPIVector> transfer(dof_handler);
    expect_refusal("Call prepare_for", [&]() { transfer.interpolate(vector); });
    if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
      expect_refusal("no ghost entries", [&]() {
        transfer.prepare_for_coarsening_and_refinement(vector);
      });
  }
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
      cell->set_future_fe_index(1);
  expect_refusal("cannot be transferred", [&]() {
    carry(dof_handler, vector, [&]() { tria.refine_global(); });
  });
}



int
main(int argc, char **argv)
{
  return tests::run(
    argc,
    argv,
    {NCFE_CASE(polynomials_on_distorted_and_curved_meshes),
     NCFE_CASE(coarsening_keeps_face_means_and_undoes_refinement),
     NCFE_CASE(repartitioning_changes_nothing),
     NCFE_CASE(serial_calls_and_stock_components),
     NCFE_CASE(new_cells_in_place_of_nothing_leave_the_old_alone),
     NCFE_CASE(saving_and_loading_on_other_ranks),
     NCFE_CASE(refusals)});
}
