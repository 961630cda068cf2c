#include <ncfe/base/collective.h>
#include <ncfe/fe/components.h>

#include "cell_embedding.h"
#include "coarsening.h"
#include "hierarchy.h"

namespace ncfe
{
  namespace
  {
    /**
     * Adds the symmetric part of @p matrix to one of PackedMatrices. Returns
     * whether that is all of it.
     */
    bool
    add_symmetric_part(const FullMatrix<double> &matrix, double *packed)
    {
      double size = 0, skew = 0;
      for (unsigned int i = 0; i < matrix.m(); ++i)
        for (unsigned int j = 0; j <= i; ++j)
          {
            packed[internal::packed_index(i, j) * internal::chunk_size] +=
              (matrix(i, j) + matrix(j, i)) / 2;
            size = std::max(size, std::abs(matrix(i, j)));
            skew = std::max(skew, std::abs(matrix(i, j) - matrix(j, i)));
          }
      return skew <= 1e-12 * size;
    }
  } // namespace



  struct PreconditionMultigrid::Implementation
  {
    internal::BlockwiseOperator blocks;

    /// That of the first block.
    std::shared_ptr<const internal::Hierarchy> hierarchy;

    std::shared_ptr<const internal::Stamp> stamp, stamp_of_matrix;
    bool                                   is_whole = true;
  };



  PreconditionMultigrid::PreconditionMultigrid() = default;



  PreconditionMultigrid::~PreconditionMultigrid() = default;



  template <int dim>
  bool
  PreconditionMultigrid::supports(const FiniteElement<dim> &fe)
  {
    using namespace ncfe::internal;
    for (const Leaf<dim> &leaf : leaves_of(fe))
      if (!has_mesh_levels(*leaf.element) &&
          (leaf.element->n_dofs_per_face() == 0 ||
           !CellEmbedding<dim>::serves(*leaf.element)))
        return false;
    return true;
  }



  template <int dim>
  void
  PreconditionMultigrid::build(const internal::CellOperator<dim>    &form,
                               const std::optional<internal::Field> &field,
                               const AdditionalData                 &data)
  {
    using namespace ncfe::internal;
    AssertThrow(Utilities::MPI::job_supports_mpi(),
                ExcMessage("PreconditionMultigrid needs MPI. Create a "
                           "Utilities::MPI::MPI_InitFinalize in main()."));
    implementation.reset();

    std::vector<FieldBlock<dim>> blocks;
    if (const FiniteElement<dim> &fe = form.dof_handler.get_fe(); !field)
      blocks.push_back({{0, fe.n_components()}, fe.clone(), form.dofs, {}});
    else
      blocks =
        split_field(form, {field->first_component, field->n_components(dim)});

    auto state    = std::make_unique<Implementation>();
    state->blocks = BlockwiseOperator(form.dofs->numbering.n_owned());
    for (const FieldBlock<dim> &block : blocks)
      {
        AssertThrow(
          supports(*block.fe),
          ExcMessage(
            "PreconditionMultigrid needs scalar elements whose cells "
            "share values or moments, not " +
            block.fe->get_name() +
            ". Name a field that has them, or use PreconditionElliptic."));
        const auto hierarchy = std::make_shared<Hierarchy>(form, block, data);
        state->blocks.add(block.positions,
                          [hierarchy](double *result, const double *source) {
                            hierarchy->cycle(result, source);
                          });
        if (!state->hierarchy)
          state->hierarchy = hierarchy;
        state->is_whole = block.positions.empty();
      }
    state->stamp           = stamp_of(form, false);
    state->stamp_of_matrix = stamp_of(form, true);
    implementation         = std::move(state);
  }



  template <int dim>
  void
  PreconditionMultigrid::build_with(
    internal::CellOperator<dim> form,
    const CellMatrix<dim>      &terms,
    const AdditionalData       &data,
    bool (*applies)(const typename Triangulation<dim>::cell_iterator &))
  {
    using Layout = internal::CellLayout<dim>;
    if (!form.cells)
      {
        internal::require_layout(form.dof_handler, form.constraints);
        form.cells =
          std::make_shared<Layout>(form.dof_handler.get_triangulation(),
                                   Layout::Content::owned_cells);
        form.dofs = form.cells->dofs_of(form.dof_handler, form.constraints);
        form.serves_any_level = true;
      }

    form.integrate = [&, integrate = form.integrate](
                       const Layout                     &cells,
                       const internal::ComponentRange    all,
                       internal::PackedMatrices<double> &packed) {
      const std::string defect = integrate ? integrate(cells, all, packed) : "";
      const MPI_Comm    communicator = communicator_of(form.dof_handler);
      const unsigned int n = form.dof_handler.get_fe().n_dofs_per_cell();
      bool               is_symmetric = true;
      throw_on_all_ranks(communicator, [&]() {
        FullMatrix<double> matrix(n);
        for (std::size_t c = 0; c < cells.size(); ++c)
          if (applies(cells[c]))
            {
              matrix = 0;
              terms(cells[c], matrix);
              is_symmetric &= add_symmetric_part(matrix, packed.of(c));
            }
      });
      return internal::on_all_ranks(is_symmetric, communicator) ?
               defect :
               internal::unsymmetric_cells;
    };
    build(form, {}, data);
  }



  MatrixFreeOperator
  PreconditionMultigrid::system_matrix() const
  {
    AssertThrow(implementation,
                ExcMessage("Call initialize() on the preconditioner first."));
    AssertThrow(implementation->is_whole,
                ExcMessage("The levels hold one field, and not the system. "
                           "Assemble a sparse matrix."));
    internal::require_whole_form(implementation->hierarchy->defect);
    return {implementation->hierarchy->matrix, implementation->stamp_of_matrix};
  }



  void
  PreconditionMultigrid::apply(const ArrayView<double>       &result,
                               const ArrayView<const double> &source) const
  {
    AssertThrow(implementation,
                ExcMessage("Call initialize() on the preconditioner first."));
    implementation->stamp->require_current("PreconditionMultigrid",
                                           "Call initialize() again.");
    implementation->blocks.vmult(result, source);
  }



  std::vector<types::global_dof_index>
  PreconditionMultigrid::level_sizes() const
  {
    if (!implementation)
      return {};
    return implementation->hierarchy->sizes();
  }



#define NCFE_INSTANTIATE(dim)                                                \
  template bool PreconditionMultigrid::supports(const FiniteElement<dim> &); \
  template void PreconditionMultigrid::build(                                \
    const internal::CellOperator<dim> &,                                     \
    const std::optional<internal::Field> &,                                  \
    const AdditionalData &);                                                 \
  template void PreconditionMultigrid::build_with<dim>(                      \
    internal::CellOperator<dim>,                                             \
    const CellMatrix<dim> &,                                                 \
    const AdditionalData &,                                                  \
    bool (*)(const Triangulation<dim>::cell_iterator &))

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
