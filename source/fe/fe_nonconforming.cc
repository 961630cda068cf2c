#include <deal.II/base/qprojector.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/lac/vector.h>

#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/fe_nonconforming.h>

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
      return data;
    }



    [[noreturn]] void
    refuse_reference_matrices(const std::string &name)
    {
      AssertThrow(false,
                  ExcMessage(name +
                             " has no prolongation or restriction matrix, "
                             "because its spaces depend on the cell and are "
                             "not nested. Use ncfe::SolutionTransfer between "
                             "meshes, and algebraic instead of geometric "
                             "multigrid."));
      std::abort();
    }
  } // namespace



  template <int dim>
  FE_Nonconforming<dim>::FE_Nonconforming(
    const ElementDefinition<dim> &definition)
    : FiniteElement<dim>(element_data(definition),
                         {false},
                         {ComponentMask(1, true)})
    , definition(definition)
    , data_functionals(definition.functionals, internal::data_rule())
  {
    set_support_points();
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
      {
        // On face 0 the first coordinate is zero.
        const Point<dim> &point =
          this->unit_support_points[this->face_to_cell_index(i, 0)];
        Point<dim - 1> on_face;
        for (unsigned int d = 1; d < dim; ++d)
          on_face[d - 1] = point[d];
        this->unit_face_support_points[0].push_back(on_face);
      }
  }



  template <int dim>
  Quadrature<dim>
  FE_Nonconforming<dim>::default_quadrature() const
  {
    return QGauss<dim>(std::max(3u, this->degree));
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
      modes(0, i) = definition.functionals[i].kind() !=
                    DoFFunctional<dim>::Kind::normal_derivative_mean;
    return {modes, {0}};
  }



  template <int dim>
  void
  FE_Nonconforming<dim>::convert_generalized_support_point_values_to_dof_values(
    const std::vector<Vector<double>> &support_point_values,
    std::vector<double>               &nodal_values) const
  {
    AssertThrow(!data_functionals.depends_on_cell(),
                ExcMessage("The DoFs of " + get_name() +
                           " depend on the shape of the cell, which "
                           "VectorTools::interpolate() does not pass on. Call "
                           "ncfe::interpolate() instead."));
    for (unsigned int i = 0; i < this->n_dofs_per_cell(); ++i)
      nodal_values[i] = data_functionals.apply(
        i,
        [&](const unsigned int q) { return support_point_values[q][0]; },
        [](const unsigned int) { return Tensor<1, dim>(); });
  }



  template <int dim>
  Point<dim - 1>
  FE_Nonconforming<dim>::unit_face_support_point(
    const unsigned int index,
    const unsigned int face_no) const
  {
    AssertThrow(this->has_face_support_points(face_no),
                ExcMessage("The DoFs of " + get_name() +
                           " are not point values, so it has no support "
                           "points. Call ncfe::interpolate_boundary_values() "
                           "instead of the function in VectorTools."));
    return FiniteElement<dim>::unit_face_support_point(index, face_no);
  }



  template <int dim>
  const FullMatrix<double> &
  FE_Nonconforming<dim>::get_prolongation_matrix(
    const unsigned int,
    const RefinementCase<dim> &) const
  {
    refuse_reference_matrices(get_name());
  }



  template <int dim>
  const FullMatrix<double> &
  FE_Nonconforming<dim>::get_restriction_matrix(
    const unsigned int,
    const RefinementCase<dim> &) const
  {
    refuse_reference_matrices(get_name());
  }



  // ---------------------------------------------------------------- neighbors

  template <int dim>
  bool
  FE_Nonconforming<dim>::hp_constraints_are_implemented() const
  {
    // This leads deal.II to get_subface_interpolation_matrix(), which can
    // throw. The other path crashes in release mode.
    return true;
  }



  template <int dim>
  bool
  FE_Nonconforming<dim>::has_same_face_dofs(
    const FiniteElement<dim> &other) const
  {
    const auto *peer = dynamic_cast<const FE_Nonconforming<dim> *>(&other);
    if (!peer || !std::equal(definition.dofs_per_object.begin(),
                             definition.dofs_per_object.begin() + dim,
                             peer->definition.dofs_per_object.begin()))
      return false;
    const auto first = definition.functionals.begin();
    return std::equal(first,
                      definition.functionals.end() -
                        definition.dofs_per_object[dim],
                      peer->definition.functionals.begin());
  }



  template <int dim>
  FiniteElementDomination::Domination
  FE_Nonconforming<dim>::compare_for_domination(const FiniteElement<dim> &other,
                                                const unsigned int codim) const
  {
    using namespace FiniteElementDomination;
    if (const auto *nothing = dynamic_cast<const FE_Nothing<dim> *>(&other))
      return nothing->is_dominating() ? other_element_dominates :
                                        no_requirements;
    if (has_same_face_dofs(other))
      return either_element_can_dominate;

    AssertThrow(other.n_dofs_per_face() == 0,
                ExcMessage(get_name() + " cannot be the neighbor of " +
                           other.get_name() +
                           ", because their DoFs on a face differ. Within one "
                           "component, combine it with elements that have the "
                           "same face DoFs, or with FE_Nothing."));
    return codim > 0 ? no_requirements : neither_element_dominates;
  }



  template <int dim>
  typename FE_Nonconforming<dim>::DoFIdentities
  FE_Nonconforming<dim>::identities(const FiniteElement<dim> &other,
                                    const unsigned int        n_dofs) const
  {
    DoFIdentities pairs;
    if (compare_for_domination(other, 1) ==
        FiniteElementDomination::either_element_can_dominate)
      for (unsigned int i = 0; i < n_dofs; ++i)
        pairs.emplace_back(i, i);
    return pairs;
  }



  template <int dim>
  typename FE_Nonconforming<dim>::DoFIdentities
  FE_Nonconforming<dim>::hp_vertex_dof_identities(
    const FiniteElement<dim> &other) const
  {
    return identities(other, this->n_dofs_per_vertex());
  }



  template <int dim>
  typename FE_Nonconforming<dim>::DoFIdentities
  FE_Nonconforming<dim>::hp_line_dof_identities(
    const FiniteElement<dim> &other) const
  {
    return identities(other, this->n_dofs_per_line());
  }



  template <int dim>
  typename FE_Nonconforming<dim>::DoFIdentities
  FE_Nonconforming<dim>::hp_quad_dof_identities(
    const FiniteElement<dim> &other,
    const unsigned int        face_no) const
  {
    return identities(other, this->n_dofs_per_quad(face_no));
  }



  template <int dim>
  void
  FE_Nonconforming<dim>::get_face_interpolation_matrix(
    const FiniteElement<dim> &source,
    FullMatrix<double>       &matrix,
    const unsigned int        face_no) const
  {
    matrix = 0;
    for (const auto &[i, j] :
         identities(source, this->n_dofs_per_face(face_no)))
      matrix(i, j) = 1;
  }



  template <int dim>
  void
  FE_Nonconforming<dim>::get_subface_interpolation_matrix(
    const FiniteElement<dim> &source,
    const unsigned int,
    FullMatrix<double> &,
    const unsigned int face_no) const
  {
    AssertThrow(source.n_dofs_per_face(face_no) == 0 ||
                  this->n_dofs_per_face(face_no) == 0,
                ExcMessage("On a refined face, " + get_name() +
                           " needs the coarse DoFs to follow from the fine "
                           "ones, which DoFTools cannot express. Call "
                           "ncfe::make_hanging_node_constraints() or "
                           "ncfe::make_periodicity_constraints() instead."));
  }



  // ----------------------------------------------------------------- FEValues

  template <int dim>
  class FE_Nonconforming<dim>::InternalData : public InternalDataBase
  {
  public:
    InternalData(const FE_Nonconforming<dim> &fe,
                 const Mapping<dim>          &mapping,
                 const Quadrature<dim>       &quadrature)
      : unit_points(quadrature.get_points())
      , geometry(mapping)
      , basis(fe)
    {}

    void
    fill(const CellIterator                &cell,
         const ArrayView<const Point<dim>> &points,
         Output                            &output) const
    {
      const UpdateFlags flags = this->update_each;
      holds_last_cell         = false;
      basis.evaluate(
        geometry(cell),
        points,
        {flags & update_values ? &output.shape_values : nullptr,
         flags & update_gradients ? &output.shape_gradients : nullptr,
         flags & update_hessians ? &output.shape_hessians : nullptr});
      holds_last_cell = true;
    }

    /**
     * FEValues finds translations from the mesh's vertices alone, whatever the
     * mapping does.
     */
    bool
    may_reuse_translate() const
    {
      return holds_last_cell && geometry.follows_mesh();
    }

    /// For faces, the points of all faces or subfaces in all orientations.
    const std::vector<Point<dim>> unit_points;

  private:
    internal::GeometryReader<dim>         geometry;
    mutable internal::BasisEvaluator<dim> basis;
    mutable bool                          holds_last_cell = false;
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
    auto data = std::make_unique<InternalData>(*this, mapping, quadrature);
    data->update_each = requires_update_flags(flags);
    return data;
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
    if (similarity == CellSimilarity::translation && own.may_reuse_translate())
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
      QProjector<dim>::DataSetDescriptor::face(this->reference_cell(),
                                               face_no,
                                               cell->face_orientation(face_no),
                                               cell->face_flip(face_no),
                                               cell->face_rotation(face_no),
                                               quadrature);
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
      QProjector<dim>::DataSetDescriptor::subface(this->reference_cell(),
                                                  face_no,
                                                  subface_no,
                                                  cell->face_orientation(
                                                    face_no),
                                                  cell->face_flip(face_no),
                                                  cell->face_rotation(face_no),
                                                  quadrature.size(),
                                                  cell->subface_case(face_no));
    const auto &own = static_cast<const InternalData &>(data);
    own.fill(cell, {own.unit_points.data() + first, quadrature.size()}, output);
  }

  template class FE_Nonconforming<2>;
  template class FE_Nonconforming<3>;
} // namespace ncfe
