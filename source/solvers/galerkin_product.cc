#include <deal.II/lac/trilinos_index_access.h>

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Import.h>

#include "galerkin_product.h"

namespace ncfe::internal
{
  namespace
  {
    template <typename Work>
    void
    for_each_entry(const Epetra_CrsMatrix &matrix,
                   const int               row,
                   const Work             &work)
    {
      int     length = 0, *columns = nullptr;
      double *values = nullptr;
      matrix.ExtractMyRowView(row, length, values, columns);
      for (int k = 0; k < length; ++k)
        work(columns[k], values[k]);
    }



    /**
     * A sparse sum of rows of one matrix.
     */
    class RowSum
    {
    public:
      explicit RowSum(const Epetra_CrsMatrix &matrix)
        : matrix(matrix)
        , sums(matrix.NumMyCols())
        , is_listed(sums.size())
      {}

      void
      add(const double factor, const int row)
      {
        for_each_entry(matrix, row, [&](const int column, const double value) {
          if (!std::exchange(is_listed[column], 1))
            columns.push_back(column);
          sums[column] += factor * value;
        });
      }

      /**
       * Calls @p work with each column and its sum, and starts anew.
       */
      template <typename Work>
      void
      drain(const Work &work)
      {
        for (const int column : columns)
          {
            work(column, std::exchange(sums[column], 0.));
            is_listed[column] = 0;
          }
        columns.clear();
      }

    private:
      const Epetra_CrsMatrix   &matrix;
      std::vector<double>       sums;
      std::vector<std::uint8_t> is_listed;
      std::vector<int>          columns;
    };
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
      for_each_entry(P, row, [&](const int column, const double value) {
        transposed[column].emplace_back(row, value);
      });

    auto product = std::make_unique<Epetra_FECrsMatrix>(Copy, P.DomainMap(), 0);
    RowSum                                         of_A(A), of_product(right);
    std::vector<TrilinosWrappers::types::int_type> columns;
    std::vector<double>                            values;
    for (int row = 0; row < P.NumMyCols(); ++row)
      {
        for (const auto &[fine_row, weight] : transposed[row])
          of_A.add(weight, fine_row);
        of_A.drain([&](const int column, const double value) {
          of_product.add(value, column);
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
