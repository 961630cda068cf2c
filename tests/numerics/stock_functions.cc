// One case per row of the tables in doc/deal-ii.md. It runs in release mode,
// where deal.II's own assertions are gone, and on two ranks.

#include <deal.II/fe/fe_interface_values.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/matrix_free/fe_point_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>
#include <deal.II/multigrid/mg_transfer.h>
#include <deal.II/multigrid/mg_transfer_matrix_free.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/fe_field_function.h>
#include <deal.II/numerics/matrix_tools.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/support_points.h>
#include <ncfe/fe/fe_dssy.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/numerics/project.h>

#include "../adaptive_mesh.h"
#include "../custom_elements.h"
#include "../model_problem.h"
#include "../stock_transfer.h"
#include "../tests.h"

using tests::Linear;

const FE_RotatedQ1<2> rotated;
const Linear<2>       linear;
const MappingQ1<2>    mapping;

/**
 * A linear function on a distorted mesh.
 */
struct Setup
{
  explicit Setup(const FiniteElement<2> &fe            = rotated,
                 const bool              hanging_nodes = false)
    : tria(Triangulation<2>::limit_level_difference_at_vertices)
  {
    tests::create_distorted(tria, 3);
    if (hanging_nodes)
      {
        tria.begin_active()->set_refine_flag();
        tria.execute_coarsening_and_refinement();
      }
    dofs.reinit(tria);
    dofs.distribute_dofs(fe);
    u.reinit(dofs.n_dofs());
    other = u;
    ncfe::interpolate(dofs, Linear<2>(fe.n_components()), u);
    none.close();
  }

  void
  expect_other_is_linear(const std::string &what)
  {
    other -= u;
    expect_near(other.linfty_norm(), 0, 1e-10, what);
  }

  Triangulation<2>          tria;
  DoFHandler<2>             dofs;
  Vector<double>            u, other;
  AffineConstraints<double> none, constraints;
};



void
evaluation()
{
  Setup          s(rotated, true);
  const Point<2> p(0.4, 0.45);
  expect_near(VectorTools::point_value(s.dofs, s.u, p),
              linear.value(p),
              1e-12,
              "point_value");
  expect_near(
    (VectorTools::point_gradient(s.dofs, s.u, p) - linear.gradient(p)).norm(),
    0,
    1e-12,
    "point_gradient");
  expect_near(Functions::FEFieldFunction<2>(s.dofs, s.u).value(p),
              linear.value(p),
              1e-12,
              "FEFieldFunction");
  expect_near(VectorTools::compute_mean_value(s.dofs, QGauss<2>(3), s.u, 0),
              1.5,
              1e-12,
              "compute_mean_value");
  VectorTools::create_point_source_vector(s.dofs, p, s.other);
  expect_near(s.other * s.u,
              linear.value(p),
              1e-12,
              "create_point_source_vector");

  Vector<float> per_cell(s.tria.n_active_cells());
  VectorTools::integrate_difference(
    s.dofs, s.u, linear, per_cell, QGauss<2>(3), VectorTools::H1_norm);
  expect_near(per_cell.l2_norm(), 0, 1e-12, "integrate_difference");
  KellyErrorEstimator<2>::estimate(s.dofs, QGauss<1>(2), {}, s.u, per_cell);
  expect_near(per_cell.l2_norm(), 0, 1e-12, "KellyErrorEstimator");

  const auto          cell = s.dofs.begin_active();
  std::vector<double> local(4);
  cell->get_dof_values(s.u, local.begin(), local.end());
  FEPointEvaluation<1, 2> evaluator(mapping, rotated, update_values);
  evaluator.reinit(cell, std::vector<Point<2>>{p});
  evaluator.evaluate(local, EvaluationFlags::values);
  expect_near(evaluator.get_value(0),
              linear.value(mapping.transform_unit_to_real_cell(cell, p)),
              1e-12,
              "FEPointEvaluation");

  FEInterfaceValues<2> interface(rotated, QGauss<1>(2), update_values);
  const unsigned int   whole = numbers::invalid_unsigned_int;
  interface.reinit(cell, 1, whole, cell->neighbor(1), 0, whole);
  double jump = 0;
  for (unsigned int i = 0; i < interface.n_current_interface_dofs(); ++i)
    jump += s.u[interface.get_interface_dof_indices()[i]] *
            interface.jump_in_shape_values(i, 0);
  expect_near(jump, 0, 1e-12, "FEInterfaceValues");

  DataOut<2> out;
  out.add_data_vector(s.dofs, s.u, "u");
  out.build_patches();
  for (const auto &patch : out.get_patches())
    expect_near(patch.data(0, 3),
                linear.value(patch.vertices[3]),
                1e-6,
                "DataOut");
}



void
matrices_and_index_sets()
{
  Setup                  s;
  DynamicSparsityPattern dynamic(s.dofs.n_dofs());
  DoFTools::make_sparsity_pattern(s.dofs, dynamic);
  SparsityPattern pattern;
  pattern.copy_from(dynamic);
  SparseMatrix<double> matrix(pattern);
  MatrixCreator::create_laplace_matrix(s.dofs, QGauss<2>(2), matrix);
  expect_near(matrix.matrix_norm_square(s.u),
              5,
              1e-12,
              "create_laplace_matrix");

  const auto modes = ncfe::internal::constant_modes_of(s.dofs);
  std::copy(modes.at(0).begin(), modes[0].end(), s.other.begin());
  expect(s.other.l1_norm() == 24 &&
           std::abs(matrix.matrix_norm_square(s.other)) < 1e-12,
         "extract_constant_modes");

  DoFTools::make_zero_boundary_constraints(s.dofs, s.constraints);
  expect(s.constraints.n_constraints() == 12 &&
           DoFTools::extract_boundary_dofs(s.dofs).n_elements() == 12,
         "the boundary DoFs");
}



void
stock_interpolate()
{
  Setup s(FESystem<2>(rotated, 2, FE_Q<2>(1), 1));
  VectorTools::interpolate(s.dofs, Linear<2>(3), s.other);
  s.expect_other_is_linear("interpolate");

  Setup with_cell_mean(tests::five_dof());
  expect_refusal("ncfe::interpolate()", [&]() {
    VectorTools::interpolate(with_cell_mean.dofs, linear, with_cell_mean.other);
  });
}



void
stock_interpolate_boundary_values()
{
  Setup scalar, system(FESystem<2>(rotated, 1, FE_Q<2>(1), 1));
  for (Setup *s : {&scalar, &system})
    expect_refusal("ncfe::interpolate_boundary_values()", [&]() {
      VectorTools::interpolate_boundary_values(
        s->dofs, 0, Linear<2>(s->dofs.get_fe().n_components()), s->constraints);
    });
  VectorTools::interpolate_boundary_values(system.dofs,
                                           0,
                                           Linear<2>(2),
                                           system.constraints,
                                           ComponentMask(
                                             std::vector<bool>{false, true}));
  expect(system.constraints.n_constraints() == 4, "with a mask");
}



void
stock_project()
{
  Setup s;
  VectorTools::project(s.dofs, s.none, QGauss<2>(3), linear, s.other);
  s.expect_other_is_linear("project");

  tests::Distributed<2> tria(MPI_COMM_WORLD);
  tests::create_distorted(tria, 3);
  DoFHandler<2> dofs(tria);
  dofs.distribute_dofs(rotated);
  expect_refusal("convergence failure", [&]() {
    VectorTools::project(dofs, s.none, QGauss<2>(3), linear, s.other);
  });
}



// If this case fails, deal.II has changed, and the manual's warning can go.
void
project_boundary_values_is_wrong_without_a_hook()
{
  Setup                                     s;
  const Functions::ConstantFunction<2>      one(1.);
  std::map<types::global_dof_index, double> stock, ours;
  VectorTools::project_boundary_values<2, 2, double>(s.dofs,
                                                     {{0, &one}},
                                                     QGauss<1>(3),
                                                     stock);
  ncfe::project_boundary_values(s.dofs, {{0, &one}}, QGauss<1>(3), ours);
  expect(std::abs(stock.begin()->second - 1) > 1e-3, "deal.II's value is off");
  expect_near(ours.begin()->second, 1, 1e-14, "the replacement's value");
}



void
stock_make_hanging_node_constraints()
{
  Setup uniform, scalar(rotated, true),
    system(FESystem<2>(FE_Q<2>(2), 1, rotated, 2), true);
  DoFTools::make_hanging_node_constraints(uniform.dofs, uniform.constraints);
  expect(uniform.constraints.n_constraints() == 0, "without hanging nodes");
  for (Setup *s : {&scalar, &system})
    expect_refusal("ncfe::make_hanging_node_constraints()", [&]() {
      DoFTools::make_hanging_node_constraints(s->dofs, s->constraints);
    });
}



void
stock_make_periodicity_constraints()
{
  Setup level, refined(rotated, true);
  DoFTools::make_periodicity_constraints(
    level.dofs, 0, 1, 0, level.constraints);
  expect(level.constraints.n_constraints() == 3, "on one level");
  expect_refusal("ncfe::make_periodicity_constraints()", [&]() {
    DoFTools::make_periodicity_constraints(
      refined.dofs, 0, 1, 0, refined.constraints);
  });
}



void
hp_collection()
{
  Setup         s;
  DoFHandler<2> dofs(s.tria);
  dofs.begin_active()->set_active_fe_index(1);
  dofs.distribute_dofs(hp::FECollection<2>(rotated, FE_DSSY<2>()));
  expect(dofs.n_dofs() == 24, "shared faces");

  // deal.II does not ask the elements before it makes constraints.
  for (const bool hanging_nodes : {false, true})
    for (const unsigned int first : {0, 1})
      {
        Setup         t(rotated, hanging_nodes);
        DoFHandler<2> mixed(t.tria);
        for (const auto &cell : mixed.active_cell_iterators())
          cell->set_active_fe_index(cell->center().norm() < 0.42 ? first :
                                                                   1 - first);
        mixed.distribute_dofs(hp::FECollection<2>(rotated, FE_Q<2>(1)));
        // Later versions of FE_Q abort when they meet an unknown element.
        if (!DEAL_II_VERSION_GTE(9, 6, 0))
          expect_refusal("DoFs on a face differ", [&]() {
            DoFTools::make_hanging_node_constraints(mixed, t.constraints);
          });
        expect_refusal("DoFs on a face differ", [&]() {
          ncfe::make_hanging_node_constraints(mixed, t.constraints);
        });
      }
}



void
solution_transfer()
{
  Setup                         s;
  tests::StockSerialTransfer<2> transfer(s.dofs);
  transfer.prepare_for_pure_refinement();
  s.tria.refine_global();
  s.dofs.distribute_dofs(rotated);
  s.other.reinit(s.dofs.n_dofs());
  expect_refusal("ncfe::SolutionTransfer",
                 [&]() { transfer.refine_interpolate(s.u, s.other); });

  tests::Distributed<2> tria(MPI_COMM_WORLD);
  tests::create_distorted(tria, 3);
  DoFHandler<2> dofs(tria);
  dofs.distribute_dofs(rotated);
  tests::StockDistributedTransfer<2, Vector<double>> distributed(dofs);
  distributed.prepare_for_coarsening_and_refinement(s.u);
  tria.refine_global();
  dofs.distribute_dofs(rotated);
  expect_refusal("ncfe::SolutionTransfer",
                 [&]() { distributed.interpolate(s.other); });
}



void
multigrid_and_matrix_free()
{
  Setup s(rotated, true);
  s.dofs.distribute_mg_dofs();
  expect_refusal("ncfe::PreconditionMultigrid",
                 [&]() { MGTransferPrebuilt<Vector<double>>().build(s.dofs); });
  // Later versions abort.
  if (!DEAL_II_VERSION_GTE(9, 8, 0))
    expect_refusal("re-generate a finite element",
                   [&]() { MGTransferMatrixFree<2, double>().build(s.dofs); });
  expect(!MatrixFree<2>::is_supported(rotated), "MatrixFree");
}



void
support_points()
{
  Setup                 s(FESystem<2>(rotated, 2));
  std::vector<Point<2>> points(s.dofs.n_dofs());
  expect_refusal("ncfe::map_dofs_to_support_points()", [&]() {
    DoFTools::map_dofs_to_support_points(mapping, s.dofs, points);
  });
  expect_refusal("ncfe::compute_no_normal_flux_constraints()", [&]() {
    VectorTools::compute_no_normal_flux_constraints(s.dofs,
                                                    0,
                                                    {0},
                                                    s.constraints);
  });

  ncfe::map_dofs_to_support_points(mapping, s.dofs, points);
  for (const auto &face : s.dofs.begin_active()->face_iterators())
    expect_near(points[face->dof_index(1)].distance(face->center()),
                0,
                1e-14,
                "the replacement's point");
}



void
fe_tools_interpolate()
{
  Setup         s;
  DoFHandler<2> conforming(s.tria);
  conforming.distribute_dofs(FE_Q<2>(1));
  Vector<double> nodal(conforming.n_dofs());
  expect_refusal("ncfe::interpolate()", [&]() {
    FETools::interpolate(s.dofs, s.u, conforming, nodal);
  });
  expect_refusal("ncfe::interpolate()", [&]() {
    FETools::interpolate(conforming, nodal, s.dofs, s.other);
  });

  ncfe::interpolate(conforming,
                    Functions::FEFieldFunction<2>(s.dofs, s.u),
                    nodal);
  ncfe::interpolate(s.dofs,
                    Functions::FEFieldFunction<2>(conforming, nodal),
                    s.other);
  s.expect_other_is_linear("the replacement");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(evaluation),
                     NCFE_CASE(matrices_and_index_sets),
                     NCFE_CASE(stock_interpolate),
                     NCFE_CASE(stock_interpolate_boundary_values),
                     NCFE_CASE(stock_project),
                     NCFE_CASE(project_boundary_values_is_wrong_without_a_hook),
                     NCFE_CASE(stock_make_hanging_node_constraints),
                     NCFE_CASE(stock_make_periodicity_constraints),
                     NCFE_CASE(hp_collection),
                     NCFE_CASE(solution_transfer),
                     NCFE_CASE(multigrid_and_matrix_free),
                     NCFE_CASE(support_points),
                     NCFE_CASE(fe_tools_interpolate)});
}
