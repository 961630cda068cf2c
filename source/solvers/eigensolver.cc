#include <deal.II/lac/lapack_full_matrix.h>

#include <ncfe/solvers/eigensolver.h>

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziEpetraAdapter.hpp>

// Lets Anasazi take plain functions as operators.
using BlockOperator =
  std::function<void(const Epetra_MultiVector &, Epetra_MultiVector &)>;

template <>
struct Anasazi::OperatorTraits<double, Epetra_MultiVector, BlockOperator>
{
  static void
  Apply(const BlockOperator      &op,
        const Epetra_MultiVector &source,
        Epetra_MultiVector       &result)
  {
    op(source, result);
  }
};

#include "matrix_rows.h"

namespace ncfe
{
  using internal::TrilinosVector;

  namespace
  {
    /**
     * The inverse times the mass matrix. Its largest eigenvalues are the
     * reciprocals of those wanted, and it is self-adjoint in the mass matrix's
     * scalar product.
     */
    class InverseOperator
    {
    public:
      InverseOperator(const internal::InverseFunction      &inverse,
                      const TrilinosWrappers::SparseMatrix &mass,
                      const AffineConstraints<double>      &constraints)
        : inverse(inverse)
        , mass(mass)
        , constraints(constraints)
      {}

      TrilinosVector
      zero() const
      {
        return TrilinosVector(mass.locally_owned_range_indices(),
                              mass.get_mpi_communicator());
      }

      TrilinosVector
      column_of(const Epetra_MultiVector &vectors, const int column) const
      {
        TrilinosVector result = zero();
        std::copy_n(vectors[column],
                    result.locally_owned_size(),
                    result.begin());
        return result;
      }

      TrilinosVector
      operator()(const TrilinosVector &source) const
      {
        TrilinosVector rhs = zero(), result = zero();
        mass.vmult(rhs, source);
        constraints.set_zero(rhs);
        inverse(result, rhs);
        constraints.set_zero(result);
        return result;
      }

      void
      operator()(const Epetra_MultiVector &sources,
                 Epetra_MultiVector       &results) const
      {
        for (int column = 0; column < sources.NumVectors(); ++column)
          {
            const TrilinosVector result = (*this)(column_of(sources, column));
            std::copy(result.begin(), result.end(), results[column]);
          }
      }

      const internal::InverseFunction      &inverse;
      const TrilinosWrappers::SparseMatrix &mass;
      const AffineConstraints<double>      &constraints;
    };



    /**
     * A block as wide as @p count cannot miss a copy of a multiple eigenvalue,
     * as a single Krylov sequence may.
     */
    std::vector<Eigenpair>
    by_block_krylov_schur(const InverseOperator &op,
                          const int              count,
                          const int              n_blocks)
    {
      using Vectors                = Epetra_MultiVector;
      using Operator               = BlockOperator;
      const Epetra_CrsMatrix &mass = op.mass.trilinos_matrix();

      const auto start = Teuchos::rcp(new Vectors(mass.RangeMap(), count));
      start->SetSeed(1 + 7919 * Utilities::MPI::this_mpi_process(
                                  op.mass.get_mpi_communicator()));
      start->Random();
      const auto problem =
        Teuchos::rcp(new Anasazi::BasicEigenproblem<double, Vectors, Operator>(
          Teuchos::rcp(new Operator(op)), start));
      problem->setM(
        Teuchos::rcp(new Operator([&](const Vectors &source, Vectors &result) {
          mass.Apply(source, result);
        })));
      problem->setHermitian(true);
      problem->setNEV(count);
      problem->setProblem();

      Teuchos::ParameterList settings;
      settings.set("Which", "LM");
      settings.set("Block Size", count);
      settings.set("Num Blocks", n_blocks);
      // Anasazi sizes its workspace for extra blocks only if they are dynamic.
      settings.set("Extra NEV Blocks", 1);
      settings.set("Dynamic Extra NEV", true);
      settings.set("Maximum Restarts", 500);
      settings.set("Convergence Tolerance", 1e-9);
      Anasazi::BlockKrylovSchurSolMgr<double, Vectors, Operator> solver(
        problem, settings);
      AssertThrow(solver.solve() == Anasazi::Converged,
                  SolverFailure(
                    "The eigensolver did not converge. Ask for a few "
                    "more eigenvalues, so that no cluster is cut."));

      const auto            &solution = problem->getSolution();
      std::vector<Eigenpair> pairs;
      pairs.reserve(solution.numVecs);
      for (int k = 0; k < solution.numVecs; ++k)
        pairs.push_back(
          {1 / solution.Evals[k].realpart, op.column_of(*solution.Evecs, k)});
      return pairs;
    }



    /**
     * For problems that are too small to hold a Krylov space.
     */
    std::vector<Eigenpair>
    by_dense_matrices(const InverseOperator                      &op,
                      const std::vector<types::global_dof_index> &free_dofs)
    {
      const auto combination = [&](const Vector<double> &coefficients) {
        TrilinosVector result = op.zero();
        for (unsigned int i = 0; i < free_dofs.size(); ++i)
          if (result.in_local_range(free_dofs[i]))
            result[free_dofs[i]] = coefficients[i];
        result.compress(VectorOperation::insert);
        return result;
      };

      const unsigned int       n = free_dofs.size();
      LAPACKFullMatrix<double> product(n), mass(n);
      const auto set_column = [&](LAPACKFullMatrix<double> &matrix,
                                  const unsigned int        j,
                                  const TrilinosVector     &source) {
        TrilinosVector weighted = op.zero();
        op.mass.vmult(weighted, source);
        const Vector<double> gathered(weighted);
        for (unsigned int i = 0; i < n; ++i)
          matrix(i, j) = gathered[free_dofs[i]];
      };
      for (unsigned int j = 0; j < n; ++j)
        {
          Vector<double> unit(n);
          unit[j] = 1;
          set_column(mass, j, combination(unit));
          set_column(product, j, op(combination(unit)));
        }

      std::vector<Vector<double>> vectors(n, Vector<double>(n));
      product.compute_generalized_eigenvalues_symmetric(mass, vectors);
      std::vector<Eigenpair> pairs;
      pairs.reserve(n);
      for (unsigned int k = 0; k < n; ++k)
        pairs.push_back(
          {1 / product.eigenvalue(k).real(), combination(vectors[k])});
      return pairs;
    }



    /**
     * deal.II 9.4 has no compute_set_union() for indices of 64 bits.
     */
    std::vector<types::global_dof_index>
    of_all_ranks(const std::vector<types::global_dof_index> &owned,
                 const MPI_Comm                             &communicator)
    {
      std::vector<types::global_dof_index> all;
      for (const auto &part : Utilities::MPI::all_gather(communicator, owned))
        all.insert(all.end(), part.begin(), part.end());
      std::sort(all.begin(), all.end());
      return all;
    }
  } // namespace



  std::vector<Eigenpair>
  internal::find_eigenpairs(const internal::InverseFunction      &inverse,
                            const TrilinosWrappers::SparseMatrix &mass,
                            const AffineConstraints<double>      &constraints,
                            const unsigned int                    count)
  {
    if (count == 0)
      return {};
    std::vector<types::global_dof_index> owned_free;
    for (const auto dof : mass.locally_owned_range_indices())
      if (!constraints.is_constrained(dof))
        owned_free.push_back(dof);
    const auto n_free =
      Utilities::MPI::sum<types::global_dof_index>(owned_free.size(),
                                                   mass.get_mpi_communicator());
    AssertThrow(count <= n_free,
                ExcMessage("The mesh has only " + std::to_string(n_free) +
                           " unknowns. Refine it, or ask for fewer than " +
                           std::to_string(count) + " eigenvalues."));

    const InverseOperator  op(inverse, mass, constraints);
    const unsigned int     n_blocks = std::max(6u, 30 / count);
    std::vector<Eigenpair> pairs =
      n_free > 2 * (n_blocks + 1) * count ?
        by_block_krylov_schur(op, count, n_blocks) :
        by_dense_matrices(op,
                          of_all_ranks(owned_free,
                                       mass.get_mpi_communicator()));

    std::sort(pairs.begin(), pairs.end(), [](const auto &a, const auto &b) {
      return 1 / a.value > 1 / b.value;
    });
    pairs.resize(count);
    for (Eigenpair &pair : pairs)
      constraints.set_zero(pair.vector);
    return pairs;
  }
} // namespace ncfe
