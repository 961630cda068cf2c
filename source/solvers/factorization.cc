#include <ncfe/solvers/factorization.h>

#include <Amesos.h>
#include <Amesos_BaseSolver.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Vector.h>

#include "matrix_rows.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Amesos passes only indices of 32 bits to MUMPS.
     */
    Epetra_Map
    with_short_indices(const Epetra_Map &map)
    {
      AssertThrow(map.MaxAllGID64() <= std::numeric_limits<int>::max(),
                  SolverFailure("The direct solver takes at most 2^31 rows. "
                                "Use an iterative solver."));
      std::vector<int> indices(map.NumMyElements());
      for (int k = 0; k < map.NumMyElements(); ++k)
        indices[k] = static_cast<int>(map.GID64(k));
      return {-1, map.NumMyElements(), indices.data(), 0, map.Comm()};
    }



    /**
     * A copy with short indices, in which the rows and columns in @p left_out
     * are those of the identity.
     */
    std::unique_ptr<Epetra_CrsMatrix>
    block_without(const Epetra_CrsMatrix &all, const IndexSet &left_out)
    {
      std::vector<double> drops_row(all.NumMyRows());
      std::vector<int>    lengths(all.NumMyRows());
      for (int row = 0; row < all.NumMyRows(); ++row)
        {
          drops_row[row] = left_out.is_element(all.GRID64(row));
          lengths[row]   = std::max(1, all.NumMyEntries(row));
        }
      const std::vector<double> drops_column = by_column(all, drops_row);

      auto block =
        std::make_unique<Epetra_CrsMatrix>(Copy,
                                           with_short_indices(all.RowMap()),
                                           with_short_indices(all.ColMap()),
                                           lengths.data());
      for (int row = 0; row < all.NumMyRows(); ++row)
        {
          const auto insert = [&](const int column, const double value) {
            block->InsertMyValues(row, 1, &value, &column);
          };
          if (drops_row[row] != 0)
            insert(block->LCID(block->GRID(row)), 1);
          else
            for_each_in_row(all,
                            row,
                            [&](const int column, const double value) {
                              if (drops_column[column] == 0)
                                insert(column, value);
                            });
        }
      block->FillComplete();
      return block;
    }
  } // namespace



  struct Factorization::Implementation
  {
    explicit Implementation(const Epetra_CrsMatrix &matrix)
      : solution(matrix.DomainMap())
      , rhs(matrix.RangeMap())
      , problem(const_cast<Epetra_CrsMatrix *>(&matrix), &solution, &rhs)
    {
      // KLU always exists and starts faster, but works on one rank and fills in
      // much more.
      const bool uses_mumps =
        matrix.NumGlobalRows64() > 2000 && Amesos().Query("Amesos_Mumps");
      AssertThrow(uses_mumps ? factorize("Amesos_Mumps", 100) ||
                                 factorize("Amesos_Mumps", 1000) :
                               factorize("Amesos_Klu", 0),
                  SolverFailure(
                    "The direct solver failed: the matrix is singular, "
                    "or its factors do not fit into memory."));
    }

    explicit Implementation(std::unique_ptr<Epetra_CrsMatrix> matrix)
      : Implementation(*matrix)
    {
      own_matrix = std::move(matrix);
    }

    bool
    factorize(const char *method, const int spare_percent)
    {
      solver.reset(Amesos().Create(method, problem));
      Teuchos::ParameterList settings;
      settings.sublist("mumps").set("ICNTL(14)", spare_percent);
      solver->SetParameters(settings);
      return all_succeed(solver->SymbolicFactorization()) &&
             all_succeed(solver->NumericFactorization());
    }

    bool
    all_succeed(const int status) const
    {
      int failed = status != 0, any = 0;
      rhs.Comm().MaxAll(&failed, &any, 1);
      return any == 0;
    }

    std::unique_ptr<Epetra_CrsMatrix>  own_matrix;
    Epetra_Vector                      solution, rhs;
    Epetra_LinearProblem               problem;
    std::unique_ptr<Amesos_BaseSolver> solver;
  };



  Factorization::Factorization(const Epetra_CrsMatrix &matrix)
    : implementation(
        matrix.RowMap().GlobalIndicesInt() ?
          std::make_unique<Implementation>(matrix) :
          std::make_unique<Implementation>(
            block_without(matrix, IndexSet(matrix.NumGlobalRows64()))))
  {}



  Factorization::Factorization(const TrilinosWrappers::SparseMatrix &matrix,
                               const IndexSet                       &left_out)
    : implementation(std::make_unique<Implementation>(
        block_without(matrix.trilinos_matrix(), left_out)))
  {}



  Factorization::Factorization(Factorization &&) noexcept = default;



  Factorization::~Factorization() = default;



  void
  Factorization::require_size(const std::ptrdiff_t n_entries) const
  {
    AssertThrow(n_entries == implementation->rhs.MyLength(),
                ExcMessage("The vectors must hold the locally owned rows, and "
                           "no ghost entries."));
  }



  void
  Factorization::solve(double *solution, const double *rhs) const
  {
    Implementation &state = *implementation;
    std::copy_n(rhs, state.rhs.MyLength(), state.rhs.Values());
    AssertThrow(state.all_succeed(state.solver->Solve()),
                SolverFailure(
                  "The direct solver could not apply its factors."));
    std::copy_n(state.solution.Values(), state.solution.MyLength(), solution);
  }
} // namespace ncfe::internal
