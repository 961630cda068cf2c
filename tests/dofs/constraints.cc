// Hanging nodes, periodicity and slip conditions, on any number of ranks.

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/no_normal_flux.h>
#include <ncfe/dofs/null_vectors.h>
#include <ncfe/dofs/periodicity.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_dssy.h>
#include <ncfe/fe/fe_rotated_q1.h>

#include "../adaptive_mesh.h"
#include "../custom_elements.h"
#include "../tests.h"

using namespace tests;

template <int dim>
struct Space
{
  Space(const Triangulation<dim>                          &tria,
        const hp::FECollection<dim>                       &collection,
        const std::function<unsigned int(
          const TriaActiveIterator<CellAccessor<dim>> &)> &fe_index = {})
    : dof_handler(tria)
  {
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (fe_index && cell->is_locally_owned())
        cell->set_active_fe_index(fe_index(cell));
    dof_handler.distribute_dofs(collection);
    ncfe::internal::reinit_constraints(constraints, dof_handler);
    ncfe::make_hanging_node_constraints(dof_handler, constraints);
  }

  Space(const Triangulation<dim> &tria, const FiniteElement<dim> &fe)
    : Space(tria, hp::FECollection<dim>(fe))
  {}

  /**
   * The patch test: with the constraints in place, the gradient of each free
   * shape function integrates to zero.
   */
  void
  expect_consistency()
  {
    constraints.close();
    const Linear<dim> p(dof_handler.get_fe().n_components());
    Vector<double>    residual(dof_handler.n_dofs());
    for_each_cell(
      dof_handler, [&](const FEValues<dim> &values, const auto &dofs) {
        Vector<double> local(dofs.size());
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int q : values.quadrature_point_indices())
            local[i] +=
              values.shape_grad(i, q) * p.gradient({}) * values.JxW(q);
        constraints.distribute_local_to_global(local, dofs, residual);
      });
    expect_near(largest_sum(residual,
                            ncfe::internal::communicator_of(dof_handler)),
                0,
                1e-13,
                dof_handler.get_fe().get_name() + ": the residual");
    expect(constraints.is_consistent_in_parallel(
             Utilities::MPI::all_gather(ncfe::internal::communicator_of(
                                          dof_handler),
                                        dof_handler.locally_owned_dofs()),
             DoFTools::extract_locally_active_dofs(dof_handler),
             ncfe::internal::communicator_of(dof_handler)),
           "the ranks agree");
  }

  void
  expect_to_keep(const Function<dim> &function)
  {
    AffineConstraints<double> closed;
    closed.copy_from(constraints);
    closed.close();
    const MPIVector before = interpolant(dof_handler, function);
    MPIVector       after  = before;
    closed.distribute(after);
    after -= before;
    expect_near(after.linfty_norm(),
                0,
                1e-9,
                dof_handler.get_fe().get_name() + ": the change");
  }

  void
  expect_patch_test()
  {
    expect_to_keep(Linear<dim>(dof_handler.get_fe().n_components()));
    DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
    expect_consistency();
  }

  DoFHandler<dim>           dof_handler;
  AffineConstraints<double> constraints;
};



void
coarse_dof_is_the_mean_of_the_fine_ones()
{
  Triangulation<2> tria;
  GridGenerator::subdivided_hyper_rectangle(tria, {2, 1}, {0., 0.}, {2., 1.});
  tria.begin_active()->set_refine_flag();
  tria.execute_coarsening_and_refinement();
  tria.begin(0)->face(1)->child(0)->vertex(1)[1] = 0.25;

  for (const char *name : {"FE_RotatedQ1",
                           "FE_RotatedQ1MidpointParametric",
                           "FE_RannacherTurek(0)"})
    {
      const Space<2> space(tria, *make_element<2>(name));
      const auto     face = space.dof_handler.begin(0)->face(1);
      const std::vector<std::pair<types::global_dof_index, double>> expected = {
        {face->child(0)->dof_index(0), 0.25},
        {face->child(1)->dof_index(0), 0.75}};
      expect(space.constraints.n_constraints() == 1 &&
               *space.constraints.get_constraint_entries(face->dof_index(0)) ==
                 expected,
             name);
    }
}



void
patch_test_with_hanging_nodes()
{
  // The smaller mesh leaves some ranks without cells.
  for (const unsigned int n : {2, 4})
    {
      Distributed<2> tria(MPI_COMM_WORLD);
      create_distorted(tria, n);
      refine_randomly(tria, n - 1);
      expect(tria.has_hanging_nodes(), "hanging nodes");
      for (const char *name :
           {"FE_RotatedQ1",
            "FE_MengCuiLuo",
            "FE_DSSY",
            "FE_ChoSheen",
            "FE_ParkSheen",
            "FE_LinTobiskaZhou",
            "FE_Q(2)",
            "FESystem[FE_RotatedQ1(1)^2-FE_Q(3)-FE_DSSY(1)]"})
        Space<2>(tria, *make_element<2>(name)).expect_patch_test();
      Space<2>(tria, *make_element<2>("FE_Wilson")).expect_to_keep(Linear<2>());
      Space<2>(tria, plate()).expect_to_keep(Linear<2>());
    }

  // Bisecting a distorted hexahedron would give faces that are not planar.
  Distributed<3> tria(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(tria, 2);
  refine_randomly(tria, 1);
  project_vertices(tria);
  Space<3>(tria, rotated_q1<3>()).expect_patch_test();
}



void
anisotropic_refinement()
{
  Triangulation<2> tria;
  create_distorted(tria, 3);
  for (unsigned int seed = 0; seed < 3; ++seed)
    {
      for (const auto &cell : tria.active_cell_iterators())
        cell->set_refine_flag(
          RefinementCase<2>(std::uint8_t(4 * chance_of(cell, seed))));
      tria.execute_coarsening_and_refinement();
    }
  Space<2>(tria, FE_RotatedQ1<2>()).expect_patch_test();
}



void
hp_collections()
{
  Distributed<2> tria(MPI_COMM_WORLD);
  create_distorted(tria, 4);
  refine_randomly(tria, 2);
  const FE_RotatedQ1<2> rotated;
  const auto            at_random = [](const auto &cell) {
    return chance_of(cell, 7) < 0.5;
  };
  const auto by_coarse_cell = [](const auto &cell) {
    return cell->id().get_coarse_cell_id() % 3 == 1;
  };

  Space<2>(tria, hp::FECollection<2>(rotated, FE_DSSY<2>()), at_random)
    .expect_patch_test();
  Space<2>(tria,
           hp::FECollection<2>(FESystem<2>(rotated, 1, FE_Q<2>(1), 1),
                               FESystem<2>(FE_DSSY<2>(), 1, FE_Q<2>(2), 1)),
           at_random)
    .expect_patch_test();

  // A dominating FE_Nothing is a zero boundary value; the other kind leaves all
  // free.
  Space<2> dominated(tria,
                     hp::FECollection<2>(rotated, FE_Nothing<2>(1, true)),
                     by_coarse_cell);
  DoFTools::make_zero_boundary_constraints(dominated.dof_handler,
                                           dominated.constraints);
  dominated.expect_consistency();
  Space<2>(tria,
           hp::FECollection<2>(FESystem<2>(rotated, 1, FE_Nothing<2>(), 1),
                               FESystem<2>(FE_Nothing<2>(), 1, FE_Q<2>(1), 1)),
           by_coarse_cell)
    .expect_to_keep(Linear<2>(2));

  expect_refusal("only some of the finer cells", [&]() {
    Space<2>(tria, hp::FECollection<2>(rotated, FE_Nothing<2>()), at_random);
  });
}



template <int dim>
void
expect_periodicity(const FiniteElement<dim> &fe, const unsigned int n_periodic)
{
  Distributed<dim> tria(MPI_COMM_WORLD);
  if (dim == 2)
    create_distorted(tria, 3);
  else
    GridGenerator::subdivided_hyper_cube(tria, 2, 0, 1, true);
  std::vector<
    GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>>
    faces;
  for (unsigned int d = 0; d < n_periodic; ++d)
    GridTools::collect_periodic_faces(tria, 2 * d, 2 * d + 1, d, faces);
  tria.add_periodicity(faces);
  refine_randomly(tria, 5 - dim);

  Space<dim> space(tria, fe);
  for (unsigned int d = 0; d < n_periodic; ++d)
    ncfe::make_periodicity_constraints(
      space.dof_handler, 2 * d, 2 * d + 1, d, space.constraints);
  if (n_periodic < dim)
    space.expect_to_keep(FunctionFromFunctionObjects<dim>(
      std::vector<std::function<double(const Point<dim> &)>>(
        fe.n_components(), [](const Point<dim> &p) { return p[dim - 1]; })));
  for (unsigned int id = 2 * n_periodic; id < 2 * dim; ++id)
    DoFTools::make_zero_boundary_constraints(space.dof_handler,
                                             id,
                                             space.constraints);
  space.expect_consistency();
}



void
periodic_sides_on_different_levels()
{
  expect_periodicity(FE_RotatedQ1<2>(), 1);
  expect_periodicity(FE_DSSY<2>(), 2);
  expect_periodicity(FESystem<2>(FE_RotatedQ1<2>(), 2, FE_Q<2>(1), 1), 1);
  expect_periodicity(rotated_q1<3>(), 2);

  Distributed<2> tria(MPI_COMM_WORLD);
  create_distorted(tria, 2);
  Space<2> space(tria, FE_RotatedQ1<2>());
  expect_refusal("add_periodicity", [&]() {
    ncfe::make_periodicity_constraints(
      space.dof_handler, 0, 1, 0, space.constraints);
  });
}



void
periodic_sides_of_opposite_direction()
{
  // The right cell is upside down.
  Triangulation<2>         tria;
  std::vector<CellData<2>> cells(2);
  cells[0].vertices = {0, 1, 2, 3};
  cells[1].vertices = {7, 6, 5, 4};
  tria.create_triangulation({{0., 0.},
                             {1., 0.},
                             {0., 1.},
                             {1., 1.},
                             {2., 0.},
                             {3., 0.},
                             {2., 1.},
                             {3., 1.}},
                            cells,
                            {});
  tria.begin()->face(0)->set_boundary_id(1);
  tria.last()->face(0)->set_boundary_id(2);
  tria.refine_global();
  tria.begin_active()->set_refine_flag();
  tria.execute_coarsening_and_refinement();

  // Its normal derivative is the same on both sides, and not zero.
  const FunctionFromFunctionObjects<2> function(
    {[](const Point<2> &p) { return p[1] * (1 + p[0] - 3 * (p[0] > 1.5)); }},
    {[](const Point<2> &p) {
      return Point<2>(p[1], 1 + p[0] - 3 * (p[0] > 1.5));
    }});
  for (const auto &fe : {rotated_q1<2>(), plate()})
    {
      Space<2>   space(tria, fe);
      const auto before = space.constraints.n_constraints();
      ncfe::make_periodicity_constraints(
        space.dof_handler, 1, 2, 0, space.constraints);
      expect(space.constraints.n_constraints() ==
               before + 2 + 3 * fe.n_dofs_per_vertex(),
             "the number of constraints");
      space.expect_to_keep(function);
    }
}



void
null_vectors_of_a_frame()
{
  const auto count = [](const char        *name,
                        const unsigned int n,
                        const auto        &constrain,
                        const unsigned int n_refinements = 0) {
    Distributed<2> tria(MPI_COMM_WORLD);
    create_distorted(tria, n);
    std::vector<GridTools::PeriodicFacePair<Triangulation<2>::cell_iterator>>
      faces;
    GridTools::collect_periodic_faces(tria, 0, 1, 0, faces);
    tria.add_periodicity(faces);
    refine_randomly(tria, n_refinements);
    Space<2> space(tria, *make_element<2>(name));
    constrain(space);
    const NullVectors null_vectors(space.dof_handler, space.constraints);

    const Linear<2> linear(space.dof_handler.get_fe().n_components());
    MPIVector       vector = interpolant(space.dof_handler, linear);
    null_vectors.remove_from(vector);
    AffineConstraints<double> pins;
    ncfe::internal::reinit_constraints(pins, space.dof_handler);
    null_vectors.constrain(pins);
    pins.close();
    pins.distribute(vector);
    expect_near(distance(space.dof_handler, vector, linear),
                0,
                1e-12,
                "the change of the function");
    return null_vectors.size();
  };
  const auto free     = [](Space<2> &) {};
  const auto periodic = [](Space<2> &s) {
    ncfe::make_periodicity_constraints(s.dof_handler, 0, 1, 0, s.constraints);
  };
  const auto dirichlet = [](Space<2> &s) {
    DoFTools::make_zero_boundary_constraints(s.dof_handler, 3, s.constraints);
  };

  expect(count("FE_ParkSheen", 1, free) == 1 &&
           count("FE_ParkSheen", 7, free) == 1,
         "natural conditions");
  expect(count("FESystem[FE_ParkSheen(1)^2-FE_Q(1)]", 6, free) == 2,
         "a system");
  expect(count("FE_ParkSheen", 6, periodic) == 1 &&
           count("FE_ParkSheen", 7, periodic) == 0,
         "even and odd periods");
  expect(count("FE_ParkSheen", 6, dirichlet) == 0, "a Dirichlet side");
  expect(count("FE_ParkSheen", 6, free, 1) == 0, "hanging nodes");
  expect(count("FE_Wilson", 2, free) == 0, "no frame");
}



void
no_flux_through_any_face()
{
  Distributed<2> tria(MPI_COMM_WORLD);
  GridGenerator::hyper_ball(tria);
  tria.refine_global(2);
  Space<2> space(tria, FESystem<2>(FE_DGQ<2>(0), 1, FE_RotatedQ1<2>(), 2));
  ncfe::compute_no_normal_flux_constraints(space.dof_handler,
                                           1,
                                           {0},
                                           space.constraints);
  space.constraints.close();

  // The mean of a rotation along a chord is tangential, and that of x is
  // normal.
  using Component         = std::function<double(const Point<2> &)>;
  const Component x       = [](const Point<2> &p) { return p[0]; },
                  y       = [](const Point<2> &p) { return p[1]; },
                  minus_y = [](const Point<2> &p) { return -p[1]; };
  space.expect_to_keep(FunctionFromFunctionObjects<2>({x, minus_y, x}));
  MPIVector radial =
    interpolant(space.dof_handler, FunctionFromFunctionObjects<2>({x, x, y}));
  space.constraints.distribute(radial);
  const MPIVector slip = with_ghosts(space.dof_handler, radial);
  for (const auto &cell : space.dof_handler.active_cell_iterators())
    for (const auto &face : cell->face_iterators())
      if (cell->is_locally_owned() && face->at_boundary())
        expect_near(Point<2>(slip[face->dof_index(0)],
                             slip[face->dof_index(1)]) *
                      face->center(),
                    0,
                    1e-13,
                    "the flux");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(coarse_dof_is_the_mean_of_the_fine_ones),
                     NCFE_CASE(patch_test_with_hanging_nodes),
                     NCFE_CASE(anisotropic_refinement),
                     NCFE_CASE(hp_collections),
                     NCFE_CASE(periodic_sides_on_different_levels),
                     NCFE_CASE(periodic_sides_of_opposite_direction),
                     NCFE_CASE(null_vectors_of_a_frame),
                     NCFE_CASE(no_flux_through_any_face)});
}
