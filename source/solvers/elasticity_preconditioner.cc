#include <ncfe/dofs/stamp.h>
#include <ncfe/solvers/elasticity_preconditioner.h>

#include "smoother.h"
#include "vertex_correction.h"

namespace ncfe
{
  using internal::TrilinosVector;

  struct PreconditionElasticity::Implementation
  {
    const TrilinosWrappers::SparseMatrix     *matrix = nullptr;
    internal::Smoother                        smoother;
    std::optional<internal::VertexCorrection> correction;
    TrilinosVector                            residual;
    std::optional<internal::Stamp>            stamp;
  };



  PreconditionElasticity::PreconditionElasticity() = default;



  PreconditionElasticity::~PreconditionElasticity() = default;



  template <int dim>
  void
  PreconditionElasticity::initialize(
    const DoFHandler<dim>                &dof_handler,
    const AffineConstraints<double>      &constraints,
    const TrilinosWrappers::SparseMatrix &matrix,
    const FEValuesExtractors::Vector     &field)
  {
    implementation.reset();
    internal::require_rows_of(dof_handler, matrix);

    auto state    = std::make_unique<Implementation>();
    state->matrix = &matrix;
    state->residual.reinit(dof_handler.locally_owned_dofs(),
                           matrix.get_mpi_communicator());
    state->correction.emplace(
      matrix,
      internal::displacement_embedding(dof_handler,
                                       constraints,
                                       field.first_vector_component),
      dim == 2 ? 100000 : 10000,
      2);

    const FiniteElement<dim> &fe      = dof_handler.get_fe();
    const unsigned int        n_steps = std::max(4u, fe.degree);
    state->smoother.initialize(
      matrix,
      internal::smoother_settings_for_block(
        matrix,
        DoFTools::extract_dofs(dof_handler, fe.component_mask(field)),
        n_steps,
        2. * n_steps * n_steps));
    state->stamp.emplace(dof_handler).watch(constraints);
    implementation = std::move(state);
  }



  void
  PreconditionElasticity::vmult(TrilinosVector       &result,
                                const TrilinosVector &source) const
  {
    AssertThrow(implementation,
                ExcMessage("Call initialize() on the preconditioner first."));
    Implementation &state = *implementation;
    state.stamp.value().require_current("PreconditionElasticity",
                                        "Call initialize() again.");
    state.smoother.vmult(result, source);
    state.matrix->vmult(state.residual, result);
    state.residual.sadd(-1, source);
    state.correction.value().add(result, state.residual);
    state.smoother.step(result, source);
  }



#define NCFE_INSTANTIATE(dim)                       \
  template void PreconditionElasticity::initialize( \
    const DoFHandler<dim> &,                        \
    const AffineConstraints<double> &,              \
    const TrilinosWrappers::SparseMatrix &,         \
    const FEValuesExtractors::Vector &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
