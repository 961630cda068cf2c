#ifndef ncfe_solvers_elliptic_preconditioner_h
#define ncfe_solvers_elliptic_preconditioner_h

#include <ncfe/solvers/multigrid.h>

#ifdef NCFE_WITH_EPETRA

namespace ncfe
{
  /**
   * The preconditioner that suits a definite problem of second order, for any
   * element. From an assembler it is PreconditionMultigrid. From a matrix it is
   * PreconditionAuxiliarySpace for frames and the library's elements of higher
   * order, and else algebraic multigrid.
   * @code
   * ncfe::PreconditionElliptic preconditioner;
   * preconditioner.initialize(assembler, velocity);
   * @endcode
   * The rest is as for PreconditionMultigrid.
   */
  class PreconditionElliptic : public internal::Observable
  {
  public:
    PreconditionElliptic();

    ~PreconditionElliptic() override;

    /**
     * Whether PreconditionMultigrid serves the element. It does on any mesh.
     */
    template <int dim>
    static bool
    suits_multigrid(const FiniteElement<dim> &fe, const Triangulation<dim> &)
    {
      return PreconditionMultigrid::supports(fe);
    }

    /**
     * For the diagonal block of a @p field, which is a scalar or vector
     * extractor. The assembler is not needed afterwards.
     */
    template <int dim>
    void
    initialize(const Assembler<dim> &assembler, const internal::Field &field);

    /**
     * For a matrix, which must outlive this object. It uses no mesh levels.
     */
    template <int dim>
    void
    initialize(const DoFHandler<dim>                &dof_handler,
               const AffineConstraints<double>      &constraints,
               const TrilinosWrappers::SparseMatrix &matrix);

    template <typename VectorType>
    void
    vmult(VectorType &result, const VectorType &source) const
    {
      apply(internal::owned_entries(result), internal::owned_entries(source));
    }

    /**
     * "multigrid", "an auxiliary space" or "AMG".
     */
    std::string
    get_name() const;

  private:
    void
    apply(const ArrayView<double>       &result,
          const ArrayView<const double> &source) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };
} // namespace ncfe

#endif

#endif
