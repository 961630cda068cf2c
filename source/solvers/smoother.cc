#include <deal.II/lac/solver_cg.h>

#include <random>

#include "smoother.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * The rows in which #mask is not zero.
     */
    struct BlockOfMatrix
    {
      void
      vmult(TrilinosWrappers::MPI::Vector       &result,
            const TrilinosWrappers::MPI::Vector &source) const
      {
        matrix.vmult(result, source);
        std::transform(result.begin(),
                       result.end(),
                       mask.begin(),
                       result.begin(),
                       [](const double entry, const double marker) {
                         return marker != 0 ? entry : 0;
                       });
      }

      const TrilinosWrappers::SparseMatrix &matrix;
      const TrilinosWrappers::MPI::Vector  &mask;
    };
  } // namespace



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



  Smoother::AdditionalData
  smoother_settings_for_block(const TrilinosWrappers::SparseMatrix &matrix,
                              const IndexSet                       &rows,
                              const unsigned int                    degree,
                              const double                          range)
  {
    using Vector         = TrilinosWrappers::MPI::Vector;
    const IndexSet owned = matrix.locally_owned_range_indices();

    Smoother::AdditionalData settings;
    settings.preconditioner = std::make_shared<Scaling>();
    Vector &inverse         = settings.preconditioner->get_vector();
    inverse.reinit(owned, matrix.get_mpi_communicator());

    // This start has as much of a stiff material as of a soft one.
    Vector       start(inverse), unused(inverse);
    std::mt19937 random(owned.is_empty() ? 0 : *owned.begin());
    for (const auto row : rows)
      {
        const auto   k        = owned.index_within_set(row);
        const double diagonal = std::abs(matrix.diag_element(row));
        inverse.begin()[k]    = 1 / diagonal;
        start.begin()[k] =
          std::sqrt(diagonal) * (1. * random() / random.max() - 0.5);
      }

    double           largest = 1;
    ReductionControl lanczos(15, 0, 1e-8, false, false);
    SolverCG<Vector> solver(lanczos);
    solver.connect_eigenvalues_slot([&](const std::vector<double> &values) {
      for (const double value : values)
        largest = std::max(largest, value);
    });
    try
      {
        solver.solve(BlockOfMatrix{matrix, inverse},
                     unused,
                     start,
                     *settings.preconditioner);
      }
    catch (const SolverControl::NoConvergence &)
      {}

    settings.degree              = degree;
    settings.smoothing_range     = range;
    settings.eig_cg_n_iterations = 0;
    settings.max_eigenvalue      = 1.15 * largest;
    return settings;
  }
} // namespace ncfe::internal
