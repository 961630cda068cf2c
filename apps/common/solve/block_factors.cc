#include <deal.II/lac/trilinos_index_access.h>

#include <Epetra_Import.h>
#include <Epetra_Vector.h>

#include "linear_solver.h"

namespace ncfe::apps
{
  Inverse
  factorize_without(const Matrix                    &matrix,
                    const std::vector<unsigned int> &positions)
  {
    const Epetra_CrsMatrix &all = matrix.trilinos_matrix();
    Epetra_Vector           drops_row(all.RowMap()), drops_column(all.ColMap());
    for (const unsigned int k : positions)
      drops_row[int(k)] = 1;
    drops_column.Import(drops_row,
                        Epetra_Import(all.ColMap(), all.RowMap()),
                        Insert);

    Epetra_CrsMatrix block(Copy,
                           all.RowMap(),
                           all.ColMap(),
                           all.MaxNumEntries());
    for (int row = 0; row < all.NumMyRows(); ++row)
      {
        int     length = 0, *columns = nullptr;
        double *values = nullptr;
        all.ExtractMyRowView(row, length, values, columns);
        const int diagonal =
          all.ColMap().LID(TrilinosWrappers::global_index(all.RowMap(), row));
        const double one = 1;
        if (drops_row[row] != 0)
          block.InsertMyValues(row, 1, &one, &diagonal);
        else
          for (int k = 0; k < length; ++k)
            if (drops_column[columns[k]] == 0)
              block.InsertMyValues(row, 1, values + k, columns + k);
      }
    block.FillComplete();

    const auto copy = std::make_shared<Matrix>();
    copy->reinit(block);
    return {"a factorized block",
            [copy, factors = std::make_shared<Factorization>(*copy)](
              GlobalVector &result, const GlobalVector &source) {
              factors->vmult(result, source);
            }};
  }
} // namespace ncfe::apps
