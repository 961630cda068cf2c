#include <deal.II/fe/fe_rannacher_turek.h>

#include <ncfe/fe/element_names.h>
#include <ncfe/fe/element_traits.h>
#include <ncfe/fe/fe_park_sheen.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/stokes_pairs.h>
#include <ncfe/grid/mesh_check.h>

#include <boost/algorithm/string.hpp>

#include <iomanip>

#include "discretization.h"

namespace ncfe::apps
{
  namespace
  {
    constexpr unsigned int largest_argument = 20;

    /**
     * The n of `stem(n)`, if the text has that form with a sensible n.
     */
    std::optional<unsigned int>
    argument_of(const std::string &stem, const std::string &text)
    {
      for (unsigned int n = 1; n <= largest_argument; ++n)
        if (boost::iequals(text, stem + "(" + std::to_string(n) + ")"))
          return n;
      return {};
    }



    template <int dim>
    std::unique_ptr<FiniteElement<dim>>
    read_any_element(const Parameters &parameters, const std::string &path)
    {
      std::string name = boost::erase_all_copy(parameters.get(path), " ");
      boost::erase_all(name, "<" + std::to_string(dim) + ">");

      // deal.II checks the degrees of these two in debug mode only.
      const std::string stem = name.substr(0, name.find('('));
      if (boost::iequals(stem, "FE_Q"))
        {
          const auto degree = argument_of(stem, name);
          parameters.require(degree.has_value(),
                             path,
                             "write FE_Q(k), with k from 1 to " +
                               std::to_string(largest_argument) + ".");
          return make_element<dim>("FE_Q(" + std::to_string(*degree) + ")");
        }
      if (boost::iequals(stem, "FE_RannacherTurek"))
        {
          parameters.require(
            name == stem || name == stem + "(0)",
            path,
            "write FE_RannacherTurek or FE_RannacherTurek(0).");
          parameters.require(dim == 2,
                             path,
                             "deal.II has FE_RannacherTurek in 2D only. Use "
                             "FE_RotatedQ1Parametric.");
          return std::make_unique<FE_RannacherTurek<dim>>();
        }

      std::unique_ptr<FiniteElement<dim>> fe;
      parameters.attribute_to(path, [&]() { fe = make_element<dim>(name); });
      return fe;
    }



    template <int dim>
    bool
    suits(const FiniteElement<dim> &fe, const Equation equation)
    {
      if (equation == Equation::plate)
        return element_traits(fe).is_for_plates;
      return element_traits(fe).is_from_library ?
               !element_traits(fe).is_for_plates :
               boost::starts_with(fe.get_name(), "FE_Q<") ||
                 boost::starts_with(fe.get_name(), "FE_RannacherTurek<");
    }



    bool
    lacks_pressure(const FiniteElement<2> &fe, const Equation equation)
    {
      const bool needs_one =
        equation == Equation::elasticity ||
        (equation == Equation::flow && !(fe == FE_ParkSheen<2>()));
      return needs_one && !element_traits(fe).pressure_degree;
    }



    /**
     * A quadratic element bends rightly on any mesh. Entries that it cannot
     * serve lead to one that does.
     */
    template <int dim>
    std::string
    element_for_solids(const Parameters         &parameters,
                       std::vector<std::string> &notes)
    {
      const std::string path = "Discretization/Quadrature",
                        rule = boost::erase_all_copy(parameters.get(path), " ");
      const bool is_gauss    = boost::istarts_with(rule, "gauss");
      for (const auto &[entry, needs_lowest_order] :
           {std::pair(path, is_gauss && argument_of("gauss", rule) < 3u),
            {"Discretization/Pressure degree",
             parameters.get("Discretization/Pressure degree") == "0"},
            {"Discretization/Jump penalty",
             !parameters.has_default_value("Discretization/Jump penalty")}})
        if (needs_lowest_order)
          {
            notes.push_back("Because of " + parameters.describe(entry) +
                            ", the element is FE_RotatedQ1.");
            return "FE_RotatedQ1";
          }
      return dim == 3 ? "FE_Q(2)" :
             is_gauss ? "FE_HuZhangMoment(2)" :
                        "FE_PiecewiseP2";
    }



    template <int dim>
    std::unique_ptr<FiniteElement<dim>>
    read_element(const Parameters         &parameters,
                 const Equation            equation,
                 const MeshShape          &shape,
                 std::vector<std::string> &notes)
    {
      const std::string path = "Discretization/Element";
      if (boost::iequals(parameters.get(path), "auto"))
        {
          if (equation == Equation::plate)
            return make_element<dim>("FE_QuadMorley");

          if (equation == Equation::elasticity)
            return make_element<dim>(
              element_for_solids<dim>(parameters, notes));

          // The brick needs its own rule.
          if (!shape.has_warped_faces ||
              !parameters.has_default_value("Discretization/Quadrature"))
            return make_element<dim>("FE_RotatedQ1");
          notes.emplace_back(
            "The faces of the mesh are warped, so the element "
            "is FE_Brick14, which passes the patch test there.");
          return make_element<dim>("FE_Brick14");
        }

      auto fe = read_any_element<dim>(parameters, path);
      parameters.require(
        suits(*fe, equation),
        path,
        fe->get_name() +
          " does not suit this weak form. Choose one from --list-elements" +
          (element_traits(*fe).is_for_plates ? ", or run ncfe-plate." : "."));
      return fe;
    }



    template <int dim>
    unsigned int
    read_geometry_order(const Parameters         &parameters,
                        const FiniteElement<dim> &fe,
                        const MeshShape          &shape,
                        std::vector<std::string> &notes)
    {
      const std::string   path   = "Mesh/Geometry order";
      const ElementTraits traits = element_traits(fe);
      const unsigned int  highest =
        traits.is_piecewise ||
            boost::istarts_with(parameters.get("Discretization/Quadrature"),
                                "crisscross") ?
           2 :
           10;
      unsigned int order = std::min(traits.mapping_degree, highest);
      if (!parameters.has_default_value(path))
        {
          parameters.require(
            Patterns::Integer(1, highest).match(parameters.get(path)),
            path,
            "write auto, or for this element and rule an integer from 1 to " +
              std::to_string(highest) + ".");
          order = parameters.get_count(path);
        }
      if (!shape.is_curved || order == 1)
        return 1;

      parameters.require(traits.serves_curved_cells || traits.is_for_plates,
                         path,
                         fe.get_name() +
                           " needs straight cells. Write auto, or use "
                           "FE_RotatedQ1 or FE_HuZhang.");
      notes.push_back(traits.is_for_plates ?
                        "A plate loses no order on straight cells, so it keeps "
                        "them. New vertices go onto the curves." :
                        "Curved cells have the degree " +
                          std::to_string(order) + ".");
      return traits.is_for_plates ? 1 : order;
    }
  } // namespace



  std::string
  element_list(const Equation equation)
  {
    std::ostringstream text;
    const auto         print = [&](const std::string &name,
                           const std::string &description) {
      text << std::left << std::setw(32) << name << description << '\n';
    };

    // Scripts run each listed name in 2D, so the brick has no line of its own.
    for (const auto &[name, description] : list_elements())
      if (const auto fe = make_element<2>(name);
          suits(*fe, equation) && !lacks_pressure(*fe, equation))
        print(name,
              description + (name == "FE_RotatedQ1" ?
                               "; for warped hexahedra, FE_Brick14" :
                               ""));
    if (equation != Equation::plate)
      {
        print("FE_Q(k)", "deal.II's conforming element, for comparison");
        print("FE_RannacherTurek",
              "deal.II's mapped rotated Q1, for comparison");
      }
    return text.str();
  }



  template <int dim>
  void
  Discretization<dim>::declare_parameters(Parameters    &parameters,
                                          const Equation equation)
  {
    parameters.declare(
      "Discretization/Element",
      "auto",
      std::string("One of the names that --list-elements prints. 'auto' is ") +
        (equation == Equation::plate ?
           "FE_QuadMorley." :
         equation == Equation::elasticity ?
           "FE_PiecewiseP2, and in 3D FE_Q(2) with a discontinuous pressure." :
           "FE_RotatedQ1, or FE_Brick14 on hexahedra with warped faces."));
    parameters.declare(
      "Discretization/Quadrature",
      "auto",
      "'auto' for the element's own rule, gauss(n), crisscross(degree), "
      "meng-cui-luo, cho-sheen(2 "
      "or 3), cho-sheen(n, no-fallback), ming-shi(1 to 4), or ming-shi(n, "
      "variant or weight).");
    parameters.declare("Discretization/Error quadrature",
                       "auto",
                       "'auto' gives errors to four digits. gauss(n) measures "
                       "them as a paper did.");
    parameters.declare("Discretization/Load quadrature",
                       "",
                       "Another rule for the source term, where cho-sheen(1) "
                       "is allowed too. Empty: the same rule.");
  }



  template <int dim>
  Discretization<dim>::Discretization(const Parameters &parameters,
                                      const Equation    equation,
                                      const MeshShape  &shape)
    : shape(shape)
    , fe(read_element<dim>(parameters, equation, shape, notes))
    , geometry_order(read_geometry_order(parameters, *fe, shape, notes))
    , mapping(default_mapping(*fe, geometry_order))
    , rule(parameters, "Discretization/Quadrature", *fe, geometry_order)
  {
    const std::string for_errors = "Discretization/Error quadrature";
    n_error_points = argument_of("gauss", parameters.get(for_errors));
    parameters.require(n_error_points ||
                         parameters.has_default_value(for_errors),
                       for_errors,
                       "write auto or gauss(n).");

    rule.require_full_rank();
    if (!parameters.get("Discretization/Load quadrature").empty())
      load_rule.emplace(parameters,
                        "Discretization/Load quadrature",
                        *fe,
                        geometry_order);
  }



  template <int dim>
  std::vector<std::string>
  Discretization<dim>::warnings(
    const Distortion                           distortion,
    [[maybe_unused]] const Triangulation<dim> &tria) const
  {
    std::vector<std::string> found;
    if constexpr (dim == 3)
      if (distortion != Distortion::none && !has_korn_inequality(*fe))
        if (const bool spoils = face_warp(tria).spoils_order;
            spoils || shape.has_warped_faces)
          found.push_back(fe->get_name() +
                          (spoils ? " loses order" : " fails the patch test") +
                          " on this mesh, whose faces are not planar. Use "
                          "FE_Brick14, or for a solid Element = auto.");

    if (const auto warning = rule.warning(distortion))
      found.push_back(*warning);

    const bool is_mapped = element_traits(*fe).is_mapped;
    if (distortion > Distortion::vanishing &&
        (is_mapped || element_traits(*fe).needs_parallelograms))
      found.push_back(
        fe->get_name() +
        (is_mapped ? " is a mapped element" :
                     " passes the patch test on parallelograms only") +
        ", and loses order on this mesh, whose cells are not close to "
        "parallelograms. Use " +
        (element_traits(*fe).complete_degree > 1 ?
           "FE_HuZhang or FE_HuZhangMoment." :
           "FE_RotatedQ1 or FE_LinTobiskaZhou."));
    return found;
  }



  template struct Discretization<2>;
  template struct Discretization<3>;
} // namespace ncfe::apps
