#ifndef ncfe_source_assembly_level_matrix_h
#define ncfe_source_assembly_level_matrix_h

#include <ncfe/assembly/cell_operator.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/base/threads.h>
#include <ncfe/dofs/stamp.h>

#include "cell_layout.h"
#include "packed_matrices.h"

namespace ncfe::internal
{
  template <typename Number>
  using GhostedVector = LinearAlgebra::distributed::Vector<Number>;

  /**
   * A level's symmetric matrix, as a sum of cell matrices. All ranks must make
   * each call.
   */
  template <typename Number>
  class LevelMatrix
  {
  public:
    LevelMatrix(std::shared_ptr<const CellDoFs> dofs,
                PackedMatrices<Number>          matrices);

    /**
     * A multiple of @p other, perhaps rounded.
     */
    LevelMatrix(const LevelMatrix<double> &other, const double factor);

    /**
     * Adds a multiple of the product. It leaves #unused_entries alone.
     */
    void
    add_product(GhostedVector<Number>       &result,
                const Number                 factor,
                const GhostedVector<Number> &source) const;

    /**
     * The product for the owned entries of any vector. #unused_entries have
     * rows of the identity, here and in the diagonals.
     */
    void
    apply(const ArrayView<Number>       &result,
          const ArrayView<const Number> &source) const;

    void
    require_owned_size(const std::size_t size) const;

    /**
     * For the finest level, where no two free DoFs of a cell share an entry.
     */
    GhostedVector<Number>
    diagonal() const;

    /**
     * A diagonal matrix that is no smaller than this one in any direction. It
     * has the absolute row sums, or if @p is_scaled those that each cell's
     * matrix has with a unit diagonal. Those are tighter for a definite matrix.
     */
    GhostedVector<Number>
    dominant_diagonal(const bool is_scaled) const;

    GhostedVector<Number>
    make_vector() const
    {
      return dofs->numbering.make_vector<Number>();
    }

    types::global_dof_index
    m() const
    {
      return dofs->numbering.get_partitioner().size();
    }

    std::size_t
    memory_consumption() const;

    const std::shared_ptr<const CellDoFs> dofs;
    const PackedMatrices<Number>          matrices;

    /// The owned ones that no cell reads: those of constrained DoFs.
    std::vector<unsigned int> unused_entries;

  private:
    /**
     * Completes sums over the cells.
     */
    GhostedVector<Number>
    finish_diagonal(GhostedVector<Number> sums) const;

    /**
     * Both arrays have room for the ghost entries.
     */
    void
    add_local_product(Number       *result,
                      const Number  factor,
                      const Number *source) const;

    /// These two go by chunks. See ProductJob for the second.
    ThreadPlan                 threads;
    std::vector<unsigned char> is_plain;

    mutable std::vector<Number> combined_source, combined_result;

    /// For apply(), if there are several ranks.
    mutable GhostedVector<Number> ghosted_source, ghosted_result;

    template <typename>
    friend class LevelMatrix;
  };



  /**
   * The block of some components on a level. @p defect receives the result of
   * CellOperator::integrate, unless that is empty.
   */
  template <int dim>
  std::shared_ptr<const LevelMatrix<double>>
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
    return std::make_shared<LevelMatrix<double>>(level.dofs,
                                                 std::move(matrices));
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
