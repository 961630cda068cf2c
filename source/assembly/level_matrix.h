#ifndef ncfe_source_assembly_level_matrix_h
#define ncfe_source_assembly_level_matrix_h

#include <ncfe/assembly/cell_operator.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/stamp.h>

#include "cell_layout.h"
#include "cell_product.h"

namespace ncfe::internal
{
  /**
   * A level's symmetric matrix, as a sum of cell matrices. All ranks must make
   * each call.
   */
  class LevelMatrix
  {
  public:
    LevelMatrix(std::shared_ptr<const CellDoFs> dofs,
                PackedMatrices<double>          matrices);

    /**
     * The product for the owned entries of any vector. #unused_entries have
     * rows of the identity, here and in the diagonals.
     */
    void
    apply(const ArrayView<double>       &result,
          const ArrayView<const double> &source) const;

    void
    require_owned_size(const std::size_t size) const;

    /**
     * For the finest level, where no two free DoFs of a cell share an entry.
     */
    LevelVector
    diagonal() const;

    /**
     * A diagonal matrix that is no smaller than this one in any direction. It
     * has the absolute row sums, or if @p is_scaled those that each cell's
     * matrix has with a unit diagonal. Those are tighter for a definite matrix.
     */
    LevelVector
    dominant_diagonal(const bool is_scaled) const;

    LevelVector
    make_vector() const
    {
      return dofs->numbering.make_vector();
    }

    types::global_dof_index
    m() const
    {
      return dofs->numbering.get_partitioner().size();
    }

    std::size_t
    memory_consumption() const;

    const std::shared_ptr<const CellDoFs> dofs;
    const PackedMatrices<double>          matrices;

    const CellProduct product;

    /// The owned ones that no cell reads: those of constrained DoFs.
    std::vector<unsigned int> unused_entries;

  private:
    /**
     * Completes sums over the cells.
     */
    LevelVector
    finish_diagonal(LevelVector sums) const;

    /// For apply(), if there are several ranks.
    mutable LevelVector ghosted_source, ghosted_result;
  };



  /**
   * The block of some components on a level. @p defect receives the result of
   * CellOperator::integrate, unless that is empty.
   */
  template <int dim>
  std::shared_ptr<const LevelMatrix>
  integrate_level(const CellOperator<dim> &form,
                  const Level<dim>        &level,
                  const ComponentRange     components,
                  std::string             &defect)
  {
    PackedMatrices<double> matrices(level.cells->size(),
                                    level.dofs->dofs_per_cell);
    if (const auto found = form.integrate(*level.cells, components, matrices);
        !found.empty())
      defect = found;
    if (components.count > 1)
      matrices.list_distinct_entries();
    return std::make_shared<LevelMatrix>(level.dofs, std::move(matrices));
  }



  inline void
  require_whole_form(const std::string &defect)
  {
    AssertThrow(defect.empty(),
                ExcMessage(defect +
                           ", and only a symmetric matrix per cell is kept. "
                           "That serves as a preconditioner; assemble a sparse "
                           "matrix for the system itself."));
  }



  /**
   * What levels are built from. Moved vertices make a matrix wrong, but leave a
   * preconditioner valid.
   */
  template <int dim>
  std::shared_ptr<const Stamp>
  stamp_of(const CellOperator<dim> &form, const bool with_vertices)
  {
    const auto stamp = std::make_shared<Stamp>(form.dof_handler);
    stamp->watch(form.constraints);
    if (with_vertices)
      stamp->watch_vertices(form.dof_handler.get_triangulation());
    return stamp;
  }
} // namespace ncfe::internal

#endif
