#include <ncfe/dofs/stamp.h>
#include <ncfe/solvers/auxiliary_space.h>

#include <list>

#include "matrix_rows.h"
#include "smoother.h"
#include "vertex_correction.h"

namespace ncfe
{
  using internal::TrilinosVector;

  struct PreconditionAuxiliarySpace::Implementation
  {
    const TrilinosWrappers::SparseMatrix *matrix = nullptr;
    internal::Smoother                    smoother;
    std::list<internal::VertexCorrection> corrections;
    TrilinosVector                        residual;
    std::optional<internal::Stamp>        stamp;
  };



  PreconditionAuxiliarySpace::PreconditionAuxiliarySpace() = default;



  PreconditionAuxiliarySpace::~PreconditionAuxiliarySpace() = default;



  template <int dim>
  void
  PreconditionAuxiliarySpace::initialize(
    const DoFHandler<dim>                &dof_handler,
    const AffineConstraints<double>      &constraints,
    const TrilinosWrappers::SparseMatrix &matrix)
  {
    internal::require_rows_of(dof_handler, matrix);

    auto state    = std::make_unique<Implementation>();
    state->matrix = &matrix;
    state->residual.reinit(dof_handler.locally_owned_dofs(),
                           matrix.get_mpi_communicator());
    // The vertices miss a share of the spectrum that grows with the degree.
    const unsigned int n_steps = std::max(4u, dof_handler.get_fe().degree);
    state->smoother.initialize(
      matrix,
      internal::smoother_settings(matrix, n_steps, 1.25 * n_steps * n_steps));
    for (auto &embedding :
         internal::vertex_embeddings(dof_handler, constraints))
      state->corrections.emplace_back(matrix, std::move(embedding));
    state->stamp.emplace(dof_handler).watch(constraints);
    implementation = std::move(state);
  }



  void
  PreconditionAuxiliarySpace::vmult(TrilinosVector       &result,
                                    const TrilinosVector &source) const
  {
    AssertThrow(implementation,
                ExcMessage("Call initialize() on the preconditioner first."));
    Implementation &state = *implementation;
    state.stamp.value().require_current("PreconditionAuxiliarySpace",
                                        "Call initialize() again.");
    state.smoother.vmult(result, source);
    state.matrix->vmult(state.residual, result);
    state.residual.sadd(-1, source);
    for (const auto &correction : state.corrections)
      correction.add(result, state.residual);
    state.smoother.step(result, source);
  }



  template void
  PreconditionAuxiliarySpace::initialize(
    const DoFHandler<2> &,
    const AffineConstraints<double> &,
    const TrilinosWrappers::SparseMatrix &);
  template void
  PreconditionAuxiliarySpace::initialize(
    const DoFHandler<3> &,
    const AffineConstraints<double> &,
    const TrilinosWrappers::SparseMatrix &);
} // namespace ncfe
