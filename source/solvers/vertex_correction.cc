#include <deal.II/lac/trilinos_index_access.h>

#include <EpetraExt_MatrixMatrix.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include "vertex_correction.h"

namespace ncfe::internal
{
  VertexCorrection::VertexCorrection(
    const TrilinosWrappers::SparseMatrix &matrix,
    std::unique_ptr<VertexEmbedding>      source,
    const types::global_dof_index         largest_direct,
    const unsigned int                    n_cycles)
    : embedding(std::move(source))
    , rhs(embedding->matrix.locally_owned_domain_indices(),
          matrix.get_mpi_communicator())
    , solution(rhs)
  {
    const bool is_direct = rhs.size() <= largest_direct;
    form_galerkin_matrix(matrix.trilinos_matrix(), is_direct ? 1e-13 : 1e-10);
    if (is_direct)
      {
        factors.emplace(*galerkin);
        return;
      }

    Teuchos::ParameterList settings;
    ML_Epetra::SetDefaults("SA", settings);
    settings.set("ML output", 0);
    settings.set("initialize random seed", true);
    settings.set("cycle applications", int(n_cycles));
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
  VertexCorrection::add(TrilinosVector       &result,
                        const TrilinosVector &residual) const
  {
    embedding->matrix.Tvmult(rhs, residual);
    if (factors)
      factors->vmult(solution, rhs);
    else
      multigrid.vmult(solution, rhs);
    embedding->matrix.vmult_add(result, solution);
  }



  void
  VertexCorrection::form_galerkin_matrix(const Epetra_CrsMatrix &A,
                                         const double            relative_shift)
  {
    using EpetraExt::MatrixMatrix;
    const Epetra_CrsMatrix &P = embedding->matrix.trilinos_matrix();
    Epetra_CrsMatrix AP(Copy, A.RowMap(), 0), product(Copy, P.DomainMap(), 0);
    AssertThrow(MatrixMatrix::Multiply(A, false, P, false, AP) == 0 &&
                  MatrixMatrix::Multiply(P, true, AP, false, product) == 0,
                ExcMessage("Trilinos could not form the auxiliary matrix."));

    // Vertices that reach no free DoF give empty rows, and the columns of P may
    // be dependent.
    Epetra_Vector diagonal(P.DomainMap());
    product.ExtractDiagonalCopy(diagonal);
    galerkin = std::make_unique<Epetra_CrsMatrix>(Copy, P.DomainMap(), 0);
    for (int row = 0; row < diagonal.MyLength(); ++row)
      {
        const auto   index = TrilinosWrappers::global_index(P.DomainMap(), row);
        const double shift =
          diagonal[row] > 0 ? relative_shift * diagonal[row] : 1;
        galerkin->InsertGlobalValues(index, 1, &shift, &index);
      }
    MatrixMatrix::Add(product, false, 1, *galerkin, 1);
    galerkin->FillComplete();
  }
} // namespace ncfe::internal
