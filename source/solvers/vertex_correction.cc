#include <Epetra_Vector.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include "galerkin_product.h"
#include "vertex_correction.h"

namespace ncfe::internal
{
  VertexCorrection::VertexCorrection(
    const TrilinosWrappers::SparseMatrix &matrix,
    std::unique_ptr<VertexEmbedding>      source,
    const types::global_dof_index         largest_direct,
    const unsigned int                    n_cycles)
    : embedding(std::move(source))
    , galerkin(galerkin_product(matrix.trilinos_matrix(),
                                embedding->matrix.trilinos_matrix()))
    , rhs(embedding->matrix.locally_owned_domain_indices(),
          matrix.get_mpi_communicator())
    , solution(rhs)
  {
    const bool is_direct = rhs.size() <= largest_direct;

    // Vertices that reach no free DoF give empty rows, and the columns of the
    // embedding may be dependent.
    Epetra_Vector diagonal(galerkin->RowMap());
    galerkin->ExtractDiagonalCopy(diagonal);
    for (int row = 0; row < diagonal.MyLength(); ++row)
      diagonal[row] = diagonal[row] > 0 ?
                        (1 + (is_direct ? 1e-13 : 1e-10)) * diagonal[row] :
                        1;
    galerkin->ReplaceDiagonalValues(diagonal);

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
} // namespace ncfe::internal
