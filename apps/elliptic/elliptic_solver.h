#ifndef ncfe_elliptic_elliptic_solver_h
#define ncfe_elliptic_elliptic_solver_h

#include "../common/floating_pieces.h"
#include "../common/simulation.h"
#include "problem.h"

namespace ncfe::apps
{
  /**
   * Finds $u_h$ with
   * @f[
   *   \sum_K (\kappa\nabla u_h,\nabla v)_K + (\alpha u_h, v)
   *     + \langle\beta u_h, v\rangle = (f, v) + \langle g, v\rangle
   * @f]
   * on each mesh of a sequence. The angle brackets cover the Neumann and Robin
   * boundaries.
   */
  template <int dim>
  class EllipticSolver : public Simulation<dim>
  {
  public:
    EllipticSolver(const Parameters &parameters, Report &report);

  private:
    using Base = Simulation<dim>;
    using Base::constraints, Base::discretization, Base::dof_handler,
      Base::linear_solver, Base::matrix, Base::mesh, Base::report, Base::rhs,
      Base::solution;
    using typename Base::Cell;

    void
    constrain_boundary() override;

    /**
     * The sparse matrix waits until a solver needs it.
     */
    void
    make_matrix() override
    {}

    void
    assemble_system() override;

    void
    assemble_matrix();

    void
    assemble_boundary_rhs(const Quadrature<dim - 1> &rule,
                          GlobalVector              &target) const;

    std::vector<FloatingPiece<dim>>
    find_floating_pieces() const;

    void
    check_compatibility(const std::vector<FloatingPiece<dim>> &pieces);



    void
    solve() override;

    std::optional<unsigned int>
    solve_without_matrix(GlobalVector &unknowns) const;

    void
    solve_eigenproblem();

    LinearSolver::MakePreconditioner
    preconditioner() const;

    void
    measure() override;

    double
    estimate_error() override;

    void
    add_graphics(DataOut<dim> &data_out) const override;

    Problem<dim> problem;

    std::unique_ptr<EllipticAssembler<dim>> assembler;

    /// Whether assemble_system() left the matrix out.
    bool lacks_matrix = false;
  };
} // namespace ncfe::apps

#endif
