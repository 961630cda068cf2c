#ifndef ncfe_fe_fe_nonconforming_h
#define ncfe_fe_fe_nonconforming_h

#include <ncfe/base/config.h>

#include <deal.II/fe/fe.h>

#include <ncfe/fe/cell_quadrature.h>
#include <ncfe/fe/element_definition.h>
#include <ncfe/fe/sampled_functionals.h>
#include <ncfe/grid/cell_geometry.h>

namespace ncfe
{
  namespace internal
  {
    template <typename Number>
    using IfDegree = std::enable_if_t<std::is_same_v<Number, unsigned int>>;
  }

  /**
   * The base of all elements of this library: a scalar element whose shape
   * functions are built on each real cell.
   *
   * A derived class states the triple $(K, P_K, \Sigma_K)$. It passes an
   * ElementDefinition with the functionals $\Sigma_K = \{N_i\}$, and overrides
   * evaluate_span() with functions $p_k$ that span $P_K$. This class inverts
   * the matrix $N_i(p_k)$ on each cell, and gives FEValues, FEFaceValues and
   * FESubfaceValues the values, gradients and Hessians of the dual basis.
   *
   * The vertices of a cell must span a convex one. Under a mapping of higher
   * degree it may be curved, if the element
   * ElementDefinition::serves_curved_cells and the cell is not too bent.
   * Otherwise FEValues::reinit() throws. deal.II cannot pass an exception out
   * of a threaded loop, so call check_mesh() beforehand.
   *
   * There are no shape functions on the reference cell, and hence no
   * shape_value(), and no matrices for prolongation, restriction or hanging
   * nodes. The deal.II functions that need those throw, in release mode too,
   * and name their replacement in this library.
   */
  template <int dim>
  class FE_Nonconforming : public FiniteElement<dim>
  {
  public:
    /**
     * Writes the functions $p_k$, one per DoF, at a point of a cell.
     */
    virtual void
    evaluate_span(const CellGeometry<dim>   &cell,
                  const Point<dim>          &unit_point,
                  const ArrayView<Jet<dim>> &span) const = 0;

    const ElementDefinition<dim> &
    get_definition() const
    {
      return definition;
    }

    /**
     * A rule that keeps the element's order and accuracy for second-order
     * problems with smooth coefficients. It goes with default_mapping(). For
     * most elements it is the smallest Gauss rule, with at least three points
     * per direction, that is exact for the Laplacian.
     */
    virtual Quadrature<dim>
    default_quadrature() const;

    /**
     * The rule for Neumann and Robin terms.
     */
    virtual Quadrature<dim - 1>
    default_face_quadrature() const;

    /**
     * A rule of the element's own that is as accurate, for those who can take
     * one that depends on the cell.
     */
    virtual std::optional<CellQuadrature>
    default_cell_quadrature() const
    {
      return {};
    }

    /**
     * The element whose traces Neumann and Robin terms must use. Its DoFs are
     * the first of this one. Except for FE_Wilson, it is this element.
     */
    virtual std::unique_ptr<FiniteElement<dim>>
    trace_element() const
    {
      return this->clone();
    }

    /**
     * Whether this element can share a face with @p other, because both have
     * the same functionals there.
     */
    bool
    has_same_face_dofs(const FiniteElement<dim> &other) const;

    /**
     * @name The interface of FiniteElement
     * @{
     */
    std::string
    get_name() const override;

    UpdateFlags
    requires_update_flags(const UpdateFlags flags) const override;

    double
    shape_value(const unsigned int i, const Point<dim> &p) const override;

    double
    shape_value_component(const unsigned int i,
                          const Point<dim>  &p,
                          const unsigned int component) const override;

    void
    get_interpolation_matrix(const FiniteElement<dim> &source,
                             FullMatrix<double>       &matrix) const override;

    std::pair<Table<2, bool>, std::vector<unsigned int>>
    get_constant_modes() const override;

    void
    convert_generalized_support_point_values_to_dof_values(
      const std::vector<Vector<double>> &support_point_values,
      std::vector<double>               &nodal_values) const override;

    Point<dim - 1>
    unit_face_support_point(const unsigned int index,
                            const unsigned int face_no = 0) const override;

    const FullMatrix<double> &
    get_prolongation_matrix(
      const unsigned int         child,
      const RefinementCase<dim> &refinement_case =
        RefinementCase<dim>::isotropic_refinement) const override;

    const FullMatrix<double> &
    get_restriction_matrix(
      const unsigned int         child,
      const RefinementCase<dim> &refinement_case =
        RefinementCase<dim>::isotropic_refinement) const override;

    bool
    hp_constraints_are_implemented() const override;

    void
    get_face_interpolation_matrix(
      const FiniteElement<dim> &source,
      FullMatrix<double>       &matrix,
      const unsigned int        face_no = 0) const override;

    void
    get_subface_interpolation_matrix(
      const FiniteElement<dim> &source,
      const unsigned int        subface,
      FullMatrix<double>       &matrix,
      const unsigned int        face_no = 0) const override;

    using DoFIdentities = std::vector<std::pair<unsigned int, unsigned int>>;

    DoFIdentities
    hp_vertex_dof_identities(const FiniteElement<dim> &other) const override;

    DoFIdentities
    hp_line_dof_identities(const FiniteElement<dim> &other) const override;

    DoFIdentities
    hp_quad_dof_identities(const FiniteElement<dim> &other,
                           const unsigned int face_no = 0) const override;

    FiniteElementDomination::Domination
    compare_for_domination(const FiniteElement<dim> &other,
                           const unsigned int        codim = 0) const override;
    /** @} */

  protected:
    explicit FE_Nonconforming(const ElementDefinition<dim> &definition);

    /**
     * For an element that exists in one degree: throws unless @p degree is
     * ElementDefinition::complete_degree.
     */
    void
    require_degree(const unsigned int degree) const;

    using CellIterator     = typename Triangulation<dim>::cell_iterator;
    using InternalDataBase = typename FiniteElement<dim>::InternalDataBase;
    using MappingInternal  = typename Mapping<dim>::InternalDataBase;
    using MappingOutput =
      dealii::internal::FEValuesImplementation::MappingRelatedData<dim>;
    using Output =
      dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim>;

    std::unique_ptr<InternalDataBase>
    get_data(const UpdateFlags      flags,
             const Mapping<dim>    &mapping,
             const Quadrature<dim> &quadrature,
             Output &) const override;

    using FiniteElement<dim>::get_face_data;

    std::unique_ptr<InternalDataBase>
    get_face_data(const UpdateFlags               flags,
                  const Mapping<dim>             &mapping,
                  const hp::QCollection<dim - 1> &quadrature,
                  Output &) const override;

    std::unique_ptr<InternalDataBase>
    get_subface_data(const UpdateFlags          flags,
                     const Mapping<dim>        &mapping,
                     const Quadrature<dim - 1> &quadrature,
                     Output &) const override;

    void
    fill_fe_values(const CellIterator              &cell,
                   const CellSimilarity::Similarity similarity,
                   const Quadrature<dim>           &quadrature,
                   const Mapping<dim> &,
                   const MappingInternal &,
                   const MappingOutput &,
                   const InternalDataBase &data,
                   Output                 &output) const override;

    using FiniteElement<dim>::fill_fe_face_values;

    void
    fill_fe_face_values(const CellIterator             &cell,
                        const unsigned int              face_no,
                        const hp::QCollection<dim - 1> &quadrature,
                        const Mapping<dim> &,
                        const MappingInternal &,
                        const MappingOutput &,
                        const InternalDataBase &data,
                        Output                 &output) const override;

    void
    fill_fe_subface_values(const CellIterator        &cell,
                           const unsigned int         face_no,
                           const unsigned int         subface_no,
                           const Quadrature<dim - 1> &quadrature,
                           const Mapping<dim> &,
                           const MappingInternal &,
                           const MappingOutput &,
                           const InternalDataBase &data,
                           Output                 &output) const override;

  private:
    class InternalData;

    void
    set_support_points();

    DoFIdentities
    identities(const FiniteElement<dim> &other,
               const unsigned int        n_dofs) const;

    ElementDefinition<dim>            definition;
    internal::SampledFunctionals<dim> data_functionals;
  };
} // namespace ncfe

#endif
