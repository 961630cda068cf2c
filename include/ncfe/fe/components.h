#ifndef ncfe_fe_components_h
#define ncfe_fe_components_h

#include <ncfe/base/config.h>

#include <deal.II/fe/fe.h>
#include <deal.II/hp/fe_collection.h>

#include <ncfe/fe/fe_nonconforming.h>

#include <optional>
#include <vector>

namespace ncfe::internal
{
  /**
   * One copy of an element that is no FESystem, inside a possibly nested one.
   */
  template <int dim>
  struct Leaf
  {
    const FiniteElement<dim> *element;

    /// The same element if it is one of this library, otherwise null.
    const FE_Nonconforming<dim> *nonconforming;

    unsigned int first_component;

    /// The system's index of each of the element's shape functions.
    std::vector<unsigned int> cell_dofs;

    /// The system's index, on a face, of each of the element's face DoFs.
    std::vector<unsigned int> face_dofs;
  };

  template <int dim>
  std::vector<Leaf<dim>>
  leaves_of(const FiniteElement<dim> &fe);

  /**
   * The components that an element of this library serves somewhere in the
   * collection.
   */
  template <int dim>
  ComponentMask
  nonconforming_components(const hp::FECollection<dim> &collection);

  /**
   * What the DoFs of a scalar element measure, if that is known: for the
   * library's elements, FE_RannacherTurek, and those with support points.
   */
  template <int dim>
  std::optional<std::vector<DoFFunctional<dim>>>
  functionals_of(const FiniteElement<dim> &fe);
} // namespace ncfe::internal

#endif
