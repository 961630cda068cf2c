#include <deal.II/lac/trilinos_index_access.h>

#include <ncfe/solvers/factorization.h>

#include <Amesos.h>
#include <Amesos_BaseSolver.h>
#include <Epetra_Import.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Vector.h>

namespace ncfe::internal
{
  namespace
  {
    std::unique_ptr<Epetra_CrsMatrix>
    block_without(const Epetra_CrsMatrix &all, const IndexSet &left_out)
    {
      const auto dof_of = [&](const int row) {
        return TrilinosWrappers::global_index(all.RowMap(), row);
      };
      Epetra_Vector drops_row(all.RowMap()), drops_column(all.ColMap());
      for (int row = 0; row < all.NumMyRows(); ++row)
        drops_row[row] = left_out.is_element(dof_of(row));
      drops_column.Import(drops_row,
                          Epetra_Import(all.ColMap(), all.RowMap()),
                          Insert);

      auto block = std::make_unique<Epetra_CrsMatrix>(Copy,
                                                      all.RowMap(),
                                                      all.ColMap(),
                                                      all.MaxNumEntries());
      for (int row = 0; row < all.NumMyRows(); ++row)
        {
          int     length = 0, *columns = nullptr;
          double *values = nullptr;
          all.ExtractMyRowView(row, length, values, columns);
          const int    diagonal = all.ColMap().LID(dof_of(row));
          const double one      = 1;
          if (drops_row[row] != 0)
            block->InsertMyValues(row, 1, &one, &diagonal);
          else
            for (int k = 0; k < length; ++k)
              if (drops_column[columns[k]] == 0)
                block->InsertMyValues(row, 1, values + k, columns + k);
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
    : implementation(std::make_unique<Implementation>(matrix))
  {}



  Factorization::Factorization(const TrilinosWrappers::SparseMatrix &matrix,
                               const IndexSet                       &left_out)
  {
    auto block     = block_without(matrix.trilinos_matrix(), left_out);
    implementation = std::make_unique<Implementation>(*block);
    implementation->own_matrix = std::move(block);
  }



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
