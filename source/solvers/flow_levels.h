#ifndef ncfe_source_solvers_flow_levels_h
#define ncfe_source_solvers_flow_levels_h

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <ncfe/assembly/cell_operator.h>

#include "../assembly/cell_layout.h"
#include "sparse_rows.h"

namespace ncfe::internal
{
  /**
   * A flow with one mean per face and a constant pressure, as a sum of cell
   * matrices. A cell's DoFs are the vectors on its faces, and then the
   * pressure. All ranks must make each call.
   */
  template <int dim>
  class FlowLevel
  {
  public:
    /**
     * On the active cells. The pressure's own entries are those of @p matrix,
     * which may have been pinned.
     */
    FlowLevel(const CellOperator<dim>              &form,
              const TrilinosWrappers::SparseMatrix &matrix);

    /**
     * Goes on to the parents. Returns false if there are none.
     */
    bool
    coarsen();

    /**
     * This rank's share of the matrix, with upwinding. That of the
     * @p coarsest level is regular even if the pressure's constant is free.
     */
    SparseRows
    assemble(const bool coarsest) const;

    Level<dim> level;

    /// From this level to the one before, between all local entries. It is a
    /// rank's share. The first has no rows if the space is the element's own.
    SparseRows prolongation;

  private:
    static constexpr unsigned int n_faces = 2 * dim, pressure = dim * n_faces,
                                  size = pressure + 1;

    using CellMatrix = std::array<std::array<double, size>, size>;

    void
    number_unknowns(const CellDoFs &fine, const FiniteElement<dim> &fe);

    static void
    add_child(const CellMatrix  &of_child,
              const unsigned int child,
              const double      *scalar_prolongation,
              CellMatrix        &sum);

    static void
    add_upwinding(CellMatrix &matrix);

    MPI_Comm                communicator;
    std::vector<CellMatrix> matrices;
  };
} // namespace ncfe::internal

#endif
