// Errors and orders against Cho and Sheen's example 6.1, and against values
// from independent prototypes.

#include <deal.II/fe/fe_p1nc.h>
#include <deal.II/fe/fe_rannacher_turek.h>

#include <ncfe/fe/element_names.h>
#include <ncfe/fe/quadrature_ming_shi.h>
#include <ncfe/grid/distorted_grid.h>

#include "../custom_elements.h"
#include "../model_problem.h"
#include "../tests.h"

using tests::J;
using tests::ModelProblem;

ModelProblem::Data
cho_sheen_example(const J &x, const J &y)
{
  const double pi    = numbers::PI;
  const J      kappa = 1. + (1. + x) * (1. + y) +
                  0.2 * tests::sin(10 * pi * x) * tests::sin(5 * pi * y);
  return {tests::sin(3 * pi * x) * y * (1. + -y) +
            0.2 * tests::sin(5 * pi * x) * tests::sin(5 * pi * y),
          kappa,
          0.,
          kappa,
          0.};
}



/**
 * A number stands for that Gauss rule.
 */
struct Run
{
  template <typename Rule>
  Run(ModelProblem::Data (*const data)(const J &, const J &),
      const FiniteElement<2> &fe,
      const DistortedGrid    &grid,
      const Rule             &rule,
      const unsigned int      n_error_points = 3)
  {
    Triangulation<2> tria;
    grid.create(tria);
    DoFHandler<2> dof_handler(tria);
    dof_handler.distribute_dofs(fe);
    AffineConstraints<double> constraints;
    const ModelProblem        problem(data);
    if constexpr (std::is_integral_v<Rule>)
      solution = problem.solve(dof_handler,
                               default_quadrature(fe, 2 * rule - 1),
                               constraints);
    else
      solution = problem.solve(dof_handler, rule, constraints);
    errors = problem.errors(dof_handler,
                            solution,
                            default_quadrature(fe, 2 * n_error_points - 1));
  }

  void
  expect_errors(const double       H1,
                const double       L2,
                const double       tolerance,
                const std::string &what) const
  {
    expect_near(errors.H1, H1, tolerance * H1, what + ", H1");
    expect_near(errors.L2, L2, tolerance * L2, what + ", L2");
  }

  Vector<double>       solution;
  ModelProblem::Errors errors;
};

const std::vector<MeshFamily> families = {MeshFamily::uniform,
                                          MeshFamily::smooth,
                                          MeshFamily::random,
                                          MeshFamily::trapezoid};



void
trapezoid_reference_values()
{
  for (const auto &[name, H1, L2] :
       {std::tuple("FE_MengCuiLuo", 0.4719269, 3.009349e-3),
        std::tuple("FE_RotatedQ1", 0.4719269, 3.009349e-3),
        std::tuple("FE_DSSY", 0.4724068, 3.047692e-3),
        std::tuple("FE_ChoSheenAsLabelled", 0.4753260, 3.063698e-3),
        std::tuple("FE_RotatedQ1Parametric", 0.5652088, 4.204455e-3)})
    Run(cho_sheen_example,
        *make_element<2>(name),
        {MeshFamily::trapezoid, 5},
        3)
      .expect_errors(H1, L2, 1e-5, name);
}



// The tolerances are the scatter between random meshes.
void
published_errors()
{
  const auto fe = make_element<2>("FE_ChoSheenAsLabelled");
  Run(cho_sheen_example, *fe, {MeshFamily::random, 6}, 3)
    .expect_errors(0.237, 7.18e-4, 0.02, "3x3, 64");
  Run(cho_sheen_example, *fe, {MeshFamily::random, 7}, 3)
    .expect_errors(0.118, 1.80e-4, 0.015, "3x3, 128");
  Run(cho_sheen_example, *fe, {MeshFamily::random, 6}, 2)
    .expect_errors(0.731, 2.04e-3, 0.07, "2x2, 64");
  Run(cho_sheen_example, *fe, {MeshFamily::random, 7}, 2)
    .expect_errors(0.476, 8.25e-4, 0.06, "2x2, 128");
}



void
patch_tests()
{
  for (const ElementDescription &element : list_elements())
    for (const MeshFamily family : families)
      {
        if (element.name == "FE_QuadMorley")
          continue;
        const Run  run(tests::linear_solution,
                      *make_element<2>(element.name),
                      {family, 3},
                      4);
        const bool must_pass =
          family == MeshFamily::uniform ||
          element.name.find("HuZhang") != std::string::npos ||
          (element.name.find("Parametric") == std::string::npos &&
           element.name != "FE_Wilson");
        expect(must_pass ? run.errors.H1 < 1e-12 : run.errors.H1 > 1e-3,
               element.name + ": " + describe(run.errors.H1));
      }
}



void
same_as_rannacher_turek()
{
  for (const MeshFamily family : families)
    {
      Run       ours(tests::anisotropic,
               *make_element<2>("FE_RotatedQ1Parametric"),
               {family, 4},
               3);
      const Run stock(tests::anisotropic,
                      FE_RannacherTurek<2>(),
                      {family, 4},
                      3);
      ours.expect_errors(stock.errors.H1, stock.errors.L2, 1e-10, "the error");
      ours.solution -= stock.solution;
      expect_near(ours.solution.linfty_norm(), 0, 1e-12, "the difference");
    }
}



void
cho_sheen_rules()
{
  const auto run = [](const char          *name,
                      const DistortedGrid &grid,
                      const unsigned int   n_points) {
    return Run(cho_sheen_example,
               *make_element<2>(name),
               grid,
               QChoSheen(n_points, QChoSheen::Fallback::none));
  };
  const char *const labelled = "FE_ChoSheenAsLabelled";
  run("FE_DSSY", {MeshFamily::trapezoid, 5}, 3)
    .expect_errors(0.4772412, 3.146996e-3, 1e-5, "Jeon et al.");
  run(labelled, {MeshFamily::trapezoid, 5}, 3)
    .expect_errors(0.5199018, 3.631105e-3, 1e-5, "three points");
  run(labelled, {MeshFamily::trapezoid, 5}, 2)
    .expect_errors(1.417387, 6.984122e-3, 1e-5, "two points");

  // The paper's table, within the scatter between random meshes.
  // Its entries are means over several, and this one scatters most.
  Tensor<1, 2> mean;
  for (unsigned int seed = 1; seed <= 8; ++seed)
    {
      DistortedGrid grid{MeshFamily::random, 6};
      grid.seed         = seed;
      const auto errors = run(labelled, grid, 3).errors;
      mean += Point<2>(errors.H1, errors.L2) / 8;
    }
  expect_near(mean[0], 0.279, 0.03 * 0.279, "three points, 64");
  expect_near(mean[1], 8.35e-4, 0.12 * 8.35e-4, "three points, 64");
  run(labelled, {MeshFamily::random, 7}, 3)
    .expect_errors(0.139, 2.00e-4, 0.04, "three points, 128");
  run(labelled, {MeshFamily::random, 6}, 2)
    .expect_errors(1.06, 2.63e-3, 0.1, "two points, 64");
  run(labelled, {MeshFamily::random, 7}, 2)
    .expect_errors(0.533, 6.55e-4, 0.06, "two points, 128");
}



void
ming_shi_rules_under_the_bisection_condition()
{
  std::vector<Quadrature<2>> rules = {QMingShiWeighted(1.5),
                                      QMingShi(1),
                                      QMingShi(2),
                                      QMingShi(4, 0),
                                      QMingShi(4, 1)};
  for (const unsigned int variant : {0, 1, 2, 3})
    rules.push_back(QMingShi(3, variant));
  for (const char *name : {"FE_RotatedQ1",
                           "FE_RotatedQ1Parametric",
                           "FE_RotatedQ1MidpointParametric"})
    for (const Quadrature<2> &rule : rules)
      {
        const auto coarse = Run(tests::anisotropic,
                                *make_element<2>(name),
                                {MeshFamily::smooth, 5},
                                rule)
                              .errors;
        const auto fine = Run(tests::anisotropic,
                              *make_element<2>(name),
                              {MeshFamily::smooth, 6},
                              rule)
                            .errors;
        expect_near(std::log2(coarse.H1 / fine.H1), 1, 0.05, name);
        expect_near(std::log2(coarse.L2 / fine.L2), 2, 0.1, name);
      }
}



void
wilson_and_its_kin()
{
  const auto sines = [](const J &x, const J &y) {
    return ModelProblem::Data{tests::sin(numbers::PI * x) *
                                tests::sin(numbers::PI * y),
                              1.,
                              0.,
                              1.,
                              0.};
  };
  for (const auto &[name, H1, L2] :
       {std::tuple("FE_Wilson", 6.2952e-2, 1.2302e-3),
        std::tuple("FE_LinTobiskaZhou", 6.2977e-2, 5.6764e-4),
        std::tuple("FE_ParkSheen", 8.9020e-2, 4.7517e-4)})
    Run(sines, *make_element<2>(name), {MeshFamily::uniform, 5}, 3, 5)
      .expect_errors(H1, L2, 1e-3, name);

  for (const MeshFamily family : families)
    {
      Run ours(tests::anisotropic,
               *make_element<2>("FE_ParkSheen"),
               {family, 4},
               3);
      ours.solution -=
        Run(tests::anisotropic, FE_P1NC(), {family, 4}, 3).solution;
      expect_near(ours.solution.linfty_norm(),
                  0,
                  1e-11,
                  "the difference from FE_P1NC");
    }
}



using Orders = std::array<ModelProblem::Errors, 4>;

/**
 * From 64 to 128 cells per direction, on each of the four families.
 */
template <typename Rule>
void
expect_orders(const FiniteElement<2> &fe,
              const Rule             &rule,
              const Orders           &expected)
{
  for (unsigned int k = 0; k < families.size(); ++k)
    {
      const auto coarse =
        Run(tests::anisotropic, fe, {families[k], 6}, rule).errors;
      const auto fine =
        Run(tests::anisotropic, fe, {families[k], 7}, rule).errors;
      const auto what =
        fe.get_name() + " on family " + std::to_string(k) + ", the order";

      // Where the order is lost, it depends on the random mesh.
      const bool is_optimal = expected[k].H1 == 1;
      expect_near(std::log2(coarse.H1 / fine.H1),
                  expected[k].H1,
                  is_optimal ? 0.05 : 0.1,
                  what);
      expect_near(std::log2(coarse.L2 / fine.L2),
                  expected[k].L2,
                  is_optimal ? 0.1 : 0.15,
                  what);
    }
}



void
nonparametric_elements_converge_on_all_meshes()
{
  const Orders optimal = {{{1, 2}, {1, 2}, {1, 2}, {1, 2}}};
  for (const char *name : {"FE_RotatedQ1",
                           "FE_MengCuiLuo",
                           "FE_DSSY",
                           "FE_ChoSheen",
                           "FE_ChoSheenAsLabelled",
                           "FE_ParkSheen",
                           "FE_LinTobiskaZhou"})
    expect_orders(*make_element<2>(name), 4, optimal);
  expect_orders(*make_element<2>("FE_RotatedQ1"), 2, optimal);
  expect_orders(*make_element<2>("FE_MengCuiLuo"), QMengCuiLuo(), optimal);
  expect_orders(*make_element<2>("FE_MengCuiLuo"), QChoSheen(2), optimal);
}



void
known_losses_of_order()
{
  for (const char *name : {"FE_RotatedQ1Parametric",
                           "FE_RotatedQ1MidpointParametric",
                           "FE_DSSYParametric",
                           "FE_Wilson"})
    expect_orders(*make_element<2>(name),
                  4,
                  {{{1, 2}, {1, 2}, {0, 0}, {0, 0}}});
  expect_orders(tests::rotated_q1_midpoint(),
                4,
                {{{1, 2}, {1, 2}, {0.07, 0.08}, {1, 2}}});
  expect_orders(*make_element<2>("FE_ChoSheenAsLabelled"),
                2,
                {{{0.98, 1.97}, {0.88, 1.87}, {0.17, 0.30}, {0.17, 0.83}}});
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(trapezoid_reference_values),
                     NCFE_CASE(published_errors),
                     NCFE_CASE(cho_sheen_rules),
                     NCFE_CASE(ming_shi_rules_under_the_bisection_condition),
                     NCFE_CASE(wilson_and_its_kin),
                     NCFE_CASE(patch_tests),
                     NCFE_CASE(same_as_rannacher_turek),
                     NCFE_CASE(nonparametric_elements_converge_on_all_meshes),
                     NCFE_CASE(known_losses_of_order)});
}
