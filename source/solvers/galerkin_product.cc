#include <deal.II/lac/trilinos_index_access.h>

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Import.h>

#include "galerkin_product.h"
#include "matrix_rows.h"
#include "sparse_rows.h"

namespace ncfe::internal
{
  namespace
  {
    void
    add_row(RowSum                 &sum,
            const double            factor,
            const Epetra_CrsMatrix &matrix,
            const int               row)
    {
      for_each_in_row(matrix, row, [&](const int column, const double value) {
        sum.add(column, factor * value);
      });
    }
  } // namespace



  std::unique_ptr<Epetra_CrsMatrix>
  galerkin_product(const Epetra_CrsMatrix &A, const Epetra_CrsMatrix &P)
  {
    using TrilinosWrappers::global_index;
    Epetra_CrsMatrix right(Copy, A.ColMap(), 0);
    right.Import(P, Epetra_Import(A.ColMap(), P.RowMap()), Insert);
    right.FillComplete(P.DomainMap(), P.RangeMap());

    std::vector<std::vector<std::pair<int, double>>> transposed(P.NumMyCols());
    for (int row = 0; row < P.NumMyRows(); ++row)
      for_each_in_row(P, row, [&](const int column, const double value) {
        transposed[column].emplace_back(row, value);
      });

    auto product = std::make_unique<Epetra_FECrsMatrix>(Copy, P.DomainMap(), 0);
    RowSum of_A(A.NumMyCols()), of_product(right.NumMyCols());
    std::vector<TrilinosWrappers::types::int_type> columns;
    std::vector<double>                            values;
    for (int row = 0; row < P.NumMyCols(); ++row)
      {
        for (const auto &[fine_row, weight] : transposed[row])
          add_row(of_A, weight, A, fine_row);
        of_A.drain([&](const int column, const double value) {
          add_row(of_product, value, right, column);
        });
        columns.clear();
        values.clear();
        of_product.drain([&](const int column, const double value) {
          columns.push_back(global_index(right.ColMap(), column));
          values.push_back(value);
        });
        const auto index = global_index(P.ColMap(), row);
        product->InsertGlobalValues(
          1, &index, columns.size(), columns.data(), values.data());
      }
    for (int row = 0; row < P.DomainMap().NumMyElements(); ++row)
      {
        const auto   index = global_index(P.DomainMap(), row);
        const double zero  = 0;
        product->InsertGlobalValues(1, &index, 1, &index, &zero);
      }
    AssertThrow(product->GlobalAssemble() == 0,
                ExcMessage("Trilinos could not form the auxiliary matrix."));
    return product;
  }
} // namespace ncfe::internal
