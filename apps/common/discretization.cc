#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_rannacher_turek.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/fe/element_names.h>
#include <ncfe/fe/fe_nonconforming.h>

#include <boost/algorithm/string.hpp>

#include "discretization.h"
#include "report.h"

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
    read_element(const Parameters &parameters)
    {
      const std::string path = "Discretization/Element";
      std::string       name = boost::erase_all_copy(parameters.get(path), " ");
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
          return std::make_unique<FE_RannacherTurek<dim>>();
        }

      std::unique_ptr<FiniteElement<dim>> fe;
      parameters.attribute_to(path, [&]() { fe = make_element<dim>(name); });
      parameters.require(
        dynamic_cast<FE_Nonconforming<dim> *>(fe.get()),
        path,
        fe->get_name() +
          " does not suit this weak form. Choose one from --list-elements.");
      return fe;
    }
  } // namespace



  template <int dim>
  void
  Discretization<dim>::declare_parameters(Parameters &parameters)
  {
    parameters.declare("Discretization/Element",
                       "FE_RotatedQ1",
                       "One of the names that --list-elements prints.");
    parameters.declare("Discretization/Quadrature",
                       "auto",
                       "'auto' for the element's own rule, or gauss(n) with n "
                       "points per direction.");
  }



  template <int dim>
  Discretization<dim>::Discretization(const Parameters &parameters,
                                      Report           &report)
    : fe(read_element<dim>(parameters))
    , cell_rule(default_quadrature(*fe))
    , face_rule(QGauss<dim - 1>(fe->degree + 1))
  {
    const std::string path = "Discretization/Quadrature";
    const std::string name = boost::erase_all_copy(parameters.get(path), " ");
    if (boost::iequals(name, "auto"))
      return;

    const auto n_points = argument_of("gauss", name);
    parameters.require(n_points.has_value(),
                       path,
                       "there is no rule '" + name +
                         "'. Write auto, or gauss(n) with n up to " +
                         std::to_string(largest_argument) + ".");
    const unsigned int fewest =
      fe->conforms(FiniteElementData<dim>::H1) ? fe->degree + 1 : 2;
    parameters.require(*n_points >= fewest,
                       path,
                       "with this rule the stiffness matrix of " +
                         fe->get_name() + " loses rank. Use at least gauss(" +
                         std::to_string(fewest) + ").");
    if (*n_points + 1 < fe->degree)
      report.warn(
        name + " is too coarse for " + fe->get_name() +
        ": errors grow, and the order is lost on distorted meshes. Use auto.");

    cell_rule = QGauss<dim>(*n_points);
    face_rule = QGauss<dim - 1>(std::max(*n_points, fe->degree + 1));
  }



  template <int dim>
  bool
  Discretization<dim>::is_mapped() const
  {
    if (const auto *own = dynamic_cast<const FE_Nonconforming<dim> *>(fe.get()))
      return own->get_definition().is_mapped;
    return !fe->conforms(FiniteElementData<dim>::H1);
  }

  template struct Discretization<2>;
} // namespace ncfe::apps
