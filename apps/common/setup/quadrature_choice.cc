#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/element_traits.h>
#include <ncfe/fe/fe_piecewise_p2.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/quadrature_criss_cross.h>
#include <ncfe/fe/quadrature_ming_shi.h>

#include <boost/algorithm/string.hpp>

#include "quadrature_choice.h"

namespace ncfe::apps
{
  template <int dim>
  QuadratureChoice<dim>::QuadratureChoice(const Parameters         &parameters,
                                          const std::string        &path,
                                          const FiniteElement<dim> &fe,
                                          const unsigned int geometry_order)
    : parameters(parameters)
    , path(path)
    , fe(fe)
    , geometry_order(geometry_order)
    , rule(default_quadrature(fe))
  {
    const std::string text =
      boost::to_lower_copy(boost::erase_all_copy(parameters.get(path), " "));
    if (text != "auto")
      parameters.attribute_to(path, [&]() { read(text); });
    else if (const auto own = default_cell_quadrature(fe))
      rule = *own;
  }



  template <int dim>
  void
  QuadratureChoice<dim>::read(const std::string &text)
  {
    const auto require = [&](const bool is_valid) {
      AssertThrow(
        is_valid,
        ExcMessage(
          "there is no rule '" + text +
          "'. Write auto, gauss(n) or crisscross(n) with n up to 40, "
          "meng-cui-luo, cho-sheen(1..3) or cho-sheen(n, no-fallback), or "
          "ming-shi(1..4) or ming-shi(n, variant or weight)."));
    };

    std::vector<std::string> words;
    boost::split(words,
                 boost::trim_right_copy_if(text, boost::is_any_of(")")),
                 boost::is_any_of("(,"));
    family = words[0];
    if (text != "meng-cui-luo")
      {
        require(words.size() >= 2 && words.size() <= 3 && text.back() == ')' &&
                Patterns::Integer(1, 40).match(words[1]));
        number = std::stoul(words[1]);
      }
    const std::string option = words.size() > 2 ? words[2] : "";

    if (family == "gauss" && option.empty())
      rule = QGauss<dim>(number);
    else if constexpr (dim == 3)
      {
        AssertThrow(false,
                    ExcMessage(
                      "only Gauss rules exist in 3D. Write auto or gauss(n)."));
      }
    else if (text == "meng-cui-luo")
      rule = QMengCuiLuo();
    else if (family == "crisscross" && option.empty())
      rule = QCrissCross<dim>(number);
    else if (family == "cho-sheen" &&
             (option.empty() || option == "no-fallback"))
      rule = QChoSheen(number,
                       option.empty() ? QChoSheen::Fallback::per_cell :
                                        QChoSheen::Fallback::none);
    else if (family == "ming-shi" && number == 1 &&
             Patterns::Double().match(option))
      rule = QMingShiWeighted(Utilities::string_to_double(option));
    else
      {
        require(family == "ming-shi" &&
                (option.empty() || Patterns::Integer(0).match(option)));
        rule = QMingShi(number, option.empty() ? 0 : std::stoul(option));
      }

    if constexpr (dim == 2)
      if (const auto *per_cell = std::get_if<CellQuadrature>(&rule))
        per_cell->check_element(fe);

    AssertThrow(!element_traits(fe).is_piecewise ||
                  (family == "crisscross" && number > 1),
                ExcMessage(fe.get_name() +
                           " is a polynomial only between the diagonals of a "
                           "cell, and does not converge with " +
                           text +
                           ". Write auto, or crisscross(n) with n from 2 on."));
  }



  template <int dim>
  void
  QuadratureChoice<dim>::require_full_rank() const
  {
    // A conforming element has further spurious modes, such as hourglasses.
    const unsigned int fewest = fe.conforms(FiniteElementData<dim>::H1) ?
                                  Utilities::pow(fe.degree + 1, dim) :
                                  element_traits(fe).fewest_points;
    parameters.require(
      size() >= fewest,
      path,
      "with " + std::to_string(size()) + " point(s) the stiffness matrix of " +
        fe.get_name() +
        " loses rank, and is singular. Use a rule with at least " +
        std::to_string(fewest) +
        "; this one can serve as Discretization/Load quadrature.");

    // With less, the patch test of degree m fails.
    const unsigned int m = element_traits(fe).complete_degree;
    const unsigned int n_gauss_points =
      element_traits(fe).is_for_plates ? 2 : m + 1;
    parameters.require(
      m < 2 || !element_traits(fe).is_nonconforming ||
        element_traits(fe).is_piecewise || family == "auto" ||
        (family == "gauss" && number >= n_gauss_points) ||
        (family == "crisscross" && number >= 4 * m),
      path,
      fe.get_name() +
        " loses order with this rule. Write auto, or gauss(n) with n from " +
        std::to_string(n_gauss_points) + " on.");
  }



  template <int dim>
  std::optional<std::string>
  QuadratureChoice<dim>::warning(const Distortion distortion) const
  {
    const std::string pair = parameters.get(path) + " with " + fe.get_name();
    const bool        is_quartic =
      fe.degree == 4 && element_traits(fe).complete_degree == 1;
    if (is_quartic &&
        ((family == "gauss" && number < 3) || family == "meng-cui-luo" ||
         family == "ming-shi" || (family == "crisscross" && number < 4)))
      return pair + " loses order on distorted meshes, and accuracy on all: "
                    "the rule does not integrate the cubic gradients. Use auto "
                    "or cho-sheen(3).";
    if (is_quartic && family == "cho-sheen" && number == 2 &&
        distortion == Distortion::vanishing)
      return pair +
             " loses order on this mesh: near parallelograms, two points see "
             "almost none of the quartic function's energy. Use cho-sheen(3).";
    if (family == "ming-shi" && fe.degree > 1 &&
        (distortion == Distortion::persistent ||
         (distortion == Distortion::trapezoids &&
          (number > 2 || boost::contains(pair, ",")))))
      return pair + " loses order on this mesh: the rule needs cells that tend "
                    "to parallelograms (the bisection condition). Use "
                    "meng-cui-luo or auto.";
    return {};
  }



  template <int dim>
  void
  QuadratureChoice<dim>::apply_to(Assembler<dim> &assembler) const
  {
    assembler.set_mapping(mapping());
    assembler.set_face_quadrature(face_rule());
    std::visit([&](const auto &chosen) { assembler.set_quadrature(chosen); },
               rule);
  }



  template <int dim>
  void
  QuadratureChoice<dim>::apply_fixed_rule(Assembler<dim> &assembler) const
  {
    apply_to(assembler);
    assembler.set_quadrature(fixed_rule());
  }



  template <int dim>
  const Mapping<dim> &
  QuadratureChoice<dim>::mapping() const
  {
    if constexpr (dim == 2)
      if (family == "crisscross")
        return default_mapping(FE_PiecewiseP2<dim>(), geometry_order);
    return default_mapping(fe, geometry_order);
  }



  template <int dim>
  Quadrature<dim>
  QuadratureChoice<dim>::fixed_rule() const
  {
    if (family == "auto")
      return default_quadrature(fe);

    parameters.require(std::holds_alternative<Quadrature<dim>>(rule),
                       path,
                       "rules that depend on the cell serve ncfe-elliptic "
                       "only. Write auto or gauss(n).");
    return std::get<Quadrature<dim>>(rule);
  }



  template <int dim>
  unsigned int
  QuadratureChoice<dim>::size() const
  {
    return std::visit(
      [](const auto &chosen) -> unsigned int { return chosen.size(); }, rule);
  }



  template <int dim>
  Quadrature<dim - 1>
  QuadratureChoice<dim>::face_rule() const
  {
    // An element that asks for fewer points than its traces need is consistent
    // with those alone.
    if (auto own = default_face_quadrature(fe); own.size() <= fe.degree)
      return own;
    return QGauss<dim - 1>(std::max({3u,
                                     fe.degree + 1,
                                     family == "gauss"      ? number :
                                     family == "crisscross" ? number / 2 + 1 :
                                                              0}));
  }

  template class QuadratureChoice<2>;
  template class QuadratureChoice<3>;
} // namespace ncfe::apps
