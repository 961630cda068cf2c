#ifndef ncfe_assembly_matrix_free_operator_h
#define ncfe_assembly_matrix_free_operator_h

#include <deal.II/lac/diagonal_matrix.h>

#include <ncfe/assembly/cell_operator.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/base/owned_entries.h>

#include <memory>

namespace ncfe
{
  namespace internal
  {
    class LevelMatrix;
    class Stamp;
  } // namespace internal



  /**
   * The symmetric matrix of an assembler, without a sparsity
   * pattern or a global matrix. It stands in for deal.II's MatrixFree, which
   * cannot take these elements.
   * @code
   * const ncfe::MatrixFreeOperator A(assembler);
   * assembler.assemble_rhs(rhs);
   * SolverCG<VectorType>(control).solve(A, u, rhs, *A.inverse_diagonal(rhs));
   * constraints.distribute(u);
   * @endcode
   * The SIMD kernels integrate each cell once, and the lower triangle of its
   * matrix is kept. For these elements that is less than the geometry at the
   * quadrature points would be, and less than half of a sparse matrix.
   * Constraints are applied as by AffineConstraints, except that constrained
   * DoFs have rows of the identity.
   *
   * It throws once the mesh, its vertices, the DoFs or the constraints have
   * changed; new inhomogeneities do not count. On a large mesh, a few moved
   * vertices show only by the signal `mesh_movement`.
   *
   * The form must have no terms on interior faces. Vectors must store their
   * owned entries consecutively, as Vector and the distributed vectors of
   * deal.II and Trilinos do. All ranks must make each call, and vmult() uses
   * the threads of MultithreadInfo. Copies share their data, so apply one at a
   * time.
   */
  class MatrixFreeOperator : public internal::Observable
  {
  public:
    using value_type = double;
    using size_type  = types::global_dof_index;

    /**
     * The assembler is not needed afterwards.
     */
    template <typename Assembler,
              typename = decltype(std::declval<Assembler>().cell_operator())>
    explicit MatrixFreeOperator(const Assembler &assembler)
      : MatrixFreeOperator(build(assembler.cell_operator()))
    {}

    MatrixFreeOperator(std::shared_ptr<const internal::LevelMatrix> matrix,
                       std::shared_ptr<const internal::Stamp>       stamp)
      : matrix(std::move(matrix))
      , stamp(std::move(stamp))
    {}

    template <typename VectorType>
    void
    vmult(VectorType &result, const VectorType &source) const
    {
      apply(internal::owned_entries(result), internal::owned_entries(source));
    }

    template <typename VectorType>
    void
    Tvmult(VectorType &result, const VectorType &source) const
    {
      vmult(result, source);
    }

    /**
     * Jacobi's preconditioner, as PreconditionChebyshev takes it. It gets the
     * layout of @p model.
     */
    template <typename VectorType>
    std::shared_ptr<DiagonalMatrix<VectorType>>
    inverse_diagonal(const VectorType &model) const
    {
      auto jacobi = std::make_shared<DiagonalMatrix<VectorType>>();
      jacobi->get_vector().reinit(model);
      write_inverse_diagonal(internal::owned_entries(jacobi->get_vector()));
      return jacobi;
    }

    size_type
    m() const;

    size_type
    n() const
    {
      return m();
    }

    /**
     * Throws: single entries are not stored.
     */
    double
    el(const size_type row, const size_type column) const;

    /**
     * An upper bound on the largest eigenvalue.
     */
    double
    norm_bound() const;

    std::size_t
    memory_consumption() const;

  private:
    template <int dim>
    static MatrixFreeOperator
    build(const internal::CellOperator<dim> &form);

    void
    require_current() const;

    void
    apply(const ArrayView<double>       &result,
          const ArrayView<const double> &source) const;

    void
    write_inverse_diagonal(const ArrayView<double> &entries) const;

    std::shared_ptr<const internal::LevelMatrix> matrix;
    std::shared_ptr<const internal::Stamp>       stamp;
  };
} // namespace ncfe

#endif
