#include <deal.II/lac/solver_minres.h>
#include <deal.II/lac/trilinos_index_access.h>

#include <ncfe/dofs/stamp.h>
#include <ncfe/solvers/factorization.h>
#include <ncfe/solvers/reduced_morley_solver.h>

#include <EpetraExt_MatrixMatrix.h>
#include <EpetraExt_Transpose_RowMatrix.h>

#include <optional>

#include "matrix_rows.h"

namespace ncfe
{
  namespace
  {
    using SaddleVector = SolverReducedMorley::VectorType;
    using EpetraIndex  = TrilinosWrappers::types::int_type;

    constexpr double regularization = 1e-11;

    /**
     * Inserts a block whose first entry goes to the given row and column.
     */
    void
    insert_block(const Epetra_CrsMatrix &block,
                 const EpetraIndex       first_row,
                 const EpetraIndex       first_column,
                 Epetra_CrsMatrix       &target)
    {
      using TrilinosWrappers::global_index;
      std::vector<EpetraIndex> indices;
      for (int row = 0; row < block.NumMyRows(); ++row)
        {
          int     length = 0, *columns = nullptr;
          double *values = nullptr;
          block.ExtractMyRowView(row, length, values, columns);
          indices.resize(length);
          for (int k = 0; k < length; ++k)
            indices[k] =
              first_column + global_index(block.ColMap(), columns[k]);
          target.InsertGlobalValues(first_row +
                                      global_index(block.RowMap(), row),
                                    length,
                                    values,
                                    indices.data());
        }
    }

    void
    insert_diagonal(const IndexSet   &rows,
                    const EpetraIndex first,
                    const double      value,
                    Epetra_CrsMatrix &target)
    {
      for (const auto row : rows)
        {
          const EpetraIndex index = first + row;
          target.InsertGlobalValues(index, 1, &value, &index);
        }
    }

    template <typename Apply>
    struct AsOperator
    {
      void
      vmult(SaddleVector &result, const SaddleVector &source) const
      {
        apply(result, source);
      }

      const Apply &apply;
    };
  } // namespace



  /**
   * A *joint* vector holds a rank's entries of u, then those of lambda.
   */
  struct SolverReducedMorley::Implementation
  {
    Implementation(const DoFHandler<2>                  &dof_handler,
                   const AffineConstraints<double>      &constraints,
                   const TrilinosWrappers::SparseMatrix &A)
      : A(A)
      , communicator(A.get_mpi_communicator())
      , inverse_diagonal(dof_handler.locally_owned_dofs(), communicator)
      , stamp(dof_handler)
    {
      stamp.watch_vertices(dof_handler.get_triangulation());
      stamp.watch(constraints, true);
      stamp.watch("the matrix", A, [&A]() {
        const Epetra_CrsMatrix &entries = A.trilinos_matrix();
        std::uint64_t           hash    = 0;
        for (int row = 0; row < entries.NumMyRows(); ++row)
          hash =
            internal::fingerprint(entries[row],
                                  sizeof(double) * entries.NumMyEntries(row),
                                  hash);
        return hash;
      });

      make_reduced_morley_constraints(dof_handler, constraints, B, g);
      A.trilinos_matrix().ExtractDiagonalCopy(
        *inverse_diagonal.trilinos_vector()(0));
      for (double &entry : inverse_diagonal)
        entry = 1 / entry;

      scale_rows();
      if (g.linfty_norm() > 0)
        project_data();

      joint.set_size(A.m() + B.m());
      joint.add_indices(dof_handler.locally_owned_dofs());
      joint.add_indices(g.locally_owned_elements(), A.m());
    }

    /**
     * Both rows of a cell get one factor, so that a row of rounding errors
     * stays small.
     */
    void
    scale_rows()
    {
      TrilinosWrappers::SparseMatrix squares;
      squares.copy_from(B);
      for (auto &entry : squares)
        entry.value() = entry.value() * entry.value();
      SaddleVector factors(g);
      squares.vmult(factors, inverse_diagonal);

      for (double *pair = factors.begin(); pair != factors.end(); pair += 2)
        {
          const double largest = std::max(pair[0], pair[1]);
          pair[0] = pair[1] = largest > 0 ? 1 / std::sqrt(largest) : 0;
        }
      const_cast<Epetra_CrsMatrix &>(B.trilinos_matrix())
        .LeftScale(*factors.trilinos_vector()(0));
      g.scale(factors);
    }

    /**
     * The second pass removes what the regularization left.
     */
    void
    project_data()
    {
      SaddleVector projected(g), residual(g), lambda(g), u(inverse_diagonal);
      projected = 0;
      for (unsigned int pass = 0; pass < 2; ++pass)
        {
          residual = g;
          residual -= projected;
          schur_factors().solve(lambda.begin(), residual.begin());
          B.Tvmult(u, lambda);
          u.scale(inverse_diagonal);
          B.vmult_add(projected, u);
        }
      g = projected;
    }

    const internal::Factorization &
    schur_factors()
    {
      if (Q_factors)
        return *Q_factors;

      Epetra_CrsMatrix scaled(B.trilinos_matrix());
      scaled.RightScale(*inverse_diagonal.trilinos_vector()(0));
      Epetra_CrsMatrix product(Copy, scaled.RowMap(), 0);
      AssertThrow(EpetraExt::MatrixMatrix::Multiply(
                    scaled, false, B.trilinos_matrix(), true, product) == 0,
                  ExcMessage("Trilinos could not multiply the constraints."));

      Q.emplace(Copy, scaled.RowMap(), 19);
      insert_block(product, 0, 0, *Q);
      insert_diagonal(g.locally_owned_elements(), 0, regularization, *Q);
      Q->FillComplete();
      return Q_factors.emplace(*Q);
    }

    const internal::Factorization &
    joint_factors()
    {
      if (K_factors)
        return *K_factors;

      EpetraExt::RowMatrix_Transpose transpose;
      K.emplace(Copy, joint.make_trilinos_map(communicator), 24);
      insert_block(A.trilinos_matrix(), 0, 0, *K);
      insert_block(B.trilinos_matrix(), A.m(), 0, *K);
      insert_block(dynamic_cast<Epetra_CrsMatrix &>(transpose(
                     const_cast<Epetra_CrsMatrix &>(B.trilinos_matrix()))),
                   0,
                   A.m(),
                   *K);
      insert_diagonal(g.locally_owned_elements(), A.m(), -regularization, *K);
      K->FillComplete();
      return K_factors.emplace(*K);
    }

    void
    join(const SaddleVector &u,
         const SaddleVector &lambda,
         SaddleVector       &both) const
    {
      std::copy(lambda.begin(),
                lambda.end(),
                std::copy(u.begin(), u.end(), both.begin()));
    }

    void
    split(const SaddleVector &both, SaddleVector &u, SaddleVector &lambda) const
    {
      const auto middle = both.begin() + (u.end() - u.begin());
      std::copy(both.begin(), middle, u.begin());
      std::copy(middle, both.end(), lambda.begin());
    }

    /**
     * Applies the matrix with @p shift in place of its zero block.
     */
    void
    multiply(SaddleVector       &result,
             const SaddleVector &source,
             const double        shift) const
    {
      SaddleVector u(inverse_diagonal), first(u), lambda(g), second(g);
      split(source, u, lambda);
      A.vmult(first, u);
      B.Tvmult_add(first, lambda);
      B.vmult(second, u);
      second.add(shift, lambda);
      join(first, second, result);
    }

    SaddleVector
    joint_rhs(const SaddleVector &solution, const SaddleVector &rhs) const
    {
      stamp.require_current("SolverReducedMorley", "Build a new one.");
      const auto fits = [&](const SaddleVector &vector) {
        return !vector.has_ghost_elements() &&
               vector.trilinos_partitioner().SameAs(
                 A.trilinos_matrix().RowMap());
      };
      AssertThrow(fits(solution) && fits(rhs),
                  ExcMessage("The vectors must hold the locally owned DoFs, "
                             "and no ghost entries."));
      SaddleVector both(joint, communicator);
      join(rhs, g, both);
      return both;
    }

    const TrilinosWrappers::SparseMatrix &A;
    const MPI_Comm                        communicator;
    TrilinosWrappers::SparseMatrix        B;
    SaddleVector                          inverse_diagonal, g;
    IndexSet                              joint;
    internal::Stamp                       stamp;

    std::optional<Epetra_CrsMatrix>        Q, K;
    std::optional<internal::Factorization> Q_factors, K_factors;
  };



  SolverReducedMorley::SolverReducedMorley(
    const DoFHandler<2>                  &dof_handler,
    const AffineConstraints<double>      &constraints,
    const TrilinosWrappers::SparseMatrix &matrix)
  {
    internal::require_rows_of(dof_handler, matrix);
    implementation =
      std::make_unique<Implementation>(dof_handler, constraints, matrix);
  }



  SolverReducedMorley::~SolverReducedMorley() = default;



  void
  SolverReducedMorley::solve(VectorType &solution, const VectorType &rhs) const
  {
    Implementation    &state = *implementation;
    const SaddleVector b     = state.joint_rhs(solution, rhs);
    SaddleVector       x(b), residual(b), update(b), lambda(state.g);
    state.joint_factors().solve(x.begin(), b.begin());

    // One step of refinement undoes the regularization.
    state.multiply(residual, x, 0);
    residual.sadd(-1, b);
    state.joint_factors().solve(update.begin(), residual.begin());
    x += update;
    state.split(x, solution, lambda);
  }



  void
  SolverReducedMorley::iterate(
    SolverControl                                               &control,
    VectorType                                                  &solution,
    const VectorType                                            &rhs,
    const std::function<void(VectorType &, const VectorType &)> &preconditioner)
    const
  {
    Implementation    &state = *implementation;
    const SaddleVector b     = state.joint_rhs(solution, rhs);
    SaddleVector       x(state.joint, state.communicator);
    SaddleVector       u(rhs), first(rhs), lambda(state.g), second(state.g);

    const auto matrix = [&](SaddleVector &result, const SaddleVector &source) {
      state.multiply(result, source, -regularization);
    };
    const auto blocks = [&](SaddleVector &result, const SaddleVector &source) {
      state.split(source, u, lambda);
      preconditioner(first, u);
      state.schur_factors().solve(second.begin(), lambda.begin());
      state.join(first, second, result);
    };
    SolverMinRes<SaddleVector>(control).solve(
      AsOperator<decltype(matrix)>{matrix},
      x,
      b,
      AsOperator<decltype(blocks)>{blocks});
    state.split(x, solution, lambda);
  }
} // namespace ncfe
