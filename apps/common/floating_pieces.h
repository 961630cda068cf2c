#ifndef ncfe_common_floating_pieces_h
#define ncfe_common_floating_pieces_h

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <ncfe/dofs/null_vectors.h>

#include "linear_solver.h"
#include "pieces.h"

namespace ncfe::apps
{
  /**
   * A connected piece of the domain on which nothing fixes the solution's
   * constant, as in a pure Neumann problem. It may be that of one component.
   */
  template <int dim>
  class FloatingPiece
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /**
     * The pieces in which @p anchors holds for no cell. @p constraints must pin
     * @p null_vectors.
     */
    static std::vector<FloatingPiece>
    find(const DoFHandler<dim>                   &dof_handler,
         const AffineConstraints<double>         &constraints,
         const NullVectors                       &null_vectors,
         const std::function<bool(const Cell &)> &anchors,
         const unsigned int                       component = 0,
         const typename Pieces<dim>::Separates   &separates = {});

    /**
     * The sum of a right-hand side over the piece: the net source, which must
     * vanish for a solution to exist.
     */
    double
    net_source(const GlobalVector &rhs) const
    {
      return constant * rhs;
    }

    /**
     * The same for absolute values.
     */
    double
    gross_source(const GlobalVector &rhs) const;

    /**
     * Takes it out evenly.
     */
    void
    remove_net_source(GlobalVector &rhs) const;

    /**
     * Adds @p entry to the diagonal in one place. Without a net source, that
     * makes the matrix regular, and changes the solution by a constant.
     */
    void
    pin(Matrix &matrix, const double entry) const;

    /**
     * Adds the constant that gives @p solution the same mean as @p function.
     * Constrained entries are left alone.
     */
    void
    match_mean(const std::function<double(const Point<dim> &)> &function,
               GlobalVector                                    &solution) const;

  private:
    FloatingPiece(const DoFHandler<dim>           &dof_handler,
                  const AffineConstraints<double> &constraints,
                  const GlobalVector              &one,
                  const unsigned int               component,
                  std::vector<Cell>                cells);

    MPI_Comm          communicator;
    std::vector<Cell> owned_cells;

    /// The unconstrained DoFs of the function one.
    GlobalVector constant;

    /// The integrals of the shape functions.
    GlobalVector weights;

    types::global_dof_index first_dof;
  };
} // namespace ncfe::apps

#endif
