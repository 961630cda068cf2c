#ifndef ncfe_fe_integration_h
#define ncfe_fe_integration_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/hp/fe_collection.h>
#include <deal.II/hp/mapping_collection.h>

#include <ncfe/fe/cell_quadrature.h>

#include <optional>

namespace ncfe
{
  /**
   * The mapping to integrate any element with: MappingCrissCross if it is or
   * contains a piecewise element, and the linear one otherwise. A program that
   * asks works with every element:
   * @code
   * FEValues<2> values(ncfe::default_mapping(fe), fe,
   *                    ncfe::default_quadrature(fe), flags);
   * @endcode
   * The library's functions use it wherever they are given no mapping. It
   * throws for a system that no one mapping serves.
   */
  template <int dim>
  const Mapping<dim> &
  default_mapping(const FiniteElement<dim> &fe);

  /**
   * The same for cells that follow the mesh's manifolds: `MappingQ(degree)`, or
   * for a piecewise element MappingCrissCross around that. It lives as long as
   * the program.
   * @code
   * const auto &mapping =
   *   ncfe::default_mapping(fe, ncfe::element_traits(fe).mapping_degree);
   * @endcode
   */
  template <int dim>
  const Mapping<dim> &
  default_mapping(const FiniteElement<dim> &fe, const unsigned int degree);

  /**
   * The rule that goes with default_mapping(), for second-order problems with
   * smooth coefficients. For systems and for deal.II's elements, it is exact
   * for the mass matrix.
   */
  template <int dim>
  Quadrature<dim>
  default_quadrature(const FiniteElement<dim> &fe);

  /**
   * A rule for default_mapping() that is exact up to @p degree, as for error
   * norms: QCrissCross or QGauss.
   */
  template <int dim>
  Quadrature<dim>
  default_quadrature(const FiniteElement<dim> &fe, const unsigned int degree);

  /**
   * The rule for terms on faces. It is exact for the mass matrix there, unless
   * the element is consistent with a smaller rule alone.
   */
  template <int dim>
  Quadrature<dim - 1>
  default_face_quadrature(const FiniteElement<dim> &fe);

  /**
   * FE_Nonconforming::default_cell_quadrature(), and nothing for other
   * elements.
   */
  template <int dim>
  std::optional<CellQuadrature>
  default_cell_quadrature(const FiniteElement<dim> &fe);

  /**
   * Throws, on all ranks, unless the element can be built on every cell. This
   * is check_mesh() without an element, and also finds the cells that are too
   * distorted for a high degree, or too bent.
   */
  template <int dim>
  void
  check_mesh(const Mapping<dim>       &mapping,
             const Triangulation<dim> &tria,
             const FiniteElement<dim> &fe);

  namespace internal
  {
    template <int dim>
    hp::MappingCollection<dim>
    default_mappings(const hp::FECollection<dim> &collection)
    {
      hp::MappingCollection<dim> mappings;
      for (unsigned int index = 0; index < collection.size(); ++index)
        mappings.push_back(default_mapping(collection[index]));
      return mappings;
    }

    /**
     * Throws if the element's integrals would be wrong with this pair.
     */
    template <int dim>
    void
    check_integration(const FiniteElement<dim> &fe,
                      const Mapping<dim>       &mapping,
                      const Quadrature<dim>    &rule);

    /**
     * Throws if a stiffness matrix would fail the patch test with this rule,
     * although it has full rank.
     */
    template <int dim>
    void
    check_patch_test_rule(const FiniteElement<dim> &fe,
                          const Quadrature<dim>    &rule);
  } // namespace internal
} // namespace ncfe

#endif
