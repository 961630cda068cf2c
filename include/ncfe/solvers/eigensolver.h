#ifndef ncfe_solvers_eigensolver_h
#define ncfe_solvers_eigensolver_h

#include <ncfe/base/config.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/lac/affine_constraints.h>
#  include <deal.II/lac/trilinos_sparse_matrix.h>
#  include <deal.II/lac/trilinos_vector.h>

#  include <ncfe/base/solver_failure.h>

#  include <functional>

namespace ncfe
{
  struct Eigenpair
  {
    double value;

    /// With unit norm in the mass matrix, and zero in constrained entries.
    TrilinosWrappers::MPI::Vector vector;
  };

  namespace internal
  {
    using InverseFunction =
      std::function<void(TrilinosWrappers::MPI::Vector &,
                         const TrilinosWrappers::MPI::Vector &)>;

    std::vector<Eigenpair>
    find_eigenpairs(const InverseFunction                &inverse,
                    const TrilinosWrappers::SparseMatrix &mass,
                    const AffineConstraints<double>      &constraints,
                    const unsigned int                    count);
  } // namespace internal

  /**
   * The @p count lowest eigenpairs of $Ax = \lambda Mx$ for a symmetric
   * positive definite $A$, by the block Krylov-Schur method of Anasazi.
   * Multiple eigenvalues are all found, and constrained DoFs take no part.
   *
   * The vmult() of @p inverse solves with $A$, as that of a Factorization or of
   * `inverse_operator()` does. All ranks must call this. It throws
   * SolverFailure if the iteration stalls.
   */
  template <typename Inverse>
  std::vector<Eigenpair>
  lowest_eigenpairs(const Inverse                        &inverse,
                    const TrilinosWrappers::SparseMatrix &mass,
                    const AffineConstraints<double>      &constraints,
                    const unsigned int                    count)
  {
    return internal::find_eigenpairs(
      [&](auto &result, const auto &source) { inverse.vmult(result, source); },
      mass,
      constraints,
      count);
  }
} // namespace ncfe

#endif

#endif
