#ifndef ncfe_fe_element_definition_h
#define ncfe_fe_element_definition_h

#include <ncfe/base/config.h>

#include <ncfe/fe/dof_functional.h>
#include <ncfe/kernels/closed_form.h>

#include <optional>
#include <string>
#include <vector>

namespace ncfe
{
  /**
   * What an element states about itself, besides its local space. See
   * FE_Nonconforming.
   */
  template <int dim>
  struct ElementDefinition
  {
    /**
     * An element with one mean per face, whose local space has the polynomial
     * degree @p degree.
     */
    static ElementDefinition
    with_face_means(const std::string &name, const unsigned int degree)
    {
      ElementDefinition definition;
      definition.name                     = name;
      definition.degree                   = degree;
      definition.dofs_per_object[dim - 1] = 1;
      definition.pressure_degree          = 0;
      for (unsigned int face_no = 0; face_no < 2 * dim; ++face_no)
        definition.functionals.push_back(
          DoFFunctional<dim>::face_mean(face_no));
      return definition;
    }

    /**
     * The same with one value per vertex.
     */
    static ElementDefinition
    with_vertex_values(const std::string &name, const unsigned int degree)
    {
      ElementDefinition definition;
      definition.name               = name;
      definition.degree             = degree;
      definition.dofs_per_object[0] = 1;
      for (const unsigned int v : GeometryInfo<dim>::vertex_indices())
        definition.functionals.push_back(DoFFunctional<dim>::point_value(
          GeometryInfo<dim>::unit_cell_vertex(v)));
      return definition;
    }

    /**
     * Letters, digits and underscores, such as `FE_RotatedQ1`. Elements that
     * differ in any option must differ in name.
     */
    std::string name;

    /**
     * The number of DoFs on a vertex, a line, and so on up to the cell.
     */
    std::array<unsigned int, dim + 1> dofs_per_object = {};

    /**
     * One functional per DoF, in deal.II's order: vertices, lines, faces,
     * cell.
     */
    std::vector<DoFFunctional<dim>> functionals;

    /**
     * The highest polynomial degree in the local space. With it,
     * `QGauss<dim>(fe.degree + 1)` integrates the mass matrix exactly.
     */
    unsigned int degree = 2;

    /**
     * The local space holds all polynomials of this degree. It is the $k$ in
     * the element's full name, `Name<dim>(k)`.
     */
    unsigned int complete_degree = 1;

    /**
     * Whether the space is defined on the reference cell. It then holds the
     * polynomials on parallelograms only.
     */
    bool is_mapped = false;

    /**
     * Whether the patch test holds on parallelograms only, although the element
     * is not mapped.
     */
    bool needs_parallelograms = false;

    /**
     * Whether the functions are smooth only within the four triangles between
     * the diagonals. Integrals then need MappingCrissCross and QCrissCross.
     */
    bool is_piecewise = false;

    /**
     * For a *frame*, the coefficients with which its shape functions add up to
     * zero. The functions of FE_Nonconforming::evaluate_span() are then the
     * shape functions as they stand, and the functionals only say how to
     * interpolate.
     */
    std::vector<double> null_vector;

    bool
    is_frame() const
    {
      return !null_vector.empty();
    }

    /**
     * For the library's own elements: replaces the local solve.
     */
    std::optional<internal::ElementKernel> closed_form;

    /**
     * Whether the element is meant for problems of fourth order, and not for
     * those of second order.
     */
    bool is_for_plates = false;

    /**
     * The highest degree of a discontinuous pressure with which the element is
     * inf-sup stable, if there is one.
     */
    std::optional<unsigned int> pressure_degree;

    /**
     * Whether FE_Nonconforming::evaluate_span() is meant for curved cells too.
     * Otherwise those are refused.
     */
    bool serves_curved_cells = false;

    /**
     * The #closed_form for those.
     */
    std::optional<internal::ElementKernel> curved_form;
  };
} // namespace ncfe

#endif
