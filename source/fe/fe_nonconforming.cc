#include <deal.II/base/qprojector.h>
#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/fe_nonconforming.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/face_points.h>
#include <ncfe/grid/mapping_criss_cross.h>

#include "fe_nonconforming_hooks.h"

namespace ncfe
{
  namespace
  {
    template <int dim>
    FiniteElementData<dim>
    element_data(const ElementDefinition<dim> &definition)
    {
      const auto            &counts = definition.dofs_per_object;
      FiniteElementData<dim> data(std::vector<unsigned int>(counts.begin(),
                                                            counts.end()),
                                  1,
                                  definition.degree,
                                  FiniteElementData<dim>::L2);
      AssertThrow(data.n_dofs_per_cell() == definition.functionals.size(),
                  ExcMessage("The definition of " + definition.name +
                             " needs one functional for each of the DoFs that "
                             "dofs_per_object counts."));
      AssertThrow(!definition.is_frame() ||
                    definition.null_vector.size() == data.n_dofs_per_cell(),
                  ExcMessage("The null vector of " + definition.name +
                             " needs one entry per DoF."));
      return data;
    }
  } // namespace



  template <int dim>
  FE_Nonconforming<dim>::FE_Nonconforming(
    const ElementDefinition<dim> &definition)
    : FiniteElement<dim>(element_data(definition),
                         {false},
                         {ComponentMask(1, true)})
    , definition(definition)
    , data_functionals(definition.functionals,
                       internal::data_rule(definition.degree))
  {
    set_support_points();
  }



  template <int dim>
  void
  FE_Nonconforming<dim>::require_degree(const unsigned int degree) const
  {
    AssertThrow(degree == definition.complete_degree,
                ExcMessage(
                  definition.name + " has the degree " +
                  std::to_string(definition.complete_degree) + ", and not " +
                  std::to_string(degree) + ". Ask for that degree" +
                  (dim == 2 && !definition.is_for_plates ?
                     ", or use FE_HuZhangMoment, which has all from 1 on." :
                     ".")));
  }



  template <int dim>
  void
  FE_Nonconforming<dim>::set_support_points()
  {
    this->generalized_support_points = data_functionals.unit_points();

    for (const auto &functional : definition.functionals)
      if (functional.kind() != DoFFunctional<dim>::Kind::point_value)
        return;

    this->unit_support_points = this->generalized_support_points;
    for (unsigned int i = 0; i < this->n_dofs_per_face(); ++i)
      this->unit_face_support_points[0].push_back(
        FE_Nonconforming::unit_face_support_point(i));
  }



  template <int dim>
  Quadrature<dim>
  FE_Nonconforming<dim>::default_quadrature() const
  {
    if (definition.is_piecewise)
      return ncfe::default_quadrature(*this, 2 * this->degree);
    return QGauss<dim>(std::max(3u, this->degree));
  }



  template <int dim>
  Quadrature<dim - 1>
  FE_Nonconforming<dim>::default_face_quadrature() const
  {
    // What is continuous only at the midpoints is consistent only with them.
    if (this->has_face_support_points() && this->n_dofs_per_face() == 1)
      return QGauss<dim - 1>(1);
    return QGauss<dim - 1>(std::max(3u, this->degree + 1));
  }



  template <int dim>
  std::string
  FE_Nonconforming<dim>::get_name() const
  {
    return definition.name + "<" + std::to_string(dim) + ">(" +
           std::to_string(definition.complete_degree) + ")";
  }



  template <int dim>
  std::pair<Table<2, bool>, std::vector<unsigned int>>
  FE_Nonconforming<dim>::get_constant_modes() const
  {
    Table<2, bool> modes(1, this->n_dofs_per_cell());
    for (unsigned int i = 0; i < this->n_dofs_per_cell(); ++i)
      modes(0, i) = data_functionals.apply(
                      i,
                      [](unsigned int) { return 1.; },
                      [](unsigned int) { return Tensor<1, dim>(); }) > 0.5;
    return {modes, {0}};
  }



  template <int dim>
  class FE_Nonconforming<dim>::InternalData : public InternalDataBase
  {
  public:
    InternalData(const FE_Nonconforming<dim> &fe,
                 const UpdateFlags            flags,
                 const Mapping<dim>          &mapping,
                 const Quadrature<dim>       &quadrature)
      : unit_points(quadrature.get_points())
      , geometry(mapping)
      , point_map(internal::is_criss_cross(mapping) ?
                    internal::PointMap::criss_cross :
                    internal::PointMap::multilinear)
      , basis(fe)
    {
      this->update_each = fe.requires_update_flags(flags);

      // This is how deal.II asks where support points are. Without any, it
      // would go on to crash in release mode.
      const bool wants_no_functions = this->update_each == update_default;
      AssertThrow(
        quadrature.size() > 0 || !wants_no_functions,
        ExcMessage(
          fe.get_name() +
          " has no support points. Call ncfe::map_dofs_to_support_points(), "
          "ncfe::compute_no_normal_flux_constraints() or "
          "ncfe::interpolate_boundary_values() instead of deal.II's "
          "function."));
      locates_dofs = wants_no_functions &&
                     unit_points == fe.get_generalized_support_points();
    }

    void
    fill(const CellIterator                &cell,
         const ArrayView<const Point<dim>> &points,
         Output                            &output) const
    {
      const UpdateFlags flags = this->update_each;
      holds_last_cell         = false;
      reversed                = basis.reversal().mask_of(cell);
      AssertThrow(reversed == 0 || !locates_dofs,
                  ExcMessage(
                    "Two cells disagree about the direction of an edge, which "
                    "deal.II's function would overlook. Call the one of the "
                    "same name in the namespace ncfe."));
      basis.evaluate(
        geometry(cell),
        points,
        {flags & update_values ? &output.shape_values : nullptr,
         flags & update_gradients ? &output.shape_gradients : nullptr,
         flags & update_hessians ? &output.shape_hessians : nullptr},
        reversed,
        point_map);
      holds_last_cell = true;
    }

    /**
     * FEValues finds translations from the mesh's vertices alone, whatever the
     * mapping does.
     */
    bool
    may_reuse_translate(const CellIterator &cell) const
    {
      return holds_last_cell && geometry.follows_mesh() &&
             reversed == basis.reversal().mask_of(cell);
    }

    /// For faces, the points of all faces or subfaces in all orientations.
    const std::vector<Point<dim>> unit_points;

  private:
    internal::GeometryReader<dim>         geometry;
    const internal::PointMap              point_map;
    bool                                  locates_dofs;
    mutable internal::BasisEvaluator<dim> basis;
    mutable bool                          holds_last_cell = false;
    mutable unsigned int                  reversed        = 0;
  };



  template <int dim>
  UpdateFlags
  FE_Nonconforming<dim>::requires_update_flags(const UpdateFlags flags) const
  {
    AssertThrow(!(flags & update_3rd_derivatives),
                ExcMessage(get_name() +
                           " gives values, gradients and Hessians. Remove "
                           "update_3rd_derivatives from the update flags."));
    return flags & (update_values | update_gradients | update_hessians);
  }



  template <int dim>
  std::unique_ptr<typename FE_Nonconforming<dim>::InternalDataBase>
  FE_Nonconforming<dim>::get_data(const UpdateFlags      flags,
                                  const Mapping<dim>    &mapping,
                                  const Quadrature<dim> &quadrature,
                                  Output &) const
  {
    if ((flags & update_JxW_values) &&
        requires_update_flags(flags) != update_default)
      internal::check_integration(*this, mapping, quadrature);
    return std::make_unique<InternalData>(*this, flags, mapping, quadrature);
  }



  template <int dim>
  std::unique_ptr<typename FE_Nonconforming<dim>::InternalDataBase>
  FE_Nonconforming<dim>::get_face_data(
    const UpdateFlags               flags,
    const Mapping<dim>             &mapping,
    const hp::QCollection<dim - 1> &quadrature,
    Output &) const
  {
    return std::make_unique<InternalData>(
      *this,
      flags,
      mapping,
      QProjector<dim>::project_to_all_faces(this->reference_cell(),
                                            quadrature));
  }



  template <int dim>
  std::unique_ptr<typename FE_Nonconforming<dim>::InternalDataBase>
  FE_Nonconforming<dim>::get_subface_data(const UpdateFlags          flags,
                                          const Mapping<dim>        &mapping,
                                          const Quadrature<dim - 1> &quadrature,
                                          Output &) const
  {
    return std::make_unique<InternalData>(
      *this,
      flags,
      mapping,
      QProjector<dim>::project_to_all_subfaces(this->reference_cell(),
                                               quadrature));
  }



  template <int dim>
  void
  FE_Nonconforming<dim>::fill_fe_values(
    const CellIterator              &cell,
    const CellSimilarity::Similarity similarity,
    const Quadrature<dim>           &quadrature,
    const Mapping<dim> &,
    const MappingInternal &,
    const MappingOutput &,
    const InternalDataBase &data,
    Output                 &output) const
  {
    const auto &own = static_cast<const InternalData &>(data);
    if (similarity == CellSimilarity::translation &&
        own.may_reuse_translate(cell))
      return;
    own.fill(cell, make_array_view(quadrature.get_points()), output);
  }



  template <int dim>
  void
  FE_Nonconforming<dim>::fill_fe_face_values(
    const CellIterator             &cell,
    const unsigned int              face_no,
    const hp::QCollection<dim - 1> &quadrature,
    const Mapping<dim> &,
    const MappingInternal &,
    const MappingOutput &,
    const InternalDataBase &data,
    Output                 &output) const
  {
    const unsigned int first =
      internal::first_face_point<dim>(cell, face_no, quadrature);
    const unsigned int n_points =
      quadrature[quadrature.size() == 1 ? 0 : face_no].size();
    const auto &own = static_cast<const InternalData &>(data);
    own.fill(cell, {own.unit_points.data() + first, n_points}, output);
  }



  template <int dim>
  void
  FE_Nonconforming<dim>::fill_fe_subface_values(
    const CellIterator        &cell,
    const unsigned int         face_no,
    const unsigned int         subface_no,
    const Quadrature<dim - 1> &quadrature,
    const Mapping<dim> &,
    const MappingInternal &,
    const MappingOutput &,
    const InternalDataBase &data,
    Output                 &output) const
  {
    const unsigned int first =
      internal::first_subface_point<dim>(cell, face_no, subface_no, quadrature);
    const auto &own = static_cast<const InternalData &>(data);
    own.fill(cell, {own.unit_points.data() + first, quadrature.size()}, output);
  }

  template class FE_Nonconforming<2>;
  template class FE_Nonconforming<3>;
} // namespace ncfe
