#ifndef ncfe_fe_element_names_h
#define ncfe_fe_element_names_h

#include <ncfe/base/config.h>

#include <deal.II/fe/fe.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace ncfe
{
  /**
   * Teaches FETools::get_fe_by_name() the library's elements, so that it
   * accepts what their get_name() returns, such as `FE_RotatedQ1<2>(1)`, also
   * inside `FESystem[...]`. Calling it again does no harm.
   *
   * deal.II's grammar has no room for a real parameter. So an element with one
   * carries it in its name, and registers that name when it is constructed.
   * make_element() reads such names at any time.
   */
  void
  register_elements();

  /**
   * Teaches FETools::get_fe_by_name() one element of your own, whose name has
   * the form `Name<dim>(k)`. Calling it again does no harm.
   */
  template <int dim>
  void
  register_element(const FiniteElement<dim> &fe);

  /**
   * The element of that name: one of this library, with or without `<dim>` and
   * `(k)` and in any case of letters, or any that FETools::get_fe_by_name()
   * knows. Otherwise throws, and suggests the nearest name. Without `(k)`, the
   * elements of Hu and Zhang have degree three.
   */
  template <int dim>
  std::unique_ptr<FiniteElement<dim>>
  make_element(const std::string &name);

  struct ElementDescription
  {
    std::string name;
    std::string description;
  };

  /**
   * The library's elements of a dimension, each with a one-line description.
   */
  std::vector<ElementDescription>
  list_elements(const unsigned int dim);

  /**
   * Those on quadrilaterals.
   */
  std::vector<ElementDescription>
  list_elements();

  namespace internal
  {
    /**
     * Takes the degree.
     */
    template <int dim>
    using ElementFamily =
      std::function<std::unique_ptr<FiniteElement<dim>>(unsigned int)>;

    void
    register_family(const std::string &name, const ElementFamily<2> &family);


    /**
     * `_m0p5` for -0.5, and nothing for the default. No digit is lost.
     */
    std::string
    parameter_suffix(const double parameter, const double default_value);
  } // namespace internal
} // namespace ncfe

#endif
