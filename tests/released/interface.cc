// A program that was written against the first release. It includes each of its
// headers and uses each public name, so later releases must leave it unchanged.

#include <ncfe/base/config.h>

#include <deal.II/base/function_lib.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/solver_cg.h>

#include <ncfe/assembly/cell_operator.h>
#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/assembly/matrix_free_operator.h>
#include <ncfe/assembly/matrix_storage.h>
#include <ncfe/assembly/plate_assembler.h>
#include <ncfe/base/coefficient.h>
#include <ncfe/base/collective.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/base/text_file.h>
#include <ncfe/base/threads.h>
#include <ncfe/dofs/boundary_flux.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/dofs/data_sampler.h>
#include <ncfe/dofs/ghost_constraints.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/no_normal_flux.h>
#include <ncfe/dofs/null_vectors.h>
#include <ncfe/dofs/periodicity.h>
#include <ncfe/dofs/reduced_morley.h>
#include <ncfe/dofs/simple_support.h>
#include <ncfe/dofs/support_points.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/cell_quadrature.h>
#include <ncfe/fe/cell_values.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/dof_functional.h>
#include <ncfe/fe/edge_reversal.h>
#include <ncfe/fe/element_checker.h>
#include <ncfe/fe/element_definition.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_cho_sheen.h>
#include <ncfe/fe/fe_dgp_unmapped.h>
#include <ncfe/fe/fe_dssy.h>
#include <ncfe/fe/fe_dssy_parametric.h>
#include <ncfe/fe/fe_hu_zhang.h>
#include <ncfe/fe/fe_hu_zhang_base.h>
#include <ncfe/fe/fe_hu_zhang_moment.h>
#include <ncfe/fe/fe_hu_zhang_moment_parametric.h>
#include <ncfe/fe/fe_hu_zhang_parametric.h>
#include <ncfe/fe/fe_hu_zhang_point_parametric.h>
#include <ncfe/fe/fe_lin_tobiska_zhou.h>
#include <ncfe/fe/fe_meng_cui_luo.h>
#include <ncfe/fe/fe_nonconforming.h>
#include <ncfe/fe/fe_park_sheen.h>
#include <ncfe/fe/fe_piecewise_p2.h>
#include <ncfe/fe/fe_piecewise_p2_conforming.h>
#include <ncfe/fe/fe_quad_morley.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/fe_rotated_q1_midpoint_parametric.h>
#include <ncfe/fe/fe_rotated_q1_parametric.h>
#include <ncfe/fe/fe_wilson.h>
#include <ncfe/fe/gauss_point_relation.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/quadrature_criss_cross.h>
#include <ncfe/fe/quadrature_ming_shi.h>
#include <ncfe/fe/sampled_functionals.h>
#include <ncfe/fe/stokes_pairs.h>
#include <ncfe/fe/warp_correction.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/diagonal_crossing.h>
#include <ncfe/grid/distorted_grid.h>
#include <ncfe/grid/face_points.h>
#include <ncfe/grid/mapping_criss_cross.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/grid/periodic_partner.h>
#include <ncfe/grid/read_mesh.h>
#include <ncfe/kernels/cell_rules.h>
#include <ncfe/kernels/closed_form.h>
#include <ncfe/kernels/criss_cross_cell.h>
#include <ncfe/kernels/dense_solve.h>
#include <ncfe/kernels/elliptic_chunk.h>
#include <ncfe/kernels/four_dof.h>
#include <ncfe/kernels/frames.h>
#include <ncfe/kernels/hexahedron.h>
#include <ncfe/kernels/hu_zhang.h>
#include <ncfe/kernels/instruction_set.h>
#include <ncfe/kernels/jet.h>
#include <ncfe/kernels/lanes.h>
#include <ncfe/kernels/legendre.h>
#include <ncfe/kernels/linear_gradients.h>
#include <ncfe/kernels/midline_forms.h>
#include <ncfe/kernels/multilinear_cell.h>
#include <ncfe/kernels/piecewise_p2.h>
#include <ncfe/kernels/quad_morley.h>
#include <ncfe/ncfe.h>
#include <ncfe/numerics/discrete_curl.h>
#include <ncfe/numerics/divergence_interpolant.h>
#include <ncfe/numerics/error_estimator.h>
#include <ncfe/numerics/indicators.h>
#include <ncfe/numerics/interpolate.h>
#include <ncfe/numerics/plate_error_estimator.h>
#include <ncfe/numerics/project.h>
#include <ncfe/numerics/solution_transfer.h>
#include <ncfe/numerics/vector_access.h>
#include <ncfe/solvers/auxiliary_space.h>
#include <ncfe/solvers/factorization.h>
#include <ncfe/solvers/multigrid.h>
#include <ncfe/solvers/reduced_morley_solver.h>

#include "../tests.h"

using Constraints = AffineConstraints<double>;
using MPIVector   = TrilinosWrappers::MPI::Vector;

const Functions::Monomial<2> linear(Point<2>(1, 0));

/**
 * The unit square in 4 x 4 cells, with the ids 0 to 3.
 */
struct Space
{
  explicit Space(const FiniteElement<2> &fe)
  {
    DistortedGrid{MeshFamily::uniform, 2}.create(tria);
    dofs.distribute_dofs(fe);
    u.reinit(dofs.locally_owned_dofs(), MPI_COMM_SELF);
    rhs.reinit(u);
  }

  void
  make_matrix()
  {
    constraints.close();
    DynamicSparsityPattern pattern(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, pattern, constraints);
    matrix.reinit(dofs.locally_owned_dofs(), pattern, MPI_COMM_SELF);
  }

  template <typename Matrix, typename Preconditioner>
  void
  expect_solution_linear(const Matrix &A, const Preconditioner &preconditioner)
  {
    SolverControl control(200, 1e-12);
    u = 0;
    SolverCG<MPIVector>(control).solve(A, u, rhs, preconditioner);
    constraints.distribute(u);
    expect_linear();
  }

  void
  expect_linear() const
  {
    FEValues<2> values(default_mapping(dofs.get_fe()),
                       dofs.get_fe(),
                       default_quadrature(dofs.get_fe()),
                       update_values | update_quadrature_points);
    values.reinit(dofs.begin_active());
    std::vector<double> found(values.n_quadrature_points);
    values.get_function_values(u, found);
    expect_near(found[0],
                values.quadrature_point(0)[0],
                1e-9,
                dofs.get_fe().get_name());
  }

  Triangulation<2>               tria;
  DoFHandler<2>                  dofs{tria};
  Constraints                    constraints;
  TrilinosWrappers::SparseMatrix matrix;
  MPIVector                      u, rhs;
};



struct FE_Own : FE_Nonconforming<2>
{
  FE_Own()
    : FE_Nonconforming(ElementDefinition<2>::with_face_means("FE_Own", 2))
  {}

  std::unique_ptr<FiniteElement<2>>
  clone() const override
  {
    return std::make_unique<FE_Own>();
  }

  void
  evaluate_span(const CellGeometry<2>   &cell,
                const Point<2>          &unit_point,
                const ArrayView<Jet<2>> &span) const override
  {
    const CellGeometry<2>::Coordinates x = cell.midline_coordinates(unit_point);
    span[0]                              = 1.;
    span[1]                              = x[0];
    span[2]                              = x[1];
    span[3]                              = x[0] * x[0] - x[1] * x[1];
  }
};



void
elements()
{
  const auto check = [](const FE_Nonconforming<2> &fe) {
    Space space(*make_element<2>(fe.get_name()));
    ncfe::interpolate(space.dofs, linear, space.u);
    space.expect_linear();
    expect(fe.has_same_face_dofs(fe) && fe.trace_element() &&
             fe.default_quadrature().size() > 0 &&
             fe.default_face_quadrature().size() > 0,
           "its hooks");
  };
  register_elements();
  register_element(FE_Own());
  check(FE_Own());
  check(FE_RotatedQ1<2>());
  check(FE_RotatedQ1Parametric<2>());
  check(FE_RotatedQ1MidpointParametric<2>());
  check(FE_DSSY<2>(0.5));
  check(FE_DSSYParametric<2>());
  check(FE_MengCuiLuo<2>());
  check(FE_ChoSheen<2>(1., FE_ChoSheen<2>::Labels::as_given));
  check(FE_ChoSheen<2>(1., FE_ChoSheen<2>::Labels::canonical));
  check(FE_LinTobiskaZhou<2>());
  check(FE_ParkSheen<2>());
  check(FE_Wilson<2>());
  check(FE_QuadMorley<2>());
  check(FE_PiecewiseP2<2>());
  check(FE_PiecewiseP2Conforming<2>());
  check(FE_DGPUnmapped<2>(1));
  check(FE_HuZhang<2>(3, HuZhangEnrichment::symmetric));
  check(FE_HuZhangParametric<2>(3, HuZhangEnrichment::xm_y));
  check(FE_HuZhangMoment<2>(2));
  check(FE_HuZhangMomentParametric<2>(3, HuZhangEnrichment::x_ym));
  check(FE_HuZhangPointParametric<2>(3));
  expect(FE_HuZhangBase<2>::max_degree >= 30, "the highest degree");
  expect(FE_RotatedQ1<3>().n_dofs_per_cell() == 6 &&
           FE_RotatedQ1Parametric<3>().n_dofs_per_cell() == 6 &&
           FE_RotatedQ1MidpointParametric<3>().n_dofs_per_cell() == 6 &&
           FE_DSSYParametric<3>().n_dofs_per_cell() == 6 &&
           FE_LinTobiskaZhou<3>().n_dofs_per_cell() == 7,
         "the elements in 3D");

  const ElementDescription first = list_elements().at(0);
  expect(!first.name.empty() && !first.description.empty(), "the list");
  for (const ElementCheck &result :
       check_element(FE_Own(), ElementCheckOptions{2, 1, false, true, 0.1}))
    expect(result.passed() && result.error <= result.tolerance,
           result.property);
  expect(make_pressure_element(FE_RotatedQ1<2>(), 0)->n_dofs_per_cell() == 1 &&
           !has_korn_inequality(FE_RotatedQ1<2>()),
         "the pair for Stokes");
}



void
definitions()
{
  using F                                        = DoFFunctional<2>;
  const std::vector<std::pair<F, F::Kind>> kinds = {
    {F::point_value({0., 0.}), F::Kind::point_value},
    {F::face_mean(1), F::Kind::face_mean},
    {F::cell_mean(), F::Kind::cell_mean},
    {F::cell_moment(1, 1, 0), F::Kind::cell_moment},
    {F::normal_derivative_mean(0), F::Kind::normal_derivative_mean},
    {F::second_difference(0), F::Kind::second_difference},
    {F::edge_moment(0, 1), F::Kind::edge_moment},
    {F::mean_edge_moment(2), F::Kind::mean_edge_moment},
    {F::reference_moment(1, 1), F::Kind::reference_moment},
    {F::quadratic_midpoint(0), F::Kind::quadratic_midpoint},
    {F::crossing_defect(), F::Kind::crossing_defect},
    {F::zero(), F::Kind::zero}};
  for (const auto &[functional, kind] : kinds)
    expect(functional.kind() == kind, "a functional");
  const F mean = kinds[1].first;
  expect(mean == F::face_mean(1) && mean.face_no() == 1 && !mean.is_nodal() &&
           mean.location() == Point<2>(1, 0.5) && mean.degrees()[0] == 0,
         "a face mean");

  const auto d = ElementDefinition<2>::with_vertex_values("Q", 1);
  expect(d.name == "Q" && d.dofs_per_object[0] == 1 &&
           d.functionals.size() == 4 && d.degree == 1 &&
           d.complete_degree == 1 && !d.is_mapped && !d.needs_parallelograms &&
           !d.is_piecewise && d.null_vector.empty() && !d.is_frame() &&
           !d.closed_form && !d.is_for_plates && !d.pressure_degree &&
           FE_ParkSheen<2>().get_definition().is_frame(),
         "a definition");

  const std::vector<Point<2>> corners = {{0., 0.},
                                         {2., 0.},
                                         {0., 2.},
                                         {2., 2.}};
  const CellGeometry<2>       cell(make_array_view(corners));
  const Point<2>              middle(0.5, 0.5);
  const Jet<2>                x = cell.reference_coordinates(middle)[0];
  expect(cell.real_point(middle) == Point<2>(1, 1) &&
           cell.unit_point({1., 1.}) == middle &&
           cell.from_criss_cross(middle) == middle &&
           cell.jacobian(middle)[0][0] == 2 &&
           cell.diagonal_coordinates(middle)[0].value == 0 && x.value == 0 &&
           x.gradient[0] == 1 && x.hessian[0][0] == 0,
         "a cell's geometry");
}



void
rules()
{
  for (const Quadrature<2> &rule :
       std::vector<Quadrature<2>>{QMingShi(1, 0),
                                  QMingShiWeighted(0.25),
                                  QCrissCross<2>(2),
                                  default_quadrature(FE_PiecewiseP2<2>(), 4)})
    expect_near(std::accumulate(rule.get_weights().begin(),
                                rule.get_weights().end(),
                                0.),
                1,
                1e-14,
                "the weights");
  const GaussPointRelation relation(3);
  expect(relation.points.size() == 12 && relation.coefficients.size() == 12,
         "the relation");

  const FE_MengCuiLuo<2> fe;
  const Space            space(fe);
  for (const CellQuadrature &rule : std::vector<CellQuadrature>{
         QMengCuiLuo(),
         QChoSheen(3, QChoSheen::Fallback::none),
         QChoSheen(3, QChoSheen::Fallback::per_cell),
         default_cell_quadrature(fe).value_or(QChoSheen(2)),
         fe.default_cell_quadrature().value_or(QChoSheen(2))})
    {
      rule.check_element(fe);
      CellValues<2> values(default_mapping(fe), fe, rule);
      values.reinit(space.tria.begin_active());
      double area = 0;
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          area += (values.shape_value(i, q) + values.shape_grad(i, q)[0]) *
                  values.JxW(q);
      expect_near(area, 1. / 16, 1e-14, "the area");
      expect(rule.size() == 3 && values.n_quadrature_points == 3 &&
               values.dofs_per_cell == 4 &&
               values.quadrature_point(0) == values.get_quadrature_points()[0],
             "the points");
    }
}



void
meshes()
{
  for (const MeshFamily family : {MeshFamily::smooth,
                                  MeshFamily::random,
                                  MeshFamily::trapezoid,
                                  MeshFamily::checker})
    {
      const DistortedLattice<2> grid{
        family, 2, {{1, 2}}, {0., 0.}, {1., 2.}, 0.1, 7, false};
      Triangulation<2> tria;
      grid.create(tria);
      grid.place_vertices(tria);
      check_mesh(tria);
      check_mesh(MappingCrissCross<2>(), tria);
      check_mesh(MappingCrissCross<2>(MappingQ<2>(1)),
                 tria,
                 FE_PiecewiseP2<2>());
      const ParallelogramDefect defect = parallelogram_defect(tria);
      expect(defect.mean < 0.5 &&
               (defect.mean > 0 || !defect.spoils_mapped_elements) &&
               tria.n_active_cells() == 32,
             "a family");
    }

  Triangulation<3> box;
  DistortedBox().create(box);
  const FaceWarp        warp = face_warp(box);
  const FE_RotatedQ1<3> fe;
  FEValues<3> values(fe, QGauss<3>(2), update_gradients | update_JxW_values);
  values.reinit(box.begin_active());
  std::vector<Tensor<1, 3>> corrections;
  compute_warp_corrections(values, corrections);
  expect(warp.mean == 0 && !warp.spoils_order && corrections[0].norm() < 1e-14,
         "planar faces");

  void (*const read)(const std::string &, Triangulation<2> &) = read_mesh<2>;
  Triangulation<2> tria;
  read(SOURCE_DIR "/version-1/blocks.msh", tria);
  refine_through_diagonals(tria);
  expect(tria.get_boundary_ids() == std::vector<types::boundary_id>{0, 4} &&
           tria.begin()->material_id() == 2,
         "the ids of a file");
  expect(diagonal_crossing({{{0., 0.}, {2., 0.}, {0., 2.}, {2., 2.}}}) ==
             Point<2>(1, 1) &&
           DiagonalCrossingManifold().clone(),
         "the diagonals");
}



void
second_order()
{
  const FE_RotatedQ1<2> fe;
  const Mapping<2>     &mapping = default_mapping(fe);
  Space                 space(fe);
  auto &[tria, dofs, constraints, matrix, u, rhs] = space;

  const BoundaryFunctions<2> sides = {{0, &linear}, {1, &linear}};
  std::map<types::global_dof_index, double> interpolated, projected;
  ncfe::interpolate_boundary_values(mapping, dofs, sides, interpolated);
  ncfe::project_boundary_values(dofs, sides, QGauss<1>(2), projected);
  expect(interpolated.size() == 8 && projected.size() == 8, "boundary values");

  ncfe::make_hanging_node_constraints(dofs, constraints);
  ncfe::make_periodicity_constraints(dofs, 2, 3, 1, constraints);
  ncfe::interpolate_boundary_values(dofs, 0, linear, constraints);
  interpolate_boundary_values_keeping_flux(dofs, sides, constraints);
  const NullVectors null_vectors(dofs, constraints);
  null_vectors.constrain(constraints);
  null_vectors.remove_from(u);
  space.make_matrix();
  import_ghost_constraints(dofs, constraints);

  const Coefficient<2> kappa(unit_symmetric_tensor<2>());
  std::vector<double>  entries;
  kappa.evaluate({Point<2>()}, "kappa", entries);
  expect(kappa.is_constant() && !kappa.is_zero() &&
           kappa.n_components() == Coefficient<2>::n_tensor_components &&
           kappa.tensor_at(entries, 0)[1][1] == 1 && null_vectors.size() == 0,
         "a coefficient");

  EllipticAssembler<2> assembler(mapping, dofs, constraints, QGauss<2>(2));
  assembler.set_diffusion(kappa);
  assembler.set_reaction(1.);
  assembler.set_load(linear);
  assembler.set_instruction_set(available_instruction_sets().front());
  expect(assembler.get_instruction_set() == InstructionSet::scalar,
         "the lanes");
  for (const InstructionSet set : {InstructionSet::sse2,
                                   InstructionSet::neon,
                                   InstructionSet::avx2,
                                   InstructionSet::avx512})
    expect(!to_string(set).empty(), "a name");
  assembler.assemble(matrix, rhs);
  assembler.reinit();
  assembler.assemble_matrix(matrix);
  assembler.assemble_rhs(rhs);

  PreconditionAuxiliarySpace auxiliary;
  auxiliary.initialize(dofs, constraints, matrix);
  space.expect_solution_linear(matrix, auxiliary);

  rhs /= 2;
  const MatrixFreeOperator A(assembler);
  space.expect_solution_linear(A, *A.inverse_diagonal(rhs));
  MPIVector product(u);
  A.Tvmult(product, u);
  expect(A.m() == 40 && A.n() == 40 && A.norm_bound() > 0 &&
           A.memory_consumption() > 0 && PreconditionMultigrid::supports(fe),
         "an operator");
  expect_refusal("entries", [&A]() { A.el(0, 0); });

  PreconditionMultigrid multigrid;
  multigrid.initialize(dofs,
                       constraints,
                       [](const auto &, FullMatrix<double> &M) {
                         M = IdentityMatrix(4);
                       });
  multigrid.initialize(assembler,
                       PreconditionMultigrid::CellMatrix<2>([](auto &&...) {}));
  multigrid.initialize(assembler, PreconditionMultigrid::AdditionalData(2, 50));
  space.expect_solution_linear(multigrid.system_matrix(), multigrid);
  expect(multigrid.level_sizes().back() == 40, "the levels");

  ErrorEstimator<2> estimator(mapping, dofs);
  estimator.set_diffusion(1.);
  estimator.set_reaction(1.);
  estimator.set_load(linear);
  estimator.set_dirichlet(0);
  estimator.set_dirichlet(1, linear);
  estimator.set_natural(2);
  estimator.set_natural(3, ErrorEstimator<2>::Flux(), 0.);
  Vector<float> indicators;
  expect_near(estimator.estimate(u, indicators), 0, 1e-8, "the estimate");

  u = 0;
  ncfe::project(dofs, constraints, QGauss<2>(3), linear, u);
  space.expect_linear();
  std::vector<Point<2>> points;
  ncfe::map_dofs_to_support_points(mapping, dofs, points);
  expect(points.at(0) == Point<2>(0, 0.125), "a support point");
}



void
transfer()
{
  Space                                     space(FE_DSSY<2>{});
  ncfe::SolutionTransfer<2, Vector<double>> transfer(space.dofs);
  Vector<double>                            old(space.dofs.n_dofs());
  ncfe::interpolate(space.dofs, linear, old);
  for (const bool is_pure : {true, false})
    {
      is_pure ? transfer.prepare_for_pure_refinement() :
                transfer.prepare_for_coarsening_and_refinement(old);
      space.tria.refine_global();
      space.dofs.distribute_dofs(FE_DSSY<2>());
      Vector<double> fresh(space.dofs.n_dofs());
      is_pure ? transfer.refine_interpolate(old, fresh) :
                transfer.interpolate(old, fresh);
      old = fresh;
    }
  expect_near(old.linfty_norm(), 1, 1e-12, "the largest value");
}



void
plates_and_flow()
{
  Space space(FE_QuadMorley<2>{});
  auto &[tria, dofs, constraints, matrix, u, rhs] = space;
  ncfe::interpolate_boundary_values(dofs, 0, linear, constraints);
  interpolate_simple_support(dofs, 1, linear, constraints);
  space.make_matrix();

  PlateAssembler assembler(dofs, constraints);
  assembler.set_rigidity(2.);
  assembler.set_poisson_ratio(0.3);
  assembler.set_reaction(0.);
  assembler.set_load(0.);
  assembler.assemble(matrix, rhs);
  const SolverReducedMorley reduced(dofs, constraints, matrix);
  PreconditionMultigrid     multigrid;
  multigrid.initialize(assembler);
  SolverControl control(500, 1e-10);
  reduced.solve(control, u, rhs, multigrid);
  reduced.solve(u, rhs);
  constraints.distribute(u);
  space.expect_linear();

  PlateErrorEstimator estimator(dofs);
  estimator.set_rigidity(2.);
  estimator.set_load(0.);
  estimator.set_clamped(0, linear);
  estimator.set_simply_supported(1, linear);
  Vector<float> indicators;
  expect_near(estimator.estimate(u, indicators), 0, 1e-6, "the estimate");

  TrilinosWrappers::SparseMatrix B;
  MPIVector                      g;
  make_reduced_morley_constraints(dofs, constraints, B, g);
  SparsityPattern      pattern;
  SparseMatrix<double> basis;
  make_reduced_morley_basis(dofs, pattern, basis);
  expect(B.m() == 32 && basis.n() == 4 &&
           cubic_coefficients(tria.begin_active()).n() == 8 &&
           plate_stress<2>(2, 0.5, unit_symmetric_tensor<2>())[0][0] == 3,
         "the reduced space");

  DoFHandler<2> velocity(tria);
  velocity.distribute_dofs(FESystem<2>(FE_ParkSheen<2>(), 2));
  Vector<double> v(velocity.n_dofs());
  discrete_curl(dofs, u, velocity, v);
  expect(v.linfty_norm() > 0.1, "a curl");

  velocity.distribute_dofs(FESystem<2>(FE_PiecewiseP2<2>(), 2));
  v.reinit(velocity.n_dofs());
  interpolate_keeping_divergence(velocity,
                                 Functions::ConstantFunction<2>(1., 2),
                                 v);
  velocity.distribute_dofs(FESystem<2>(FE_RotatedQ1<2>(), 2));
  Constraints slip;
  ncfe::compute_no_normal_flux_constraints(velocity, 0, {0}, slip);
  expect(v.linfty_norm() > 0.1 && slip.n_constraints() == 4, "a wall");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(elements),
                     NCFE_CASE(definitions),
                     NCFE_CASE(rules),
                     NCFE_CASE(meshes),
                     NCFE_CASE(second_order),
                     NCFE_CASE(transfer),
                     NCFE_CASE(plates_and_flow)});
}
