#ifndef ncfe_fe_components_h
#define ncfe_fe_components_h

#include <ncfe/base/config.h>

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/hp/fe_collection.h>

#include <ncfe/fe/fe_nonconforming.h>

#include <optional>
#include <vector>

namespace ncfe::internal
{
  /**
   * Null unless the element is one of this library.
   */
  template <int dim>
  const FE_Nonconforming<dim> *
  as_nonconforming(const FiniteElement<dim> &fe)
  {
    return dynamic_cast<const FE_Nonconforming<dim> *>(&fe);
  }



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
   * Whether a leaf is of this library, or is FE_RannacherTurek, which deal.II's
   * functions do not serve either.
   */
  template <int dim>
  bool
  is_nonconforming(const FiniteElement<dim> &fe);

  /**
   * Null unless @p fe is an element of this library that has one.
   */
  template <int dim>
  const ElementKernel *
  kernel_of(const FiniteElement<dim> &fe)
  {
    const auto *own = as_nonconforming(fe);
    return own && own->get_definition().closed_form ?
             &*own->get_definition().closed_form :
             nullptr;
  }

  /**
   * Throws if the cell is curved, and the element needs straight ones.
   */
  template <int dim>
  void
  require_suitable_cell(const FiniteElement<dim> &fe,
                        const CellGeometry<dim>  &cell);

  /**
   * Whether a leaf has the DoFs of FE_Brick14.
   */
  template <int dim>
  bool
  is_brick(const FiniteElement<dim> &fe)
  {
    const auto *own = as_nonconforming(fe);
    return own && fe.n_dofs_per_vertex() == 1 && fe.n_dofs_per_face() == 5 &&
           own->get_definition().functionals[8].kind() ==
             DoFFunctional<dim>::Kind::reference_face_mean;
  }

  template <int dim>
  bool
  is_frame(const FiniteElement<dim> &fe)
  {
    const auto *own = as_nonconforming(fe);
    return own && own->get_definition().is_frame();
  }

  template <int dim>
  bool
  is_for_plates(const FiniteElement<dim> &fe)
  {
    const auto *own = as_nonconforming(fe);
    return own && own->get_definition().is_for_plates;
  }

  template <int dim>
  unsigned int
  local_dimension(const FiniteElement<dim> &fe)
  {
    return fe.n_dofs_per_cell() - is_frame(fe);
  }



  /**
   * With fewer quadrature points, a cell's stiffness matrix loses rank.
   */
  template <int dim>
  unsigned int
  fewest_points_for_gradients(const FiniteElement<dim> &fe)
  {
    return (local_dimension(fe) + dim - 2) / dim;
  }



  /**
   * Whether a leaf is smooth only between the diagonals.
   */
  template <int dim>
  bool
  has_pieces(const FiniteElement<dim> &fe)
  {
    for (const Leaf<dim> &leaf : leaves_of(fe))
      if (leaf.nonconforming &&
          leaf.nonconforming->get_definition().is_piecewise)
        return true;
    return false;
  }



  /**
   * The degree of the polynomials that a scalar element holds.
   */
  template <int dim>
  unsigned int
  complete_degree_of(const FiniteElement<dim> &fe)
  {
    if (const auto *own = as_nonconforming(fe))
      return own->get_definition().complete_degree;
    return is_nonconforming(fe) ? 1 : fe.degree;
  }



  template <int dim>
  bool
  has_frame(const hp::FECollection<dim> &collection)
  {
    for (unsigned int index = 0; index < collection.size(); ++index)
      for (const Leaf<dim> &leaf : leaves_of(collection[index]))
        if (is_frame(*leaf.element))
          return true;
    return false;
  }

  /**
   * The components that a nonconforming leaf serves somewhere in the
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

  /**
   * Those on face 0, in the order of the face's DoFs.
   */
  template <int dim>
  std::optional<std::vector<DoFFunctional<dim>>>
  functionals_on_face(const FiniteElement<dim> &fe);

  /**
   * How a leaf is tied across faces where the mesh does not share its DoFs.
   */
  enum class Coupling
  {
    /// As deal.II does it.
    stock,
    /// It has no DoFs on faces.
    none,
    /// The face's own DoFs determine a polynomial, and the coarse one is the
    /// projection of the fine ones. For the brick, the fine ones follow.
    mortar,
    /// All are point values, those at vertices included, and are tied as
    /// FE_Q's.
    nodal
  };

  /**
   * Throws for an element of this library that fits none of the kinds.
   */
  template <int dim>
  Coupling
  coupling_of(const FiniteElement<dim> &fe);

  /**
   * Whether two of this library's elements have other numbers of DoFs on an
   * edge, but can be neighbors. Their jump is then orthogonal to the
   * polynomials that the lower one asks for.
   */
  template <int dim>
  bool
  differ_in_order(const FiniteElement<dim> &a, const FiniteElement<dim> &b);

  /**
   * Throws unless DoFs are distributed, and the mask has the right size.
   */
  template <int dim>
  void
  require_dofs(const DoFHandler<dim> &dof_handler,
               const ComponentMask   &mask = ComponentMask())
  {
    AssertThrow(dof_handler.has_active_dofs(),
                ExcMessage(
                  "The DoFHandler has no DoFs. Call distribute_dofs() first."));
    AssertThrow(mask.represents_n_components(
                  dof_handler.get_fe_collection().n_components()),
                ExcMessage("The component mask needs one entry for each of the "
                           "element's components."));
  }

  template <int dim>
  void
  require_one_element(const DoFHandler<dim> &dof_handler)
  {
    require_dofs(dof_handler);
    AssertThrow(dof_handler.get_fe_collection().size() == 1,
                ExcMessage("This needs one element on all cells. For an hp "
                           "collection, loop over hp::FEValues."));
  }

  template <int dim>
  void
  require_components(const Function<dim> &function,
                     const unsigned int   n_components)
  {
    AssertThrow(function.n_components == n_components,
                ExcMessage("The function has " +
                           std::to_string(function.n_components) +
                           " components. Give it the element's " +
                           std::to_string(n_components) + "."));
  }
} // namespace ncfe::internal

#endif
