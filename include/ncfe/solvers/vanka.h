#ifndef ncfe_solvers_vanka_h
#define ncfe_solvers_vanka_h

#include <ncfe/assembly/assembler.h>
#include <ncfe/base/compatibility.h>

#ifdef NCFE_WITH_EPETRA

#  include <deal.II/lac/trilinos_sparse_matrix.h>
#  include <deal.II/lac/trilinos_vector.h>

namespace ncfe
{
  /**
   * Multigrid for the whole system of a flow, with or without convection and a
   * time derivative. It preconditions GMRES, from the right:
   * @code
   * assembler.assemble(matrix, rhs);
   * ncfe::PreconditionVanka multigrid;
   * multigrid.initialize(matrix, assembler);
   * @endcode
   *
   * The smoother solves for the velocity and the pressure of one cell after the
   * other. Below the given element come one mean per face with a constant
   * pressure, first on the same cells and then on their ancestors. A level's
   * cell matrices are the projections of those above it. Where convection
   * dominates, it gets the diffusion of upwinding. The coarsest level is
   * factorized; on a mesh that was not refined, it has all the cells.
   *
   * It throws once the mesh or the DoFs have changed. All ranks must make each
   * call.
   *
   * S. P. Vanka: Block-implicit multigrid solution of Navier-Stokes equations
   * in primitive variables. J. Comput. Phys. 65 (1986). V. John, P. Knobloch,
   * G. Matthies, L. Tobiska: Non-nested multi-level solvers for finite element
   * discretisations of mixed problems. Computing 68 (2002).
   */
  class PreconditionVanka : public internal::Observable
  {
  public:
    struct AdditionalData
    {
      AdditionalData(const unsigned int n_sweeps    = 2,
                     const unsigned int coarse_size = 3000)
        : n_sweeps(n_sweeps)
        , coarse_size(coarse_size)
      {}

      /// Over the cells, both before and after the coarser levels.
      unsigned int n_sweeps;

      /// A level with at most this many unknowns is not coarsened further.
      unsigned int coarse_size;

      /// Another preconditioner's vmult(), which then takes the place of the
      /// coarser levels. In short time steps, PreconditionSaddlePoint with its
      /// inertia does better than those.
      std::function<void(TrilinosWrappers::MPI::Vector &,
                         const TrilinosWrappers::MPI::Vector &)>
        correction;
    };

    PreconditionVanka();

    ~PreconditionVanka() override;

    /**
     * Whether the element is a velocity of this library, followed by a
     * discontinuous pressure.
     */
    template <int dim>
    static bool
    supports(const FiniteElement<dim> &fe);

    /**
     * The smoother works on a copy of @p matrix, so the result also serves
     * later ones that differ little.
     *
     * The coarser levels come from the terms that the form of @p assembler has
     * in cells and on the boundary. If those are unstable alone, as the
     * symmetric gradient is at order one, pass a form with the plain gradient.
     * The assembler is not needed afterwards.
     */
    template <int dim>
    void
    initialize(const TrilinosWrappers::SparseMatrix &matrix,
               const Assembler<dim>                 &assembler,
               const AdditionalData                 &data = {});

    template <typename VectorType>
    void
    vmult(VectorType &result, const VectorType &source) const
    {
      apply(internal::owned_entries(result), internal::owned_entries(source));
    }

    /**
     * With one, and without a `correction`, the matrix itself is factorized.
     */
    unsigned int
    n_levels() const;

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
