// The spaces of Hu and Zhang: relations, dimensions, orientations and limits.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/vector_tools.h>

#include <ncfe/fe/components.h>
#include <ncfe/ncfe.h>

#include "../model_problem.h"
#include "../rank.h"
#include "../tests.h"
#include "../turned_cells.h"

std::unique_ptr<FiniteElement<2>>
hu_zhang(const std::string &family, const unsigned int m)
{
  return make_element<2>("FE_HuZhang" + family + "(" + std::to_string(m) + ")");
}



void
gauss_point_relations()
{
  // At the roots of L_3, (1 - g²) L_3' is 6/5 and -3/2.
  const auto cubic = GaussPointRelation(3).coefficients;
  for (unsigned int i = 0; i < 12; ++i)
    expect_near(cubic[i],
                (i < 6 ? 1 : -1) * (i % 3 == 1 ? -2. / 3 : 5. / 6),
                1e-14,
                "a coefficient");

  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 1}.create(tria);
  const auto largest_sum = [&](const FiniteElement<2> &fe,
                               const unsigned int      m) {
    const GaussPointRelation relation(m);
    FEValues<2> values(fe, Quadrature<2>(relation.points), update_values);
    double      largest = 0;
    for (const auto &cell : tria.active_cell_iterators())
      {
        values.reinit(cell);
        for (const unsigned int i : values.dof_indices())
          {
            double sum = 0;
            for (const unsigned int q : values.quadrature_point_indices())
              sum += relation.coefficients[q] * values.shape_value(i, q);
            largest = std::max(largest, std::abs(sum));
          }
      }
    return largest;
  };

  expect_near(largest_sum(FE_ParkSheen<2>(), 1), 0, 1e-14, "Park-Sheen");
  expect_near(largest_sum(FE_PiecewiseP2<2>(), 2), 0, 1e-14, "piecewise");
  for (unsigned int m = 1; m <= 10; ++m)
    {
      for (const char *family : {"", "Parametric"})
        expect_near(largest_sum(*hu_zhang(family, m), m),
                    0,
                    1e-12,
                    family + std::to_string(m));
      expect(largest_sum(*hu_zhang("Moment", m), m) > 0.1,
             "ER has no relation");
    }
}



/**
 * The rank of the unconstrained functions' values at many points.
 */
unsigned int
dimension_of(const DoFHandler<2>             &dof_handler,
             const AffineConstraints<double> &constraints)
{
  const FiniteElement<2> &fe = dof_handler.get_fe();
  FEValues<2>             values(fe, QGauss<2>(fe.degree + 2), update_values);
  FullMatrix<double>      samples(values.n_quadrature_points *
                               dof_handler.get_triangulation().n_active_cells(),
                             dof_handler.n_dofs());
  std::vector<types::global_dof_index> dofs(values.dofs_per_cell);
  for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      cell->get_dof_indices(dofs);
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
          if (!constraints.is_constrained(dofs[i]))
            samples(cell->active_cell_index() * values.n_quadrature_points + q,
                    dofs[i]) = values.shape_value(i, q);
    }
  return tests::rank_of(samples);
}



// Formulas (5.15), (5.18) and (5.19) of the paper, on 3 x 2 cells with 2
// interior vertices, 7 interior edges and 10 edges on the boundary.
void
dimensions()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 0, {{3, 2}}}.create(tria);
  for (unsigned int m = 1; m <= 7; ++m)
    for (const std::string family : {"", "Parametric", "Moment"})
      {
        const int          k        = m / 2;
        const unsigned int per_cell = m == 1 ? 0 :
                                      m % 2  ? (2 * k - 1) * (k - 1) :
                                               (2 * k - 3) * (k - 1) + 1;
        const bool         is_frame = family != "Moment";
        const unsigned int expected =
          6 * per_cell + (is_frame ? 2 + 7 * (m - 1) : 7 * m);

        DoFHandler<2> dof_handler(tria);
        dof_handler.distribute_dofs(*hu_zhang(family, m));
        const std::string         name = dof_handler.get_fe().get_name();
        AffineConstraints<double> constraints;
        expect(dimension_of(dof_handler, constraints) ==
                 expected + 10 * m - is_frame,
               name + ", free");
        expect(NullVectors(dof_handler, constraints).size() == is_frame,
               name + ", null vectors");

        DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
        expect(dimension_of(dof_handler, constraints) == expected, name);
        expect(NullVectors(dof_handler, constraints).size() == 0,
               name + ", no null vector");
      }
}



void
degree_one()
{
  Triangulation<2> tria;
  DistortedGrid{MeshFamily::random, 1}.create(tria);
  for (const auto &[family, known] :
       {std::pair("", "FE_ParkSheen"),
        std::pair("MomentParametric", "FE_RotatedQ1Parametric"),
        std::pair("PointParametric", "FE_RotatedQ1MidpointParametric")})
    {
      const auto  a = hu_zhang(family, 1), b = make_element<2>(known);
      FEValues<2> ours(*a, QGauss<2>(3), update_values),
        other(*b, QGauss<2>(3), update_values);
      ours.reinit(tria.begin_active());
      other.reinit(tria.begin_active());
      for (const unsigned int i : ours.dof_indices())
        for (const unsigned int q : ours.quadrature_point_indices())
          expect_near(ours.shape_value(i, q),
                      other.shape_value(i, q),
                      1e-14,
                      known);
    }
}



tests::ModelProblem::Data
cubic_solution(const tests::J &x, const tests::J &y)
{
  return {x * x * (x - 2. * y) + y * y * y + x, 2., 0.5, 1., 1.};
}



void
expect_continuity_at_gauss_points(const DoFHandler<2> &dof_handler)
{
  const FiniteElement<2> &fe = dof_handler.get_fe();
  Vector<double>          v(dof_handler.n_dofs());
  for (unsigned int i = 0; i < v.size(); ++i)
    v[i] = std::sin(1. + i * i);

  const GaussPointRelation relation(ncfe::internal::complete_degree_of(fe));
  FEValues<2>              values(fe,
                     Quadrature<2>(relation.points),
                     update_values | update_quadrature_points);
  std::vector<double>      found(relation.points.size());
  std::map<long, std::vector<double>> on_shared_edge;
  for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      values.get_function_values(v, found);
      for (unsigned int q = 0; q < found.size(); ++q)
        if (!cell->at_boundary(4 * q / found.size()))
          on_shared_edge[std::lround(1e6 * values.quadrature_point(q)[1])]
            .push_back(found[q]);
    }
  for (const auto &[place, both] : on_shared_edge)
    expect_near(both.at(0), both.at(1), 1e-11, fe.get_name());
}



void
every_relative_orientation()
{
  const tests::ModelProblem cubic(cubic_solution);
  for (unsigned int turns = 0; turns < 16; ++turns)
    {
      Triangulation<2> tria;
      tests::create_turned_pair(turns / 4, turns % 4, tria);
      DoFHandler<2> dof_handler(tria);
      for (const char *name : {"FE_PiecewiseP2",
                               "FE_HuZhang(4)",
                               "FE_HuZhangParametric(5)",
                               "FE_HuZhangPointParametric(3)"})
        {
          dof_handler.distribute_dofs(*make_element<2>(name));
          expect_continuity_at_gauss_points(dof_handler);
          expect(NullVectors(dof_handler, AffineConstraints<double>()).size() ==
                   ncfe::internal::is_frame(dof_handler.get_fe()),
                 name);
        }

      for (const char *name :
           {"FE_HuZhang(3)", "FE_HuZhangMoment(3)", "FE_HuZhangMoment(4)"})
        {
          dof_handler.distribute_dofs(*make_element<2>(name));
          const std::string what = name + (", " + std::to_string(turns));
          AffineConstraints<double> constraints;
          Vector<double>            v =
            cubic.solve(dof_handler, QGauss<2>(6), constraints);
          expect_near(cubic.errors(dof_handler, v, QGauss<2>(6)).H1,
                      0,
                      1e-11,
                      "the solution of " + what);
          ncfe::interpolate(dof_handler, cubic, v);
          expect_near(cubic.errors(dof_handler, v, QGauss<2>(6)).H1,
                      0,
                      1e-11,
                      "the interpolant of " + what);

          ErrorEstimator<2> estimator(dof_handler);
          estimator.set_dirichlet(0, cubic);
          estimator.set_load(
            [](const Point<2> &p) { return -6 * p[0] - 2 * p[1]; });
          Vector<float> indicators;
          expect_near(estimator.estimate(v, indicators),
                      0,
                      1e-7,
                      "the estimate of " + what);
        }

      // deal.II's function is right, or says that it would not be.
      dof_handler.distribute_dofs(FE_HuZhangMoment<2>(3));
      Vector<double> v(dof_handler.n_dofs());
      const auto     stock = [&]() {
        VectorTools::interpolate(dof_handler, cubic, v);
      };
      if (ncfe::internal::reversed_edges(tria.last_active()) != 0)
        expect_refusal("direction of an edge", stock);
      else
        {
          stock();
          expect_near(cubic.errors(dof_handler, v, QGauss<2>(6)).H1,
                      0,
                      1e-11,
                      "deal.II's interpolant");
        }
    }
}



void
too_distorted()
{
  Triangulation<2> tria;
  GridGenerator::general_cell(tria,
                              {{0., 0.}, {4., 0.}, {0., 4.}, {2.42, 1.62}});
  const FE_HuZhang<2> cubic(3);
  const Mapping<2>   &mapping = default_mapping(cubic);
  check_mesh(mapping, tria, cubic);
  check_mesh(mapping, tria, FE_HuZhangParametric<2>(10));
  expect_refusal("around (1.605, 1.405) is too distorted for FE_HuZhang<2>(10)",
                 [&]() { check_mesh(mapping, tria, FE_HuZhang<2>(10)); });

  DoFHandler<2> dof_handler(tria);
  dof_handler.distribute_dofs(FE_HuZhangMoment<2>(9));
  Vector<double>                  rhs(dof_handler.n_dofs());
  const AffineConstraints<double> none;
  EllipticAssembler<2>            assembler(dof_handler, none);
  assembler.set_load(1.);
  expect_refusal("lower the degree", [&]() { assembler.assemble_rhs(rhs); });
}



// Up to the limit, a cell that is accepted keeps six digits.
void
accurate_or_refused()
{
  const tests::ModelProblem cubic(cubic_solution);
  unsigned int              n_refused = 0;
  for (const unsigned int m : {3, 5, 6, 8, 10})
    for (const double corner : {0.505, 0.52, 0.55, 0.6, 0.65, 0.7, 0.8})
      for (const char *family : {"", "Moment"})
        {
          Triangulation<2> tria;
          GridGenerator::general_cell(
            tria, {{0., 0.}, {1., 0.}, {0., 1.}, {corner + 0.1, corner - 0.1}});
          DoFHandler<2> dof_handler(tria);
          dof_handler.distribute_dofs(*hu_zhang(family, m));
          try
            {
              AffineConstraints<double> constraints;
              const QGauss<2>           rule(m + 2);
              expect_near(cubic
                            .errors(dof_handler,
                                    cubic.solve(dof_handler, rule, constraints),
                                    rule)
                            .H1,
                          0,
                          1e-6,
                          dof_handler.get_fe().get_name() + " at " +
                            describe(corner));
            }
          catch (const ExceptionBase &)
            {
              expect_refusal("too distorted", []() { throw; });
              expect(m > 3 && corner < 0.8, "a fair cell is accepted");
              ++n_refused;
            }
        }
  expect(n_refused > 0, "the limit is reached");
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(gauss_point_relations),
                     NCFE_CASE(dimensions),
                     NCFE_CASE(degree_one),
                     NCFE_CASE(every_relative_orientation),
                     NCFE_CASE(too_distorted),
                     NCFE_CASE(accurate_or_refused)});
}
