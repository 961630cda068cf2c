#ifndef ncfe_grid_mapping_criss_cross_h
#define ncfe_grid_mapping_criss_cross_h

#include <deal.II/fe/mapping.h>

#include <ncfe/base/compatibility.h>

namespace ncfe
{
  /**
   * The mapping that is affine on each of the four triangles that the
   * diagonals cut from a convex quadrilateral. It sends the center of the unit
   * cell to the crossing of the diagonals, and agrees with the bilinear mapping
   * on edges and on parallelograms. With QCrissCross it integrates
   * FE_PiecewiseP2 exactly.
   *
   * It serves the elements that are defined on the real cell: those of this
   * library, FE_DGPNonparametric, and constants.
   *
   * @warning Mapped elements, such as FE_Q and FE_DGP, would lose the linear
   * functions under it. Asking for their gradients throws, but it cannot
   * notice a use of their values alone.
   *
   * DataOut needs `curved_inner_cells` to subdivide with it, and is as well
   * served by a MappingQ of degree one or two.
   */
  template <int dim = 2>
  class MappingCrissCross : public Mapping<dim>
  {
    static_assert(dim == 2, "MappingCrissCross exists in 2D only.");

  public:
    using CellIterator = typename Triangulation<dim>::cell_iterator;

    MappingCrissCross() = default;

    /**
     * Takes the vertices and the midpoints of the edges from another mapping,
     * such as MappingQ1Eulerian or `MappingQ(2)`. Where that curves a cell, its
     * edges are parabolas, and the map is the isoparametric one of
     * FE_PiecewiseP2Conforming.
     */
    explicit MappingCrissCross(const Mapping<dim> &vertex_mapping)
      : vertex_mapping(vertex_mapping.clone())
    {}

    /**
     * That mapping, or null.
     */
    const Mapping<dim> *
    get_vertex_mapping() const
    {
      return vertex_mapping.get();
    }

    /**
     * @name The interface of Mapping
     * @{
     */
    std::unique_ptr<Mapping<dim>>
    clone() const override
    {
      return std::make_unique<MappingCrissCross>(*this);
    }

    boost::container::small_vector<Point<dim>,
                                   GeometryInfo<dim>::vertices_per_cell>
    get_vertices(const CellIterator &cell) const override
    {
      return vertex_mapping ? vertex_mapping->get_vertices(cell) :
                              Mapping<dim>::get_vertices(cell);
    }

    bool
    preserves_vertex_locations() const override
    {
      return !vertex_mapping || vertex_mapping->preserves_vertex_locations();
    }

    bool
    is_compatible_with(
      const internal::ReferenceCellIn<dim> &reference_cell) const override
    {
      return reference_cell == ReferenceCells::Quadrilateral;
    }

    Point<dim>
    transform_unit_to_real_cell(const CellIterator &cell,
                                const Point<dim>   &p) const override;

    Point<dim>
    transform_real_to_unit_cell(const CellIterator &cell,
                                const Point<dim>   &p) const override;

    using InternalDataBase = typename Mapping<dim>::InternalDataBase;

    void
    transform(const ArrayView<const Tensor<1, dim>> &input,
              const MappingKind,
              const InternalDataBase &,
              const ArrayView<Tensor<1, dim>> &output) const override;

    void
    transform(const ArrayView<const DerivativeForm<1, dim, dim>> &input,
              const MappingKind,
              const InternalDataBase &,
              const ArrayView<Tensor<2, dim>> &output) const override;

    void
    transform(const ArrayView<const Tensor<2, dim>> &input,
              const MappingKind,
              const InternalDataBase &,
              const ArrayView<Tensor<2, dim>> &output) const override;

    void
    transform(const ArrayView<const DerivativeForm<2, dim, dim>> &input,
              const MappingKind,
              const InternalDataBase &,
              const ArrayView<Tensor<3, dim>> &output) const override;

    void
    transform(const ArrayView<const Tensor<3, dim>> &input,
              const MappingKind,
              const InternalDataBase &,
              const ArrayView<Tensor<3, dim>> &output) const override;
    /** @} */

  protected:
    using Output =
      dealii::internal::FEValuesImplementation::MappingRelatedData<dim>;

    UpdateFlags
    requires_update_flags(const UpdateFlags flags) const override;

    std::unique_ptr<InternalDataBase>
    get_data(const UpdateFlags      flags,
             const Quadrature<dim> &quadrature) const override;

    using Mapping<dim>::get_face_data;

    std::unique_ptr<InternalDataBase>
    get_face_data(const UpdateFlags               flags,
                  const hp::QCollection<dim - 1> &quadrature) const override;

    std::unique_ptr<InternalDataBase>
    get_subface_data(const UpdateFlags          flags,
                     const Quadrature<dim - 1> &quadrature) const override;

    CellSimilarity::Similarity
    fill_fe_values(const CellIterator              &cell,
                   const CellSimilarity::Similarity similarity,
                   const Quadrature<dim>           &quadrature,
                   const InternalDataBase          &data,
                   Output                          &output) const override;

    using Mapping<dim>::fill_fe_face_values;

    void
    fill_fe_face_values(const CellIterator             &cell,
                        const unsigned int              face_no,
                        const hp::QCollection<dim - 1> &quadrature,
                        const InternalDataBase         &data,
                        Output                         &output) const override;

    void
    fill_fe_subface_values(const CellIterator        &cell,
                           const unsigned int         face_no,
                           const unsigned int         subface_no,
                           const Quadrature<dim - 1> &quadrature,
                           const InternalDataBase    &data,
                           Output                    &output) const override;

  private:
    std::shared_ptr<const Mapping<dim>> vertex_mapping;
  };

  namespace internal
  {
    template <int dim>
    bool
    is_criss_cross([[maybe_unused]] const Mapping<dim> &mapping)
    {
      if constexpr (dim == 2)
        return dynamic_cast<const MappingCrissCross<dim> *>(&mapping);
      return false;
    }
  } // namespace internal
} // namespace ncfe

#endif
