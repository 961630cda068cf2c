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
                const ElementCheckOptions   &options = {})
{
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
      options.orthogonal_jumps =
        name != "FE_RotatedQ1MidpointParametric" && name != "FE_Wilson";
      expect_failures(*make_element<2>(name), {}, options);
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
      const std::string full = element.name + "<2>(1)";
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
  expect_refusal("positive", []() { make_element<2>("FE_ChoSheen_0"); });
}



int
main(int argc, char **argv)
{
  return tests::run(argc,
                    argv,
                    {NCFE_CASE(names),
                     NCFE_CASE(library_elements),
                     NCFE_CASE(custom_elements),
                     NCFE_CASE(faulty_elements)});
}
