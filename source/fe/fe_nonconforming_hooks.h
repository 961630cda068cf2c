#ifndef ncfe_source_fe_fe_nonconforming_hooks_h
#define ncfe_source_fe_fe_nonconforming_hooks_h

// The members of FE_Nonconforming that answer deal.II's questions about the
// reference cell and about neighbors. They give the right answer or throw.

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/lac/vector.h>

#include <ncfe/fe/components.h>

namespace ncfe
{
  namespace internal
  {
    [[noreturn]] inline void
    refuse_reference_matrices(const std::string &name)
    {
      AssertThrow(false,
                  ExcMessage(name +
                             " has no prolongation or restriction matrix, "
                             "because its spaces depend on the cell and are "
                             "not nested. Use ncfe::SolutionTransfer between "
                             "meshes, and ncfe::MGTransfer or "
                             "ncfe::PreconditionMultigrid between levels."));
      std::abort();
    }



    [[noreturn]] inline void
    refuse_reference_functions(const std::string &name)
    {
      AssertThrow(false,
                  ExcMessage(
                    name +
                    " has no shape functions on the reference cell. Evaluate "
                    "it with FEValues, and change elements with "
                    "ncfe::interpolate(), which also takes two DoFHandlers."));
      std::abort();
    }
  } // namespace internal



  template <int dim>
  double
  FE_Nonconforming<dim>::shape_value(const unsigned int,
                                     const Point<dim> &) const
  {
    internal::refuse_reference_functions(get_name());
  }



  template <int dim>
  double
  FE_Nonconforming<dim>::shape_value_component(const unsigned int,
                                               const Point<dim> &,
                                               const unsigned int) const
  {
    internal::refuse_reference_functions(get_name());
  }



  template <int dim>
  void
  FE_Nonconforming<dim>::get_interpolation_matrix(
    const FiniteElement<dim> &source,
    FullMatrix<double>       &matrix) const
  {
    if (!(source == *this))
      internal::refuse_reference_functions(get_name());
    matrix = IdentityMatrix(this->n_dofs_per_cell());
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
    for (unsigned int i = 0; i < this->n_dofs_per_face(face_no); ++i)
      AssertThrow(
        definition.functionals[this->face_to_cell_index(i, 0)].is_nodal(),
        ExcMessage("The DoFs of " + definition.name +
                   " are not point values, so it has no support points. Call "
                   "ncfe::interpolate_boundary_values() instead of the "
                   "function in VectorTools."));

    // On face 0 the first coordinate is zero.
    const Point<dim> &point =
      definition.functionals[this->face_to_cell_index(index, 0)].location();
    Point<dim - 1> on_face;
    for (unsigned int d = 1; d < dim; ++d)
      on_face[d - 1] = point[d];
    return on_face;
  }



  template <int dim>
  const FullMatrix<double> &
  FE_Nonconforming<dim>::get_prolongation_matrix(
    const unsigned int,
    const RefinementCase<dim> &) const
  {
    internal::refuse_reference_matrices(get_name());
  }



  template <int dim>
  const FullMatrix<double> &
  FE_Nonconforming<dim>::get_restriction_matrix(
    const unsigned int,
    const RefinementCase<dim> &) const
  {
    internal::refuse_reference_matrices(get_name());
  }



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
    if (internal::differ_in_order(*this, other))
      return this->n_dofs_per_line() < other.n_dofs_per_line() ?
               this_element_dominates :
               other_element_dominates;

    AssertThrow(other.n_dofs_per_face() == 0,
                ExcMessage(get_name() + " cannot be the neighbor of " +
                           other.get_name() +
                           ", because their DoFs on a face differ. Within one "
                           "component, combine it with other degrees of its "
                           "family, with elements that have the same face "
                           "DoFs, or with FE_Nothing."));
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
    if (this->n_dofs_per_vertex() > 0 &&
        internal::differ_in_order(*this, other))
      return {{0, 0}};
    return identities(other, this->n_dofs_per_vertex());
  }



  template <int dim>
  typename FE_Nonconforming<dim>::DoFIdentities
  FE_Nonconforming<dim>::hp_line_dof_identities(
    const FiniteElement<dim> &other) const
  {
    if (this->n_dofs_per_vertex() == 0 ||
        !internal::differ_in_order(*this, other))
      return identities(other, this->n_dofs_per_line());

    // Frames share what FE_Q would, whose constraints they get.
    const auto mine              = *internal::functionals_on_face(*this),
               theirs            = *internal::functionals_on_face(other);
    constexpr unsigned int first = GeometryInfo<dim>::vertices_per_face;
    DoFIdentities          pairs;
    for (unsigned int i = first; i < mine.size(); ++i)
      for (unsigned int j = first; j < theirs.size(); ++j)
        if (mine[i].location().distance(theirs[j].location()) < 1e-14)
          pairs.emplace_back(i - first, j - first);
    return pairs;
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
    AssertThrow(!internal::differ_in_order(*this, source),
                ExcMessage("DoFTools cannot tie " + get_name() + " to " +
                           source.get_name() +
                           ". Call ncfe::make_hanging_node_constraints() or "
                           "ncfe::make_periodicity_constraints() instead."));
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
} // namespace ncfe

#endif
