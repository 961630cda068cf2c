#ifndef ncfe_elliptic_elliptic_solver_h
#define ncfe_elliptic_elliptic_solver_h

#include "../common/discretization.h"
#include "../common/floating_pieces.h"
#include "../common/mesh.h"
#include "../common/report.h"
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
  class EllipticSolver
  {
  public:
    EllipticSolver(const Parameters &parameters, Report &report);

    void
    run();

  private:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    void
    setup_system();

    void
    assemble_system();

    /**
     * Adds to the right-hand side, and to the matrix unless it is null.
     */
    void
    assemble_boundary_terms(const Quadrature<dim - 1> &rule,
                            Matrix                    *target_matrix,
                            GlobalVector              &target_rhs) const;

    std::vector<FloatingPiece<dim>>
    find_floating_pieces() const;

    void
    check_compatibility(const std::vector<FloatingPiece<dim>> &pieces);



    void
    solve();

    void
    solve_eigenproblem();

    void
    measure_errors();

    void
    estimate_error();

    void
    write_graphics() const;

    Report                   &report;
    const Discretization<dim> discretization;
    const LinearSolver        linear_solver;
    Mesh<dim>                 mesh;
    const Problem<dim>        problem;

    DoFHandler<dim>           dof_handler;
    AffineConstraints<double> constraints;
    Matrix                    matrix;
    GlobalVector              rhs;

    /// Those that #constraints pins.
    std::optional<NullVectors> null_vectors;

    /// With ghost entries.
    GlobalVector              solution;
    std::vector<GlobalVector> eigenfunctions;

    /// One per cell, if the mesh is adaptive.
    Vector<float> indicators;

    CycleResult result;
  };
} // namespace ncfe::apps

#endif
