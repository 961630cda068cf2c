#include "smoother.h"

namespace ncfe::internal
{
  Smoother::AdditionalData
  smoother_settings(const TrilinosWrappers::SparseMatrix &matrix,
                    const unsigned int                    degree,
                    const double                          range)
  {
    using Vector                   = TrilinosWrappers::MPI::Vector;
    const Epetra_CrsMatrix &epetra = matrix.trilinos_matrix();

    // Scaling by the absolute row sums bounds the eigenvalues by one. An
    // estimate could fall short, and make the preconditioner indefinite. The
    // sums are taken after scaling to a unit diagonal.
    Vector roots(matrix.locally_owned_range_indices(),
                 matrix.get_mpi_communicator());
    epetra.ExtractDiagonalCopy(*roots.trilinos_vector()(0));
    for (double &entry : roots)
      entry = std::sqrt(std::abs(entry));
    Epetra_MultiVector of_columns(epetra.ColMap(), 1);
    of_columns.Import(roots.trilinos_vector(),
                      Epetra_Import(epetra.ColMap(),
                                    roots.trilinos_partitioner()),
                      Insert);

    Smoother::AdditionalData settings;
    settings.preconditioner = std::make_shared<Scaling>();
    Vector &inverse         = settings.preconditioner->get_vector();
    inverse.reinit(roots);
    for (int row = 0; row < epetra.NumMyRows(); ++row)
      {
        int     length = 0, *columns = nullptr;
        double *values = nullptr, sum = 0;
        epetra.ExtractMyRowView(row, length, values, columns);
        for (int k = 0; k < length; ++k)
          sum += std::abs(values[k]) / of_columns[0][columns[k]];
        inverse.begin()[row] = 1 / (sum * roots.begin()[row]);
      }

    settings.degree              = degree;
    settings.smoothing_range     = range;
    settings.eig_cg_n_iterations = 0;
    settings.max_eigenvalue      = 1.02;
    return settings;
  }
} // namespace ncfe::internal
