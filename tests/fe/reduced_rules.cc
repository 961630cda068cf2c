// The rules of Cho and Sheen, of Meng, Cui and Luo, and of Ming and Shi, cell
// by cell.

#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>

#include <ncfe/fe/cell_values.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/quadrature_ming_shi.h>

#include <random>

#include "../tests.h"

const auto as_published = QChoSheen::Fallback::none;

struct OneCell
{
  OneCell()
  {
    GridGenerator::hyper_cube(tria);
  }

  /**
   * Gives the cell the diagonal ratios h1 and h2, under an affine map.
   */
  auto
  with(const double        h1,
       const double        h2,
       const Tensor<2, 2> &map = unit_symmetric_tensor<2>())
  {
    const auto cell = tria.begin_active();
    cell->vertex(3) = Point<2>(map * Point<2>(1, 0));
    cell->vertex(2) = Point<2>(map * Point<2>(0, 1));
    cell->vertex(0) = Point<2>(map * Point<2>(h1, 0));
    cell->vertex(1) = Point<2>(map * Point<2>(0, h2));
    return cell;
  }

  Triangulation<2> tria;
};

double
stiffness(const CellValues<2> &values,
          const unsigned int   i,
          const unsigned int   j)
{
  double sum = 0;
  for (const unsigned int q : values.quadrature_point_indices())
    sum += values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
  return sum;
}



// The values come from an independent prototype.
void
reference_cell()
{
  Triangulation<2> tria;
  GridGenerator::general_cell(tria,
                              {{0., 0.}, {1., -0.1}, {0.1, 0.8}, {1.2, 1.1}});
  const auto entry = [&](const char *name, const CellQuadrature &rule) {
    CellValues<2> values(*make_element<2>(name), rule);
    values.reinit(tria.begin_active());
    return stiffness(values, 3, 3);
  };
  expect_near(entry("FE_ChoSheenAsLabelled", QChoSheen(3, as_published)),
              2.097730304636,
              1e-10,
              "three points");
  expect_near(entry("FE_ChoSheenAsLabelled", QChoSheen(2, as_published)),
              1.359845770527,
              1e-10,
              "two points");
  expect_near(entry("FE_MengCuiLuo", QMengCuiLuo()),
              2.826205674730,
              1e-10,
              "degree two");

  const double  h1 = -9. / 14, h2 = -122. / 85;
  OneCell       frame;
  CellValues<2> values(*make_element<2>("FE_ChoSheenAsLabelled"),
                       QChoSheen(2, as_published));
  values.reinit(frame.with(h1, h2));
  auto offset =
    values.quadrature_point(0) - Point<2>((1 + h1) / 3, (1 + h2) / 3);
  offset *= offset[0] < 0 ? -1 : 1;
  expect_near(offset[0], 0.481542511275, 1e-10, "X");
  expect_near(offset[1], -0.092535536324, 1e-10, "Y");
}



/**
 * Exact on the gradients, inside the cell, and of rank three. The gradients are
 * judged to 1e-9, because a cell within 1e-10 of a parallelogram counts as one.
 */
bool
is_sound(const CellValues<2>                   &values,
         const Triangulation<2>::cell_iterator &cell)
{
  bool   holds = true;
  double area  = 0;
  for (const unsigned int f : cell->face_indices())
    {
      // By Gauss's theorem, the integral is the face's normal times its length.
      const Point<2> &start = cell->face(f)->vertex(0);
      Tensor<1, 2> normal = cross_product_2d(cell->face(f)->vertex(1) - start),
                   integral;
      normal *= normal * (start - cell->center()) > 0 ? 1 : -1;
      for (const unsigned int q : values.quadrature_point_indices())
        {
          integral += values.shape_grad(f, q) * values.JxW(q);
          area += values.JxW(q) / 4;
          holds &= (values.quadrature_point(q) - start) * normal < 0;
        }
      holds &= (integral - normal).norm() < 1e-9 * cell->diameter();
    }

  // Constants are the kernel, so any three shape functions must be independent.
  Tensor<2, 3> minor;
  for (unsigned int k = 0; k < 9; ++k)
    minor[k / 3][k % 3] = stiffness(values, k / 3, k % 3);
  return holds && std::abs(area / cell->measure() - 1) < 1e-12 &&
         determinant(minor) > 1e-13 * minor[0][0] * minor[1][1] * minor[2][2];
}



void
a_hundred_thousand_convex_cells()
{
  std::mt19937                     engine(1);
  std::uniform_real_distribution<> uniform(-1, 1);
  OneCell                          mesh;
  for (const char *name : {"FE_ChoSheen",
                           "FE_DSSY",
                           "FE_ChoSheenAsLabelled",
                           "FE_ChoSheen_9",
                           "FE_DSSY_m1p9",
                           "FE_MengCuiLuo"})
    {
      const auto    fe = make_element<2>(name);
      CellValues<2> two(*fe, QChoSheen(2)), three(*fe, QChoSheen(3));
      unsigned int  n_faulty = 0, n_gauss = 0;
      for (unsigned int n = 0; n < 100000; ++n)
        {
          // Some are kites, some parallelograms, and some very nearly so.
          const double spread =
            n % 5 == 0 ? std::pow(10, -8 + 7 * uniform(engine)) : 3;
          const double h1 =
                         -std::exp(n % 7 == 0 ? 0 : spread * uniform(engine)),
                       h2 =
                         -std::exp(n % 11 == 0 ? 0 : spread * uniform(engine));
          const auto cell =
            mesh.with(h1,
                      h2,
                      Tensor<2, 2>(
                        {{1.5 + uniform(engine), 0.6 * uniform(engine)},
                         {0.6 * uniform(engine), 1.}}));
          two.reinit(cell);
          three.reinit(cell);
          n_faulty += !is_sound(two, cell) || !is_sound(three, cell);
          n_gauss +=
            two.n_quadrature_points > 3 || three.n_quadrature_points > 3;
        }
      expect(n_faulty == 0,
             name + (": faulty cells " + std::to_string(n_faulty)));
      if (fe->get_name().find_first_of("A9") == std::string::npos)
        expect(n_gauss == 0,
               name + (": cells with Gauss's rule " + std::to_string(n_gauss)));
    }
}



void
fallbacks()
{
  OneCell    mesh;
  const auto count = [&](const char      *name,
                         const QChoSheen &rule,
                         const double     h1,
                         const double     h2) {
    CellValues<2> values(*make_element<2>(name), rule);
    values.reinit(mesh.with(h1, h2));
    return values.n_quadrature_points;
  };

  // On these kites, two points leave the rank two.
  expect(count("FE_ChoSheen", QChoSheen(2), -1, -0.47241066) == 3,
         "Cho-Sheen's kite");
  expect(count("FE_DSSY", QChoSheen(2), -1.71663342, -1) == 3,
         "the kite of Jeon et al.");
  expect(count("FE_ChoSheen", QChoSheen(2, as_published), -1, -0.47241066) == 2,
         "switched off");
  expect(count("FE_ChoSheen", QChoSheen(2), -1, -1) == 2, "a parallelogram");

  const auto   ratio = [](const unsigned int k) { return -0.01 - 0.05 * k; };
  unsigned int n_refused = 0;
  for (unsigned int n = 0; n < 400; ++n)
    try
      {
        count("FE_ChoSheen_100",
              QChoSheen(3, as_published),
              ratio(n / 20),
              ratio(n % 20));
      }
    catch (const ExceptionBase &)
      {
        ++n_refused;
        expect(count("FE_ChoSheen_100",
                     QChoSheen(3),
                     ratio(n / 20),
                     ratio(n % 20)) == 9,
               "without a real offset");
      }
  expect(n_refused > 0, "some cells have no real offset");

  expect_refusal("nonparametric",
                 [&]() { count("FE_DSSYParametric", QChoSheen(3), -1, -1); });
  expect_refusal("four face means",
                 [&]() { count("FE_Wilson", QChoSheen(3), -1, -1); });
}



void
degree_two_and_centroid()
{
  std::mt19937                     engine(2);
  std::uniform_real_distribution<> exponent(-4, 4);
  OneCell                          mesh;
  const auto                       fe = make_element<2>("FE_MengCuiLuo");
  CellValues<2> three(*fe, QMengCuiLuo()), one(*fe, QChoSheen(1));
  for (unsigned int n = 0; n < 100000; ++n)
    {
      const double h1 = -std::exp(exponent(engine)),
                   h2 = -std::exp(exponent(engine));
      const auto cell = mesh.with(h1, h2);
      three.reinit(cell);
      one.reinit(cell);
      bool holds =
        is_sound(three, cell) &&
        one.quadrature_point(0).distance({(1 + h1) / 3, (1 + h2) / 3}) < 1e-12;
      for (const int j : {0, 1, 2})
        {
          // The integral of x^j y^k is j! k! (1 - h1^(j+1)) (1 - h2^(k+1)) /
          // 4!.
          const double exact = (j == 1 ? 1 : 2) * (1 - std::pow(h1, j + 1)) *
                               (1 - std::pow(h2, 3 - j)) / 24;
          double sum = 0;
          for (const unsigned int q : three.quadrature_point_indices())
            sum += std::pow(three.quadrature_point(q)[0], j) *
                   std::pow(three.quadrature_point(q)[1], 2 - j) * three.JxW(q);
          holds &=
            std::abs(sum - exact) < 1e-12 * std::pow(cell->diameter(), 4);
        }
      expect(holds, holds ? "" : describe(Point<2>(h1, h2)));
    }
}



void
ming_shi_variants()
{
  std::vector<Quadrature<2>> rules = {QMingShiWeighted(1.5)};
  for (const auto &[scheme, n_variants] :
       {std::pair(1, 1), {2, 1}, {3, 4}, {4, 2}})
    for (int variant = 0; variant < n_variants; ++variant)
      rules.push_back(QMingShi(scheme, variant));

  for (const Quadrature<2> &rule : rules)
    {
      Tensor<1, 3> moments;
      for (unsigned int q = 0; q < rule.size(); ++q)
        moments +=
          rule.weight(q) * Point<3>(1, rule.point(q)[0], rule.point(q)[1]);
      expect_near((moments - Point<3>(1, 0.5, 0.5)).norm(),
                  0,
                  1e-15,
                  "the error on linear functions");
      expect(std::count(rules.begin(), rules.end(), rule) == 1,
             "the variants differ");
    }
  expect_refusal("variants", []() { const QMingShi rule(4, 2); });
  expect_refusal("between 0 and 2", []() { const QMingShiWeighted rule(2); });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(reference_cell),
                     NCFE_CASE(a_hundred_thousand_convex_cells),
                     NCFE_CASE(fallbacks),
                     NCFE_CASE(degree_two_and_centroid),
                     NCFE_CASE(ming_shi_variants)});
}
