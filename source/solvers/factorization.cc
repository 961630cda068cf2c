#include <ncfe/solvers/factorization.h>

#include <Amesos.h>
#include <Amesos_BaseSolver.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_Vector.h>

namespace ncfe::internal
{
  struct Factorization::Implementation
  {
    explicit Implementation(const Epetra_CrsMatrix &matrix)
      : solution(matrix.DomainMap())
      , rhs(matrix.RangeMap())
      , problem(const_cast<Epetra_CrsMatrix *>(&matrix), &solution, &rhs)
    {}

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

    Epetra_Vector                      solution, rhs;
    Epetra_LinearProblem               problem;
    std::unique_ptr<Amesos_BaseSolver> solver;
  };



  Factorization::Factorization(const Epetra_CrsMatrix &matrix)
    : implementation(std::make_unique<Implementation>(matrix))
  {
    // KLU always exists and starts faster, but works on one rank and fills in
    // much more.
    const bool uses_mumps =
      matrix.NumGlobalRows64() > 2000 && Amesos().Query("Amesos_Mumps");
    AssertThrow(uses_mumps ? implementation->factorize("Amesos_Mumps", 100) ||
                               implementation->factorize("Amesos_Mumps", 1000) :
                             implementation->factorize("Amesos_Klu", 0),
                SolverFailure(
                  "The direct solver failed: the matrix is singular, "
                  "or its factors do not fit into memory."));
  }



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
