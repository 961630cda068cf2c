// The elements on curved quadrilaterals. The reference errors come from an
// independent implementation.

#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_manifold.h>
#include <deal.II/fe/mapping_q.h>

#include <ncfe/dofs/no_normal_flux.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/element_traits.h>
#include <ncfe/grid/mesh_check.h>
#include <ncfe/numerics/point_values.h>
#include <ncfe/numerics/solution_transfer.h>

#include "../tests.h"
#include "annulus.h"

using tests::Annulus;
using Problem  = tests::Poisson<2>;
using Boundary = Problem::Boundary;

struct Ring : tests::Distributed<2>
{
  Ring(const Annulus kind, const unsigned int n, const bool hangs = false)
    : tests::Distributed<2>(MPI_COMM_WORLD)
  {
    tests::create_annulus(kind, n, *this);
    for (const auto &cell : active_cell_iterators())
      if (hangs && cell->is_locally_owned() &&
          (cell->index() % n + cell->index() / n) % 2 == 0)
        cell->set_refine_flag();
    execute_coarsening_and_refinement();
  }
};

const Mapping<2> &
curved_mapping(const FiniteElement<2> &fe)
{
  return default_mapping(fe, std::max(2u, element_traits(fe).complete_degree));
}



void
reference_errors()
{
  struct Row
  {
    const char           *name;
    std::array<double, 4> errors;
  };
  const Ring polar(Annulus::polar, 4), zigzag(Annulus::zigzag, 4);
  for (const auto &[name, errors] : std::vector<Row>{
         {"FE_RotatedQ1", {{4.047320e-2, 1.330711, 4.611749e-2, 1.480444}}},
         {"FE_MengCuiLuo", {{4.047320e-2, 1.330711, 4.611749e-2, 1.480444}}},
         {"FE_DSSY", {{5.271259e-2, 1.609300, 6.386070e-2, 1.882821}}},
         {"FE_LinTobiskaZhou",
          {{7.175540e-3, 2.660981e-1, 2.713542e-2, 7.365582e-1}}},
         {"FE_PiecewiseP2",
          {{3.039663e-3, 1.578134e-1, 3.204392e-3, 1.621240e-1}}},
         {"FE_HuZhang(2)",
          {{2.983694e-3, 1.543358e-1, 3.742450e-3, 1.840050e-1}}},
         {"FE_HuZhangMoment(2)",
          {{2.983863e-3, 1.543396e-1, 3.713479e-3, 1.825596e-1}}},
         {"FE_HuZhang(3)",
          {{2.025772e-4, 1.268681e-2, 2.769842e-4, 1.599569e-2}}},
         {"FE_HuZhangMoment(3)",
          {{1.980132e-4, 1.133497e-2, 2.600030e-4, 1.405128e-2}}},
         {"FE_HuZhang(4)",
          {{6.396924e-6, 3.983418e-4, 8.522475e-6, 5.470761e-4}}},
         {"FE_HuZhangMoment(4)",
          {{6.389975e-6, 3.896731e-4, 8.401440e-6, 5.177575e-4}}}})
    for (const unsigned int mesh : {0, 1})
      {
        const auto fe    = make_element<2>(name);
        const auto found = Problem(curved_mapping(*fe),
                                   mesh ? zigzag : polar,
                                   *fe,
                                   tests::ring_formula,
                                   Boundary::zero)
                             .solve(element_traits(*fe).complete_degree + 7);
        for (const unsigned int k : {0, 1})
          expect_near(found[k] / errors[2 * mesh + k],
                      1,
                      1e-4,
                      std::string(name) + ", error " + describe(2 * mesh + k));
      }
}



void
orders_with_hanging_nodes()
{
  for (const char *name : {"FE_RotatedQ1",
                           "FE_PiecewiseP2",
                           "FE_HuZhangMoment(2)",
                           "FE_HuZhang(3)",
                           "FE_HuZhangMoment(4)"})
    for (const Annulus kind : {Annulus::zigzag, Annulus::spirals})
      {
        const auto fe     = make_element<2>(name);
        const auto errors = [&](const unsigned int n) {
          const Ring tria(kind, n, true);
          return Problem(curved_mapping(*fe),
                         tria,
                         *fe,
                         tests::ring_formula,
                         Boundary::zero)
            .solve(fe->degree + 2);
        };
        const auto coarse = errors(6), fine = errors(12);
        for (const unsigned int k : {0, 1})
          expect_near(std::log2(coarse[k] / fine[k]),
                      element_traits(*fe).complete_degree + 1 - k,
                      0.15,
                      std::string(name) + ", the order in H" + describe(k));
      }
}



void
patch_tests()
{
  const Ring polar(Annulus::polar, 2), zigzag(Annulus::zigzag, 2, true);
  for (const char *name : {"FE_PiecewiseP2",
                           "FE_PiecewiseP2Conforming",
                           "FE_HuZhang(2)",
                           "FE_HuZhangMoment(2)",
                           "FE_HuZhang(3)",
                           "FE_RotatedQ1",
                           "FE_DSSY",
                           "FE_LinTobiskaZhou"})
    {
      const auto fe    = make_element<2>(name);
      const auto error = [&](const Ring &tria, const Boundary boundary) {
        Problem problem(default_mapping(*fe, 2),
                        tria,
                        *fe,
                        tests::linear_formula<2>,
                        boundary);
        problem.assembler.set_face_quadrature(QGauss<1>(5));
        double sum = 0;
        for (const InstructionSet set : available_instruction_sets())
          {
            problem.assembler.set_instruction_set(set);
            sum += problem.solve(3)[1];
          }
        return sum / static_cast<double>(available_instruction_sets().size());
      };
      expect_near(error(zigzag, Boundary::robin), 0, 1e-11, name);
      if (element_traits(*fe).complete_degree > 1)
        expect_near(error(polar, Boundary::dirichlet), 0, 1e-11, name);
    }
}



/**
 * Stock FEValues gives what the definition says, and derivatives that fit.
 */
void
shape_functions()
{
  Triangulation<2> tria;
  tests::create_annulus(Annulus::zigzag, 2, tria);
  const auto          cell = tria.begin_active();
  const double        step = 1e-5;
  const Point<2>      at(0.3, 0.62);
  const Quadrature<2> points(
    std::vector<Point<2>>{at,
                          at + Point<2>(step, 0.5 * step),
                          Point<2>(at - Point<2>(step, 0.5 * step))});

  auto elements = list_elements();
  elements.push_back({"FE_HuZhangMoment(4)", ""});
  elements.push_back({"FE_DGPUnmapped(2)", ""});
  for (const ElementDescription &element : elements)
    for (const bool is_criss_cross : {false, true})
      {
        const auto        fe = make_element<2>(element.name);
        const MappingQ<2> smooth(2);
        const Mapping<2> &mapping =
          is_criss_cross ?
            default_mapping(*make_element<2>("FE_PiecewiseP2"), 2) :
            smooth;
        FEValues<2> values(mapping,
                           *fe,
                           points,
                           update_values | update_gradients | update_hessians |
                             update_quadrature_points);
        if (!element_traits(*fe).serves_curved_cells)
          {
            expect_refusal(element_traits(*fe).is_for_plates ? "MappingQ1" :
                                                               "Use FE_",
                           [&]() { values.reinit(cell); });
            continue;
          }

        values.reinit(cell);
        const CellGeometry<2> geometry =
          ncfe::internal::GeometryReader<2>(mapping)(cell);
        const Point<2>   unit = geometry.unit_point(values.quadrature_point(0));
        Table<2, double> defined(fe->n_dofs_per_cell(), 1);
        ncfe::internal::BasisEvaluator<2>(
          dynamic_cast<const FE_Nonconforming<2> &>(*fe))
          .evaluate_by_definition(geometry, {&unit, 1}, {&defined});

        const Tensor<1, 2> shift =
          values.quadrature_point(1) - values.quadrature_point(2);
        for (const unsigned int i : values.dof_indices())
          {
            expect_near(values.shape_value(i, 0),
                        defined(i, 0),
                        1e-8,
                        element.name);
            expect_near(values.shape_value(i, 1) - values.shape_value(i, 2),
                        values.shape_grad(i, 0) * shift,
                        1e-11,
                        element.name + ", a gradient");
            expect_near((values.shape_grad(i, 1) - values.shape_grad(i, 2) -
                         values.shape_hessian(i, 0) * shift)
                          .norm(),
                        0,
                        1e-9,
                        element.name + ", a Hessian");
          }
        expect_near(
          mapping.transform_real_to_unit_cell(cell, values.quadrature_point(0))
            .distance(at),
          0,
          1e-10,
          "the inverse map");
      }
}



/**
 * The coarse annulus has cells that leave the SIMD lanes.
 */
void
assembly_agrees_with_fe_values()
{
  using namespace Operators;
  for (const unsigned int n : {1, 2})
    for (const char *name : {"FE_RotatedQ1",
                             "FE_ChoSheen",
                             "FE_LinTobiskaZhou",
                             "FE_DSSYParametric",
                             "FE_PiecewiseP2",
                             "FE_HuZhang(2)",
                             "FE_HuZhangMoment(3)"})
      {
        Triangulation<2> tria;
        tests::create_annulus(n == 1 ? Annulus::polar : Annulus::zigzag,
                              n,
                              tria);
        const auto    fe = make_element<2>(name);
        DoFHandler<2> dof_handler(tria);
        dof_handler.distribute_dofs(*fe);
        const Mapping<2> &mapping = curved_mapping(*fe);

        Vector<double>                       expected(dof_handler.n_dofs());
        FEValues<2>                          values(mapping,
                           *fe,
                           default_quadrature(*fe),
                           update_gradients | update_quadrature_points |
                             update_JxW_values);
        FEFaceValues<2>                      on_face(mapping,
                                *fe,
                                default_face_quadrature(*fe),
                                update_values | update_normal_vectors |
                                  update_JxW_values);
        std::vector<types::global_dof_index> dofs(fe->n_dofs_per_cell());
        for (const auto &cell : dof_handler.active_cell_iterators())
          {
            values.reinit(cell);
            cell->get_dof_indices(dofs);
            for (const unsigned int i : values.dof_indices())
              for (const unsigned int q : values.quadrature_point_indices())
                expected[dofs[i]] += values.shape_grad(i, q) *
                                     values.quadrature_point(q) * values.JxW(q);
            for (const unsigned int f : cell->face_indices())
              if (on_face.reinit(cell, f); cell->at_boundary(f))
                for (const unsigned int i : values.dof_indices())
                  for (const unsigned int q :
                       on_face.quadrature_point_indices())
                    expected[dofs[i]] += on_face.shape_value(i, q) *
                                         on_face.normal_vector(q)[0] *
                                         on_face.JxW(q);
          }

        const FEValuesExtractors::Scalar u(0);
        WeakForm<2>                      form;
        form.cells().add_load(gradient(u), [](const Site<2> &s) {
          return Tensor<1, 2>(s.point);
        });
        form.boundary().add_load(value(u),
                                 [](const Site<2> &s) { return s.normal[0]; });
        const AffineConstraints<double> none;
        Assembler<2>                    assembler(form, dof_handler, none);
        assembler.set_mapping(mapping);
        for (const InstructionSet set : available_instruction_sets())
          {
            Vector<double> found(expected.size());
            assembler.set_instruction_set(set);
            assembler.assemble_rhs(found);
            found -= expected;
            expect_near(found.linfty_norm(), 0, 1e-12, name);
          }
      }
}



void
assembler_notices_other_geometry()
{
  Triangulation<2> tria;
  tests::create_annulus(Annulus::zigzag, 2, tria);
  const auto    fe = make_element<2>("FE_RotatedQ1");
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(*fe);
  WeakForm<2> form;
  form.cells().add_load(Operators::value(FEValuesExtractors::Scalar(0)), 1.);
  const AffineConstraints<double> none;
  Assembler<2>                    assembler(form, dof_handler, none);
  const auto                      area = [&](const unsigned int degree) {
    Vector<double> integrals(dof_handler.n_dofs());
    assembler.set_mapping(default_mapping(*fe, degree));
    assembler.set_quadrature(QGauss<2>(degree + 1));
    assembler.assemble_rhs(integrals);
    return std::accumulate(integrals.begin(), integrals.end(), 0.);
  };

  // A parabola adds two thirds of its chord times its height.
  const double angle     = numbers::PI / 16,
               polygon   = 0.75 * 8 * std::sin(2 * angle),
               parabolas = polygon + 0.75 * 16 * 4 / 3 * std::sin(angle) *
                                       (1 - std::cos(angle));
  expect_near(area(2), parabolas, 1e-13, "the area");
  expect_near(area(4), 0.75 * numbers::PI, 1e-9, "the area for another degree");
  GridTools::scale(2, tria);
  expect_near(area(2), 4 * parabolas, 1e-12, "the scaled area");
  tria.set_manifold(0, FlatManifold<2>());
  expect_near(area(2), 4 * polygon, 1e-12, "the area for another manifold");
  tria.set_manifold(0, PolarManifold<2>());
  expect_near(area(2), 4 * parabolas, 1e-12, "the area for the first one");
  tria.set_all_manifold_ids(numbers::flat_manifold_id);
  expect_near(area(2), 4 * polygon, 1e-12, "the area without ids");
}



void
transfer_and_probes_keep_linear_functions()
{
  const tests::Solution<2> linear(tests::linear_formula<2>);
  for (const char *name : {"FE_RotatedQ1",
                           "FE_LinTobiskaZhou",
                           "FE_PiecewiseP2",
                           "FE_HuZhang(2)",
                           "FE_HuZhangMoment(3)"})
    {
      Ring              tria(Annulus::polar, 2, true);
      const auto        fe      = make_element<2>(name);
      const Mapping<2> &mapping = default_mapping(*fe, 2);
      DoFHandler<2>     dof_handler(tria);
      dof_handler.distribute_dofs(*fe);
      auto vector = tests::owned_vector(dof_handler);
      ncfe::interpolate(mapping, dof_handler, linear, vector);

      const auto old = tests::with_ghosts(dof_handler, vector);
      ncfe::SolutionTransfer<2, tests::MPIVector> transfer(mapping,
                                                           dof_handler);
      tests::flag_randomly(tria, 1, 0.3, 0.4);
      transfer.prepare_for_coarsening_and_refinement(old);
      tria.execute_coarsening_and_refinement();
      dof_handler.distribute_dofs(*fe);
      vector = tests::owned_vector(dof_handler);
      transfer.interpolate(vector);

      const auto result = tests::with_ghosts(dof_handler, vector);
      expect_near(compute_errors(mapping, dof_handler, result, linear).norms[1],
                  0,
                  1e-10,
                  name);

      // On the circles, which the cells miss slightly, and just inside them.
      std::vector<Point<2>> points;
      for (const double radius : {0.5, 0.7, 0.999, 1.})
        for (const double angle : {0., 0.1, 0.3, 2.})
          points.emplace_back(radius * std::cos(angle),
                              radius * std::sin(angle));
      const auto found =
        PointValues<2>(mapping, dof_handler, points).of(result);
      for (unsigned int k = 0; k < points.size(); ++k)
        expect_near(found[k], linear.value(points[k]), 1e-10, name);
      expect_refusal("outside the mesh", [&]() {
        const PointValues<2> in_hole(mapping, dof_handler, {{0.49, 0.02}});
      });
    }
}



void
estimator_and_multigrid()
{
  for (const char *name : {"FE_RotatedQ1", "FE_PiecewiseP2", "FE_HuZhang(3)"})
    {
      const auto          fe = make_element<2>(name);
      std::vector<double> ratios;
      for (const unsigned int refinements : {1, 2})
        {
          Ring tria(Annulus::zigzag, 2);
          tria.refine_global(refinements);
          Problem      problem(curved_mapping(*fe),
                          tria,
                          *fe,
                          tests::ring_formula,
                          Boundary::dirichlet);
          const double error = problem.solve(fe->degree + 2)[1];
          ratios.push_back(problem.estimate() / error);
          if (!PreconditionMultigrid::supports(*fe))
            continue;
          expect(problem.solve_by_multigrid() <= 16, "multigrid is slow");
          expect_near(problem.errors(fe->degree + 2)[1], error, 1e-8, name);
        }
      expect_near(ratios[1] / ratios[0],
                  1,
                  0.15,
                  std::string(name) + ", the efficiency");
    }
}



void
constant_pressures_drive_no_flow()
{
  using namespace Operators;
  const Ring tria(Annulus::polar, 2);
  for (const char *name : {"FE_RotatedQ1",
                           "FE_LinTobiskaZhou",
                           "FE_PiecewiseP2",
                           "FE_HuZhangMoment(2)"})
    {
      const FESystem<2> fe(*make_element<2>(name), 2);
      DoFHandler<2>     dof_handler(tria);
      dof_handler.distribute_dofs(fe);
      AffineConstraints<double> walls;
      reinit_constraints(walls, dof_handler);
      DoFTools::make_zero_boundary_constraints(dof_handler, walls);
      walls.close();

      WeakForm<2> form;
      form.cells().add_load(flux_divergence(FEValuesExtractors::Vector(0)), 1.);
      Assembler<2> assembler(form, dof_handler, walls);
      assembler.set_mapping(default_mapping(fe, 2));
      auto forces = tests::owned_vector(dof_handler);
      assembler.assemble_rhs(forces);
      expect_near(forces.linfty_norm(), 0, 1e-13, name);
    }
}



/**
 * A rotation has no normal flux, so the constraints change it by no more than
 * the element's error.
 */
void
slip_keeps_its_order()
{
  const FunctionFromFunctionObjects<2> rotation(
    {[](const Point<2> &p) { return -p[1]; },
     [](const Point<2> &p) { return p[0]; }});
  const FESystem<2> fe(*make_element<2>("FE_HuZhangMoment(3)"), 2);
  const Mapping<2> &mapping = default_mapping(fe, 3);
  const auto        change  = [&](const unsigned int n) {
    const Ring    tria(Annulus::zigzag, n);
    DoFHandler<2> dof_handler(tria);
    dof_handler.distribute_dofs(fe);
    AffineConstraints<double> slip;
    reinit_constraints(slip, dof_handler);
    ncfe::compute_no_normal_flux_constraints(
      dof_handler, 0, {0}, slip, mapping);
    slip.close();
    auto before = tests::owned_vector(dof_handler);
    ncfe::interpolate(mapping, dof_handler, rotation, before);
    auto after = before;
    slip.distribute(after);
    after -= before;
    return after.linfty_norm();
  };
  expect(std::log2(change(2) / change(4)) > 2.8, "slip loses order");
}



void
refusals()
{
  // Two edges of a thin cell bulge alike, so its Jacobian stays positive.
  const auto layer = [](const double thickness, Triangulation<2> &tria) {
    GridGenerator::hyper_shell(tria, Point<2>(), 1, 1 + thickness, 12);
  };
  tests::Distributed<2> thin(MPI_COMM_WORLD), thick(MPI_COMM_WORLD),
    folded(MPI_COMM_WORLD);
  layer(0.04, thin);
  layer(0.25, thick);
  const auto fe    = make_element<2>("FE_HuZhang(3)");
  const auto solve = [&](const Mapping<2>       &mapping,
                         const Triangulation<2> &tria) {
    return Problem(
             mapping, tria, *fe, tests::linear_formula<2>, Boundary::dirichlet)
      .solve(4)[1];
  };
  expect_near(solve(MappingQ<2>(2), thick), 0, 1e-10, "a bent cell's error");
  expect_refusal("too bent for FE_HuZhang",
                 [&]() { solve(MappingQ<2>(2), thin); });
  expect_refusal("too bent", [&]() { check_mesh(MappingQ<2>(2), thin, *fe); });
  check_mesh(MappingQ<2>(2), thin, *make_element<2>("FE_RotatedQ1"));

  layer(0.02, folded);
  for (const auto &face : folded.active_face_iterators())
    if (face->center().norm() > 0.98)
      face->set_manifold_id(numbers::flat_manifold_id);
  expect_refusal("folds it over",
                 [&]() { check_mesh(MappingQ<2>(2), folded); });

  expect_refusal("Use MappingQ",
                 [&]() { check_mesh(MappingManifold<2>(), thick); });
  const auto piecewise = make_element<2>("FE_PiecewiseP2");
  expect_refusal("parabolas",
                 [&]() { check_mesh(MappingQ<2>(3), thick, *piecewise); });
  expect_refusal("from 1 to 2", [&]() { default_mapping(*piecewise, 3); });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(reference_errors),
                     NCFE_CASE(orders_with_hanging_nodes),
                     NCFE_CASE(patch_tests),
                     NCFE_CASE(shape_functions),
                     NCFE_CASE(assembly_agrees_with_fe_values),
                     NCFE_CASE(assembler_notices_other_geometry),
                     NCFE_CASE(transfer_and_probes_keep_linear_functions),
                     NCFE_CASE(estimator_and_multigrid),
                     NCFE_CASE(constant_pressures_drive_no_flow),
                     NCFE_CASE(slip_keeps_its_order),
                     NCFE_CASE(refusals)});
}
