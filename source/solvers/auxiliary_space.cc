#include <deal.II/lac/trilinos_index_access.h>
#include <deal.II/lac/trilinos_precondition.h>

#include <ncfe/dofs/stamp.h>
#include <ncfe/solvers/auxiliary_space.h>

#include <EpetraExt_MatrixMatrix.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <list>

#include "matrix_rows.h"
#include "smoother.h"
#include "vertex_embedding.h"

namespace ncfe
{
  namespace
  {
    using internal::TrilinosVector;

    /**
     * Solves approximately within the image of an embedding.
     */
    class Correction
    {
    public:
      Correction(const TrilinosWrappers::SparseMatrix      &matrix,
                 std::unique_ptr<internal::VertexEmbedding> source)
        : embedding(std::move(source))
        , rhs(embedding->matrix.locally_owned_domain_indices(),
              matrix.get_mpi_communicator())
        , solution(rhs)
      {
        form_galerkin_matrix(matrix.trilinos_matrix());

        Teuchos::ParameterList settings;
        ML_Epetra::SetDefaults("SA", settings);
        settings.set("ML output", 0);
        settings.set("initialize random seed", true);
        settings.set("aggregation: type", "Uncoupled");
        // A threshold would split the aggregates of distorted cells unevenly.
        settings.set("aggregation: threshold", 0.);
        settings.set("smoother: type", "Chebyshev");
        settings.set("smoother: sweeps", 3);
        settings.set("smoother: Chebyshev alpha", 10.);
        settings.set("coarse: max size", 500);
        settings.set("null space: type", "pre-computed");
        settings.set("PDE equations", int(embedding->n_fields));
        settings.set("null space: dimension", int(embedding->n_modes));
        settings.set("null space: vectors", embedding->modes.data());
        multigrid.initialize(*galerkin, settings);
      }

      void
      add(TrilinosVector &result, const TrilinosVector &residual) const
      {
        embedding->matrix.Tvmult(rhs, residual);
        multigrid.vmult(solution, rhs);
        embedding->matrix.vmult_add(result, solution);
      }

    private:
      void
      form_galerkin_matrix(const Epetra_CrsMatrix &A)
      {
        using EpetraExt::MatrixMatrix;
        const Epetra_CrsMatrix &P = embedding->matrix.trilinos_matrix();
        Epetra_CrsMatrix        AP(Copy, A.RowMap(), 0),
          product(Copy, P.DomainMap(), 0);
        AssertThrow(MatrixMatrix::Multiply(A, false, P, false, AP) == 0 &&
                      MatrixMatrix::Multiply(P, true, AP, false, product) == 0,
                    ExcMessage(
                      "Trilinos could not form the auxiliary matrix."));

        // Vertices that reach no free DoF give empty rows, and the columns of P
        // may be dependent.
        Epetra_Vector diagonal(P.DomainMap());
        product.ExtractDiagonalCopy(diagonal);
        galerkin = std::make_unique<Epetra_CrsMatrix>(Copy, P.DomainMap(), 0);
        for (int row = 0; row < diagonal.MyLength(); ++row)
          {
            const auto index =
              TrilinosWrappers::global_index(P.DomainMap(), row);
            const double shift = diagonal[row] > 0 ? 1e-10 * diagonal[row] : 1;
            galerkin->InsertGlobalValues(index, 1, &shift, &index);
          }
        MatrixMatrix::Add(product, false, 1, *galerkin, 1);
        galerkin->FillComplete();
      }

      std::unique_ptr<internal::VertexEmbedding> embedding;
      std::unique_ptr<Epetra_CrsMatrix>          galerkin;
      TrilinosWrappers::PreconditionAMG          multigrid;
      mutable TrilinosVector                     rhs, solution;
    };
  } // namespace



  struct PreconditionAuxiliarySpace::Implementation
  {
    const TrilinosWrappers::SparseMatrix *matrix = nullptr;
    internal::Smoother                    smoother;
    std::list<Correction>                 corrections;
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
    for (const Correction &correction : state.corrections)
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
