// The piecewise P2 elements with their mapping and rule.

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgp_nonparametric.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q1_eulerian.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <ncfe/ncfe.h>

#include "../tests.h"

const FE_PiecewiseP2<2>    fe;
const MappingCrissCross<2> mapping;



struct OneCell
{
  OneCell()
  {
    GridGenerator::general_cell(tria,
                                {{0., 0.}, {2., 0.}, {0., 1.}, {1.5, 1.5}});
    dof_handler.reinit(tria);
    dof_handler.distribute_dofs(fe);
  }

  Triangulation<2> tria;
  DoFHandler<2>    dof_handler;
};



// Exact fractions from an independent implementation.
void
values_under_any_mapping()
{
  const OneCell               one;
  const std::array<double, 9> expected = {{-31. / 128,
                                           -19. / 128,
                                           -7. / 64,
                                           -3. / 32,
                                           17. / 48,
                                           7. / 24,
                                           83. / 96,
                                           1. / 12,
                                           -89. / 64}};
  for (unsigned int i = 0; i < expected.size(); ++i)
    {
      Vector<double> v(9);
      v[i] = 1;
      expect_near(VectorTools::point_value(one.dof_handler, v, {1., 0.25}),
                  expected[i],
                  1e-11,
                  "bilinear");
      expect_near(
        VectorTools::point_value(mapping, one.dof_handler, v, {1., 0.25}),
        expected[i],
        1e-13,
        "criss-cross");

      // The gradient is continuous across the diagonals and their crossing.
      for (const double x : {0.3, 2. / 3})
        expect_near(
          (VectorTools::point_gradient(mapping, one.dof_handler, v, {x, x}) -
           VectorTools::point_gradient(
             mapping, one.dof_handler, v, {x + 1e-9, x - 2e-9}))
            .norm(),
          0,
          1e-7,
          "the jump");
    }

  Vector<double> bubble(9);
  bubble[8] = 1;
  DataOut<2> data_out;
  data_out.add_data_vector(one.dof_handler, bubble, "bubble");
  data_out.build_patches(2);
  expect_near(data_out.get_patches()[0].data(0, 1), -0.5, 1e-6, "the output");
}



void
rule_of_the_paper()
{
  const QCrissCross rule(4);
  expect(rule.size() == 24, "the size");
  for (unsigned int q = 0; q < rule.size(); ++q)
    {
      const Point<2> &x = rule.point(q);
      const double    depth =
        1 - 2 * std::max(std::abs(x[0] - 0.5), std::abs(x[1] - 0.5));
      const bool   is_heavy = rule.weight(q) > 0.04;
      const double p        = is_heavy ? 0.445948490915965 : 0.091576213509771;
      expect_near(4 * rule.weight(q),
                  is_heavy ? 0.223381589678011 : 0.109951743655322,
                  1e-14,
                  "a weight");
      expect_near((depth - p) * (depth - 1 + 2 * p), 0, 1e-14, "a point");
    }
}



// The triangle below the crossing (2/3, 2/3) has the width 2 - 3y.
void
exact_on_each_triangle()
{
  const OneCell one;
  for (unsigned int degree = 1; degree <= 20; ++degree)
    {
      FEValues<2> values(mapping,
                         fe,
                         QCrissCross(degree),
                         update_quadrature_points | update_JxW_values);
      values.reinit(one.tria.begin_active());
      double integral = 0;
      for (const unsigned int q : values.quadrature_point_indices())
        if (const Point<2> &x = values.quadrature_point(q);
            x[1] < x[0] && x[0] + 2 * x[1] < 2)
          integral += std::pow(1.5 * x[1], degree) * values.JxW(q);
      expect_near(integral,
                  4. / (3 * (degree + 1) * (degree + 2)),
                  1e-14,
                  "degree " + std::to_string(degree));
    }
}



void
mapping_against_the_bilinear_one()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 2}.create(tria);
  tria.begin_active()->set_refine_flag();
  tria.execute_coarsening_and_refinement();

  const UpdateFlags flags = update_values | update_gradients |
                            update_quadrature_points | update_normal_vectors |
                            update_JxW_values;
  const auto compare = [](auto &&ours, auto &&stock, const auto &...where) {
    ours.reinit(where...);
    stock.reinit(where...);
    for (const unsigned int q : ours.quadrature_point_indices())
      expect_near(ours.quadrature_point(q).distance(stock.quadrature_point(q)) +
                    (ours.normal_vector(q) - stock.normal_vector(q)).norm() +
                    std::abs(ours.JxW(q) - stock.JxW(q)) +
                    (ours.shape_grad(8, q) - stock.shape_grad(8, q)).norm(),
                  0,
                  1e-11,
                  "a face");
  };
  const QGaussLobatto<1> rule(4);
  for (const auto &cell : tria.active_cell_iterators())
    {
      for (const unsigned int f : cell->face_indices())
        {
          compare(FEFaceValues<2>(mapping, fe, rule, flags),
                  FEFaceValues<2>(fe, rule, flags),
                  cell,
                  f);
          for (unsigned int s = 0; s < cell->face(f)->n_children(); ++s)
            compare(FESubfaceValues<2>(mapping, fe, rule, flags),
                    FESubfaceValues<2>(fe, rule, flags),
                    cell,
                    f,
                    s);
        }
      for (const double x : {-0.7, 0., 0.2, 0.5, 0.9, 1.6})
        for (const double y : {-0.3, 0.2, 0.5, 1.})
          expect_near(mapping
                        .transform_real_to_unit_cell(
                          cell,
                          mapping.transform_unit_to_real_cell(cell, {x, y}))
                        .distance({x, y}),
                      0,
                      1e-13,
                      "the round trip");
    }
}



void
vertices_from_another_mapping()
{
  const OneCell one;
  DoFHandler<2> shift_dofs(one.tria);
  shift_dofs.distribute_dofs(*make_element<2>("FESystem[FE_Q(1)^2]"));
  Vector<double> shift(8);
  shift[6] = shift[7] = 0.5;

  // The cell has the area 9/4, and 3 with its last vertex at (2,2).
  const MappingCrissCross<2> moved(MappingQ1Eulerian<2>(shift_dofs, shift));
  FEValues<2>                values(moved,
                     fe,
                     QCrissCross(2),
                     update_values | update_JxW_values);
  values.reinit(one.tria.begin_active());
  double integral = 0;
  for (const unsigned int q : values.quadrature_point_indices())
    integral += values.shape_value(8, q) * values.JxW(q);
  expect_near(integral, -3, 1e-13, "the integral of the bubble");
}



void
interpolant_of_the_paper()
{
  const OneCell                             one;
  const ScalarFunctionFromFunctionObject<2> u(
    [](const Point<2> &p) { return std::exp(p[0] / 2 - p[1]); });
  Vector<double> v(9);
  ncfe::interpolate(one.dof_handler, u, v);

  const auto     cell = one.dof_handler.begin_active();
  const Point<2> crossing(2. / 3, 2. / 3);
  expect_near(VectorTools::point_value(mapping, one.dof_handler, v, crossing),
              u.value(crossing),
              1e-13,
              "the value at the crossing");
  expect(std::abs(v[8]) > 1e-4, "the bubble takes part");

  FEFaceValues<2>     values(fe, QGauss<1>(2), update_values);
  std::vector<double> trace(2);
  for (const unsigned int f : cell->face_indices())
    {
      expect_near(v[f], u.value(cell->vertex(f)), 1e-14, "a vertex");
      values.reinit(cell, f);
      values.get_function_values(v, trace);
      const double a = u.value(cell->face(f)->vertex(0)),
                   b = u.value(cell->face(f)->vertex(1));
      expect_near((trace[0] + trace[1]) / 2,
                  (b - a) / std::log(b / a),
                  1e-12,
                  "a mean");
    }
}



void
other_elements_under_the_mapping()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 2}.create(tria);
  const FESystem<2> system(
    fe, 1, FE_RotatedQ1<2>(), 1, FE_DGPNonparametric<2>(1), 1);
  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(system);

  const VectorFunctionFromScalarFunctionObject<2> linear(
    [](const Point<2> &p) { return 1 + p[0] - 2 * p[1]; }, 1, 3);
  AffineConstraints<double> none;
  none.close();
  Vector<double> v(dof_handler.n_dofs()), errors;
  ncfe::project(dof_handler, none, QGauss<2>(3), linear, v);
  VectorTools::integrate_difference(default_mapping(system),
                                    dof_handler,
                                    v,
                                    linear,
                                    errors,
                                    default_quadrature(system),
                                    VectorTools::L2_norm);
  expect_near(errors.l2_norm(), 0, 1e-11, "the error");
}



void
wrong_mapping_or_rule()
{
  const OneCell one;
  const auto    integrate = [&](const Mapping<2>       &chosen,
                             const FiniteElement<2> &element,
                             const Quadrature<2>    &rule) {
    FEValues<2>(chosen, element, rule, update_gradients | update_JxW_values)
      .reinit(one.tria.begin_active());
  };
  const FE_RotatedQ1<2> smooth;
  const Mapping<2>     &bilinear = default_mapping(smooth);
  expect_refusal("with this mapping",
                 [&]() { integrate(bilinear, fe, QGauss<2>(3)); });
  expect_refusal("with this mapping", [&]() {
    integrate(bilinear,
              FESystem<2>(FE_PiecewiseP2Conforming<2>(), 2),
              QCrissCross(4));
  });
  expect_refusal("with this rule",
                 [&]() { integrate(mapping, fe, QGauss<2>(8)); });
  expect_refusal("with this rule",
                 [&]() { integrate(mapping, fe, QCrissCross(1)); });

  const FESystem<2> mixed(fe, 2, FE_DGP<2>(1), 1);
  expect_refusal("FE_DGPNonparametric", [&]() { default_mapping(mixed); });
  expect_refusal("FE_DGPNonparametric",
                 [&]() { integrate(mapping, mixed, QCrissCross(4)); });

  const AffineConstraints<double> none;
  Vector<double>                  v(9);
  expect_refusal("with this rule", [&]() {
    EllipticAssembler<2>(one.dof_handler, none, QGauss<2>(4)).assemble_rhs(v);
  });
  expect_refusal("lowest order", [&]() {
    EllipticAssembler<2>(one.dof_handler, none, QMengCuiLuo()).assemble_rhs(v);
  });
  expect_refusal("from 1 to 100", []() { QCrissCross<2>(0).size(); });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(values_under_any_mapping),
                     NCFE_CASE(rule_of_the_paper),
                     NCFE_CASE(exact_on_each_triangle),
                     NCFE_CASE(mapping_against_the_bilinear_one),
                     NCFE_CASE(vertices_from_another_mapping),
                     NCFE_CASE(interpolant_of_the_paper),
                     NCFE_CASE(other_elements_under_the_mapping),
                     NCFE_CASE(wrong_mapping_or_rule)});
}
