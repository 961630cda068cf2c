#ifndef ncfe_solvers_saddle_point_h
#define ncfe_solvers_saddle_point_h

#include <ncfe/assembly/assembler.h>
#include <ncfe/assembly/matrix_free_operator.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/lac/trilinos_vector.h>

namespace ncfe
{
  namespace internal
  {
    class SubspaceCorrection;
  }

  /**
   * A preconditioner for GMRES on a system such as Stokes's,
   * @f[
   *   \begin{pmatrix} A & B^T \\ B & -C \end{pmatrix},
   *   \qquad\text{namely the inverse of}\quad
   *   \begin{pmatrix} \tilde A & B^T \\ 0 & -\tilde S \end{pmatrix}.
   * @f]
   * $\tilde S$ stands for the Schur complement $C + BA^{-1}B^T$. It is the
   * diagonal of a second form, for Stokes flow the pressure's mass matrix over
   * the viscosity:
   * @code
   * schur.cells().add(value(p), 1 / viscosity, value(p));
   * multigrid.initialize(assembler, u);
   *
   * ncfe::PreconditionSaddlePoint block;
   * block.initialize(matrix,
   *                  ncfe::Assembler<dim>(schur, dof_handler, constraints),
   *                  p,
   *                  multigrid);
   * @endcode
   * The matrix has no blocks, and the DoFs may have any order. Use it from the
   * right, so that GMRES measures the true residual.
   *
   * It throws once the mesh or the DoFs have changed. All ranks must make each
   * call.
   */
  class PreconditionSaddlePoint : public internal::Observable
  {
  public:
    /**
     * @p inverse is anything with a vmult() that applies $\tilde A^{-1}$ to a
     * vector of the whole system, and may do what it likes with the pressure.
     * That is a Trilinos vector for a Trilinos matrix, and else a Vector.
     *
     * The matrix must outlive this object, and so must @p inverse unless it is
     * a temporary. The assembler is not needed afterwards.
     */
    template <typename MatrixType, int dim, typename Inverse>
    void
    initialize(const MatrixType      &matrix,
               const Assembler<dim>  &schur,
               const internal::Field &pressure,
               Inverse              &&inverse)
    {
      constexpr bool is_trilinos =
        std::is_base_of_v<TrilinosWrappers::SparseMatrix, MatrixType>;
      std::conditional_t<is_trilinos,
                         TrilinosWrappers::MPI::Vector,
                         Vector<double>>
                             model;
      const DoFHandler<dim> &dof_handler = schur.get_dof_handler();
      if constexpr (is_trilinos)
        model.reinit(dof_handler.locally_owned_dofs(),
                     communicator_of(dof_handler));
      else
        model.reinit(dof_handler.n_dofs());

      apply = {};
      schur.assemble_diagonal(model);
      invert_schur(dof_handler,
                   pressure,
                   internal::owned_entries(std::as_const(model)));
      require_size(matrix.m(), dof_handler.n_dofs());

      apply = [&matrix,
               inverse = internal::hold(std::forward<Inverse>(inverse)),
               update  = model,
               remainder =
                 model](const PreconditionSaddlePoint &self,
                        const ArrayView<double>       &result,
                        const ArrayView<const double> &source) mutable {
        update = 0;
        self.write_pressure(update.begin(), source.data());
        std::copy(update.begin(), update.end(), result.begin());
        matrix.vmult(remainder, update);
        std::transform(source.begin(),
                       source.end(),
                       remainder.begin(),
                       remainder.begin(),
                       std::minus<>());
        self.clear_pressure(remainder.begin());
        inverse->vmult(update, remainder);
        self.clear_pressure(update.begin());
        std::transform(update.begin(),
                       update.end(),
                       result.begin(),
                       result.begin(),
                       std::plus<>());
      };
    }

    /**
     * For a time step, in which $A$ has a multiple $\alpha M$ of the mass
     * matrix. Call it after initialize(), with a form that has this term alone.
     * With its diagonal $D$, the Schur complement becomes that of Cahouet and
     * Chabard,
     * @f[
     *   \tilde S^{-1} = \nu M_p^{-1} + (C + BD^{-1}B^T)^{-1},
     * @f]
     * which holds for long and short steps. The second inverse is a cycle of
     * algebraic multigrid. The assembler is not needed afterwards.
     *
     * J. Cahouet, J.-P. Chabard: Some fast 3D finite element solvers for the
     * generalized Stokes problem. Int. J. Numer. Methods Fluids 8 (1988).
     */
    template <int dim>
    void
    add_inertia(const TrilinosWrappers::SparseMatrix &matrix,
                const Assembler<dim>                 &inertia);

    template <typename VectorType>
    void
    vmult(VectorType &result, const VectorType &source) const
    {
      const auto to   = internal::owned_entries(result);
      const auto from = internal::owned_entries(source);
      require_current(to.size(), from.size());
      if (to.data() == from.data())
        return vmult(result, VectorType(source));
      apply(*this, to, from);
    }

  private:
    template <int dim>
    void
    invert_schur(const DoFHandler<dim>         &dof_handler,
                 const internal::Field         &pressure,
                 const ArrayView<const double> &diagonal);

    static void
    require_size(const std::size_t n_rows, const std::size_t n_dofs);

    void
    require_current(const std::size_t result_size,
                    const std::size_t source_size) const;

    void
    write_pressure(double *result, const double *source) const;

    void
    clear_pressure(double *vector) const;

    /// Each pressure DoF's place among the owned entries, and its factor.
    std::vector<std::pair<unsigned int, double>> factors;
    std::size_t                                  n_owned = 0;
    std::shared_ptr<const internal::Stamp>       stamp;
    ComponentMask                                pressure_mask;

    /// Empty without add_inertia().
    std::shared_ptr<const internal::SubspaceCorrection> inverse_laplacian;

    std::function<void(const PreconditionSaddlePoint &,
                       const ArrayView<double> &,
                       const ArrayView<const double> &)>
      apply;
  };
} // namespace ncfe

#endif

#endif
