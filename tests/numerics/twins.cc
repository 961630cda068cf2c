// What a program needs in place of deal.II's calls that would mislead.

#include <deal.II/base/function_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>

#include <ncfe/ncfe.h>

#include "../adaptive_mesh.h"
#include "../tests.h"

using namespace tests;

template <typename Element>
void
check_degree(const unsigned int degree)
{
  expect(Element(degree) == Element(), Element().get_name());
  for (const unsigned int other : {0u, degree + 1})
    expect_refusal("has the degree " + std::to_string(degree),
                   [&]() { Element{other}; });
}

void
constructors_take_a_degree()
{
  check_degree<FE_RotatedQ1<2>>(1);
  check_degree<FE_RotatedQ1<3>>(1);
  check_degree<FE_RotatedQ1Parametric<2>>(1);
  check_degree<FE_RotatedQ1MidpointParametric<2>>(1);
  check_degree<FE_MengCuiLuo<2>>(1);
  check_degree<FE_DSSY<2>>(1);
  check_degree<FE_DSSYParametric<2>>(1);
  check_degree<FE_ChoSheen<2>>(1);
  check_degree<FE_LinTobiskaZhou<2>>(1);
  check_degree<FE_ParkSheen<2>>(1);
  check_degree<FE_Wilson<2>>(1);
  check_degree<FE_Brick14<3>>(1);
  check_degree<FE_QuadMorley<2>>(2);
  check_degree<FE_PiecewiseP2<2>>(2);
  check_degree<FE_PiecewiseP2Conforming<2>>(2);

  expect(FE_DSSY<2>(1) == FE_DSSY<2>(1.) &&
           FE_ChoSheen<2>(2) == FE_ChoSheen<2>(2.),
         "a literal is still the parameter");
}



/**
 * Two unit squares, of which the second may be refined.
 */
struct TwoCells
{
  TwoCells(const FiniteElement<2> &fe, const bool is_refined)
  {
    GridGenerator::subdivided_hyper_rectangle(tria, {2, 1}, {}, {2., 1.}, true);
    if (is_refined)
      {
        tria.last()->set_refine_flag();
        tria.execute_coarsening_and_refinement();
      }
    dofs.reinit(tria);
    dofs.distribute_dofs(fe);
    u.reinit(dofs.n_dofs());
  }

  Triangulation<2> tria;
  DoFHandler<2>    dofs;
  Vector<double>   u;
};

void
hanging_node_dofs()
{
  const TwoCells ours(FE_RotatedQ1<2>(), true), stock(FE_Q<2>(2), true);
  IndexSet       coarse_side(ours.dofs.n_dofs());
  coarse_side.add_index(ours.dofs.begin_active()->face(1)->dof_index(0));
  expect(ncfe::extract_hanging_node_dofs(ours.dofs) == coarse_side,
         "the coarse mean");
  expect(ncfe::extract_hanging_node_dofs(stock.dofs) ==
           DoFTools::extract_hanging_node_dofs(stock.dofs),
         "FE_Q");
}



void
boundary_mean()
{
  const MappingQ<2> mapping(1);
  for (const char *name :
       {"FE_RotatedQ1", "FE_HuZhangMoment(3)", "FE_HuZhang(2)", "FE_Q(2)"})
    for (const double shift : {0., 1.})
      {
        // This function has the mean zero on the boundary of the two squares.
        const ScalarFunctionFromFunctionObject<2> function(
          [&](const Point<2> &p) { return p[0] + 4 * p[1] - 3 + shift; });
        TwoCells                  mesh(*make_element<2>(name), true);
        AffineConstraints<double> constraints;
        ncfe::make_hanging_node_constraints(mesh.dofs, constraints);
        make_zero_boundary_mean_constraint(mapping, mesh.dofs, constraints);
        constraints.close();

        ncfe::interpolate(mesh.dofs, function, mesh.u);
        Vector<double> constrained = mesh.u, integrals = mesh.u;
        constraints.distribute(constrained);
        VectorTools::create_boundary_right_hand_side(
          mesh.dofs,
          QGauss<1>(4),
          Functions::ConstantFunction<2>(1),
          integrals);
        expect_near(integrals * constrained, 0, 1e-12, name);
        constrained -= mesh.u;
        expect((constrained.linfty_norm() < 1e-12) == (shift == 0), name);
      }

  TwoCells                  mesh(FE_RotatedQ1<2>(), false);
  AffineConstraints<double> constraints;
  expect_refusal("Check the boundary ids", [&]() {
    make_zero_boundary_mean_constraint(mapping, mesh.dofs, constraints, 0, {9});
  });
}



template <int dim>
void
check_vertices_and_other_elements(const std::string &name)
{
  Distributed<dim> tria(MPI_COMM_WORLD);
  create_distorted(tria, 5 - dim);
  refine_randomly(tria, 1);
  const Linear<dim> linear(2);
  DoFHandler<dim>   ours(tria), stock(tria);
  ours.distribute_dofs(FESystem<dim>(*make_element<dim>(name), 2));
  stock.distribute_dofs(FESystem<dim>(FE_Q<dim>(2), 1, FE_DGQ<dim>(1), 1));
  MPIVector u = interpolant(ours, linear), v = owned_vector(stock);

  const auto values = vertex_values(ours, with_ghosts(ours, u));
  for (const auto &cell : tria.active_cell_iterators())
    if (cell->is_locally_owned())
      for (const unsigned int corner : cell->vertex_indices())
        expect_near(values(cell->vertex_index(corner), 1),
                    linear.value(cell->vertex(corner), 1),
                    1e-11,
                    name + " at a vertex");

  ncfe::interpolate(ours, with_ghosts(ours, u), stock, v);
  expect_near(distance(stock, v, linear), 0, 1e-11, "from " + name);
  u = 0;
  ncfe::interpolate(stock, with_ghosts(stock, v), ours, u);
  expect_near(distance(ours, u, linear), 0, 1e-11, "to " + name);
}

void
vertices_and_other_elements()
{
  for (const char *name : {"FE_DSSY", "FE_HuZhangMoment(2)", "FE_PiecewiseP2"})
    check_vertices_and_other_elements<2>(name);
  check_vertices_and_other_elements<3>("FE_RotatedQ1");
}



void
shared_values_are_averaged()
{
  // The function of the left face of the unit square is 3/4 - x + ..., and 3/4
  // or -1/4 at its vertices. It is zero on the other cell.
  TwoCells mesh(FE_RotatedQ1<2>(), false);
  mesh.u[mesh.dofs.begin_active()->face(0)->dof_index(0)] = 1;
  const auto values = vertex_values(mesh.dofs, mesh.u);
  expect_near(values(mesh.tria.begin()->vertex_index(0), 0),
              0.75,
              1e-14,
              "alone");
  expect_near(values(mesh.tria.begin()->vertex_index(1), 0),
              -0.125,
              1e-14,
              "shared");

  DoFHandler<2> constant(mesh.tria);
  constant.distribute_dofs(FE_DGQ<2>(0));
  ncfe::interpolate(constant, Vector<double>({2., 4.}), mesh.dofs, mesh.u);
  expect_near(mesh.u[mesh.dofs.begin_active()->face(1)->dof_index(0)],
              3,
              1e-14,
              "cell values on a face");

  AffineConstraints<double> none;
  none.close();
  Vector<double> lost(mesh.u.size());
  mesh.u = 5;
  ncfe::interpolation_difference(mesh.dofs, none, mesh.u, constant, none, lost);
  expect_near(lost.linfty_norm(), 0, 1e-14, "a constant loses nothing");
}



void
jump_estimator()
{
  // In the second component, y - 1/2 on the first cell and zero on the other.
  // Kelly sees no jump. The slope's is 1, and the value's has the mean square
  // 1/12.
  TwoCells   mesh(FESystem<2>(FE_Q<2>(1), 1, FE_RotatedQ1<2>(), 1), false);
  const auto first                     = mesh.dofs.begin_active();
  mesh.u[first->face(2)->dof_index(0)] = -0.5;
  mesh.u[first->face(3)->dof_index(0)] = 0.5;
  const double    square               = std::sqrt(2.) / 24 * (1 + 1. / 12);
  const QGauss<1> rule(3);
  Vector<float>   found;
  JumpErrorEstimator<2>::estimate(mesh.dofs, rule, {}, mesh.u, found);
  for (const float indicator : found)
    expect_near(indicator, std::sqrt(square), 1e-6, "the indicator");

  const Functions::ConstantFunction<2> coefficient(std::vector<double>{7., 3.});
  JumpErrorEstimator<2>::estimate(
    mesh.dofs, rule, {}, mesh.u, found, ComponentMask(), &coefficient);
  expect_near(found[1], 3 * std::sqrt(square), 1e-6, "with a coefficient");
  JumpErrorEstimator<2>::estimate(mesh.dofs,
                                  rule,
                                  {},
                                  mesh.u,
                                  found,
                                  ComponentMask(
                                    std::vector<bool>{true, false}));
  expect(found.all_zero(), "with a mask");

  TwoCells stock(FE_Q<2>(2), true);
  std::iota(stock.u.begin(), stock.u.end(), 0.);
  Vector<float> kelly;
  KellyErrorEstimator<2>::estimate(stock.dofs, rule, {}, stock.u, kelly);
  JumpErrorEstimator<2>::estimate(stock.dofs, rule, {}, stock.u, found);
  expect(found == kelly, "FE_Q");
}



void
jump_estimator_on_several_ranks()
{
  const auto total = [](Triangulation<2> &tria) {
    create_distorted(tria, 3);
    tria.refine_global();
    for (const auto &cell : tria.active_cell_iterators())
      if (cell->is_locally_owned() && cell->center().norm() < 0.3)
        cell->set_refine_flag();
    tria.execute_coarsening_and_refinement();
    DoFHandler<2> dofs(tria);
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_active_fe_index(cell->center()[0] > 0.5);
    dofs.distribute_dofs(
      hp::FECollection<2>(FE_HuZhangMoment<2>(1), FE_HuZhangMoment<2>(2)));

    Vector<float> found;
    JumpErrorEstimator<2>::estimate(
      dofs,
      hp::QCollection<1>(QGauss<1>(3)),
      {},
      with_ghosts(dofs, interpolant(dofs, Functions::CosineFunction<2>())),
      found);
    return Utilities::MPI::sum<double>(found.norm_sqr(), communicator_of(tria));
  };
  Distributed<2> alone(MPI_COMM_SELF), together(MPI_COMM_WORLD);
  expect_near(total(together) / total(alone), 1, 1e-5, "the ratio of the sums");
}



void
drop_in_namespaces()
{
  namespace DoFTools    = ncfe::DropIn::DoFTools;
  namespace VectorTools = ncfe::DropIn::VectorTools;

  TwoCells                  mesh(FE_RotatedQ1<2>(), true);
  AffineConstraints<double> constraints;
  DoFTools::make_hanging_node_constraints(mesh.dofs, constraints);
  VectorTools::interpolate_boundary_values(mesh.dofs,
                                           1,
                                           Linear<2>(),
                                           constraints);
  expect(constraints.n_constraints() == 3, "the twins");
  expect(DoFTools::extract_boundary_dofs(mesh.dofs).n_elements() == 9,
         "deal.II's own");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(constructors_take_a_degree),
                     NCFE_CASE(hanging_node_dofs),
                     NCFE_CASE(boundary_mean),
                     NCFE_CASE(vertices_and_other_elements),
                     NCFE_CASE(shared_values_are_averaged),
                     NCFE_CASE(jump_estimator),
                     NCFE_CASE(jump_estimator_on_several_ranks),
                     NCFE_CASE(drop_in_namespaces)});
}
