#include <ncfe/fe/cell_quadrature.h>
#include <ncfe/fe/components.h>

namespace ncfe
{
  QChoSheen::QChoSheen(const unsigned int n_points, const Fallback fallback)
    : CellQuadrature({internal::CellRule::Kind::cho_sheen,
                      n_points,
                      fallback == Fallback::per_cell})
  {
    AssertThrow(n_points >= 1 && n_points <= 3,
                ExcMessage(
                  "The rules of Cho and Sheen have 1, 2 or 3 points."));
  }



  void
  CellQuadrature::check_element(const FiniteElement<2> &fe) const
  {
    const internal::ElementKernel *kernel      = internal::kernel_of(fe);
    const auto                     takes_rules = [](const auto &chosen) {
      return internal::has_cell_rules<std::decay_t<decltype(chosen)>>;
    };
    AssertThrow(kernel && std::visit(takes_rules, *kernel),
                ExcMessage(
                  "Rules that depend on the cell need one of the library's "
                  "nonparametric elements of lowest order, not " +
                  fe.get_name() + ". Use its default rule."));
    std::visit(
      [&](const auto &chosen) {
        AssertThrow(
          rule.kind != internal::CellRule::Kind::cho_sheen ||
            rule.n_points == 1 ||
            internal::has_cho_sheen_rule<std::decay_t<decltype(chosen)>>,
          ExcMessage("The rules of Cho and Sheen exist for the elements with "
                     "four face means, not for " +
                     fe.get_name() + ". Use the rule of Meng, Cui and Luo."));
      },
      *kernel);
  }
} // namespace ncfe
