// Every element passes the checker, and the checker catches faulty ones.

#include <deal.II/fe/fe_tools.h>

#include <ncfe/fe/element_checker.h>
#include <ncfe/fe/element_names.h>

#include <set>

#include "../custom_elements.h"
#include "../tests.h"

template <int dim>
void
expect_failures(const FiniteElement<dim>    &fe,
                const std::set<std::string> &failing,
                ElementCheckOptions          options = {})
{
#ifdef DEBUG
  // Assertions make each patch ten times slower.
  options.n_patches = std::min(options.n_patches, 2u);
#endif
  const auto checks =
    check_element(dynamic_cast<const FE_Nonconforming<dim> &>(fe), options);
  for (const ElementCheck &check : checks)
    expect(check.passed() != failing.count(check.property),
           fe.get_name() + ", " + check.property + ": " +
             describe(check.error));
}



void
library_elements()
{
  std::vector<std::string> names = {"FE_DSSY_0p5",
                                    "FE_DSSY_m1p5",
                                    "FE_ChoSheen_2p5",
                                    "FE_ChoSheenAsLabelled_0p3"};
  for (const ElementDescription &element : list_elements())
    names.push_back(element.name);

  for (const std::string &name : names)
    {
      ElementCheckOptions options;
      options.orthogonal_jumps = name != "FE_RotatedQ1MidpointParametric" &&
                                 name != "FE_Wilson" &&
                                 name != "FE_HuZhangPointParametric";
      expect_failures(*make_element<2>(name), {}, options);
    }
}



void
hu_zhang_of_every_degree()
{
#ifdef DEBUG
  constexpr unsigned int highest = 4;
#else
  constexpr unsigned int highest = 10;
#endif
  for (unsigned int m = 1; m <= highest; ++m)
    for (const std::string family : {"",
                                     "Parametric",
                                     "Moment",
                                     "MomentParametric",
                                     "PointParametric",
                                     "_XmY",
                                     "Moment_XYm"})
      {
        const bool has_points = family[0] == 'P' && family[1] == 'o',
                   has_option = family.find('_') != std::string::npos;
        if ((m % 2 == 0 && (has_points || has_option)) ||
            (m == 1 && has_option))
          continue;
        ElementCheckOptions options;
        options.n_patches        = m < 4 ? 6 : 2;
        options.orthogonal_jumps = !has_points;
        expect_failures(*make_element<2>("FE_HuZhang" + family + "(" +
                                         std::to_string(m) + ")"),
                        {},
                        options);
      }
}



void
custom_elements()
{
  ElementCheckOptions few, plate;
  few.n_patches      = 4;
  plate.fourth_order = true;
  expect_failures(tests::rotated_q1<2>(), {});
  expect_failures(tests::rotated_q1<3>(), {}, few);
  expect_failures(tests::five_dof(), {});

  expect_failures(tests::plate(), {}, plate);
}



void
faulty_elements()
{
  const auto with_span = [](const char                         *name,
                            const tests::CustomElement<2>::Span span) {
    return tests::CustomElement<2>(ElementDefinition<2>::with_face_means(name,
                                                                         2),
                                   span);
  };

  expect_failures(tests::rotated_q1_midpoint(), {"jumps", "patch test"});
  expect_failures(
    with_span("UndeclaredMapped",
              [](const auto &cell, const auto &point) {
                const auto [x, y] = cell.reference_coordinates(point);
                return std::vector<Jet<2>>{1., x, y, x * x - y * y};
              }),
    {"polynomials"});
  expect_failures(with_span("WrongHessian",
                            [](const auto &cell, const auto &point) {
                              auto span = tests::rotated_span<2>(cell, point);
                              span[3].hessian[0][0] *= 1.001;
                              return span;
                            }),
                  {"derivatives"});
  expect_refusal("do not determine a function", [&]() {
    check_element(
      with_span("Bilinear", [](const auto &cell, const auto &point) {
        const auto [x, y] = cell.midline_coordinates(point);
        return std::vector<Jet<2>>{1., x, y, x * y};
      }));
  });
}



void
names()
{
  register_elements();
  for (const ElementDescription &element : list_elements())
    {
      const auto is_a = [&](const char *stem) {
        return element.name.rfind(stem, 0) == 0;
      };
      const std::string full =
        element.name + (is_a("FE_HuZhang") ? "<2>(3)" :
                        is_a("FE_Piecewise") || is_a("FE_QuadMorley") ?
                                             "<2>(2)" :
                                             "<2>(1)");
      expect(make_element<2>(element.name)->get_name() == full, full);
      expect(FETools::get_fe_by_name<2>(full)->get_name() == full, full);
    }
  expect(FETools::get_fe_by_name<2>("FESystem[FE_DSSY(1)^d-FE_DGQ(0)]")
             ->get_name() == "FESystem<2>[FE_DSSY<2>(1)^2-FE_DGQ<2>(0)]",
         "a system");
  expect(!(*make_element<2>("FE_DSSY") == *make_element<2>("FE_DSSY_0p5")),
         "parameters count");
  expect_refusal("Did you mean FE_RotatedQ1?",
                 []() { make_element<2>("FE_RotatedQ"); });
  expect_refusal("Write FE_DSSY", []() { make_element<2>("FE_DSSY(2)"); });
  expect_refusal("between -2 and 2", []() { make_element<2>("FE_DSSY_2"); });
  expect(FETools::get_fe_by_name<2>("FESystem[FE_HuZhang_XYm(5)^2]")
             ->get_name() == "FESystem<2>[FE_HuZhang_XYm<2>(5)^2]",
         "a family");
  expect(make_element<2>("fe_huzhangmoment<2>(12)")->n_dofs_per_line() == 12,
         "a degree");
  for (const auto &[name, phrase] :
       {std::pair("FE_HuZhang(0)", "from 1 to 30"),
        std::pair("FE_HuZhang(31)", "from 1 to 30"),
        std::pair("FE_HuZhang(2.5)", "no degree"),
        std::pair("FE_HuZhang()", "no degree"),
        std::pair("FE_HuZhang(99999999999)", "no degree"),
        std::pair("FE_HuZhangPointParametric(2)", "odd degrees"),
        std::pair("FE_HuZhang_XmY(1)", "from 3 on"),
        std::pair("FE_HuZhang_XmY(4)", "from 3 on")})
    expect_refusal(phrase, [text = name]() { make_element<2>(text); });
  expect_refusal("positive", []() { make_element<2>("FE_ChoSheen_0"); });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(names),
                     NCFE_CASE(library_elements),
                     NCFE_CASE(hu_zhang_of_every_degree),
                     NCFE_CASE(custom_elements),
                     NCFE_CASE(faulty_elements)});
}
