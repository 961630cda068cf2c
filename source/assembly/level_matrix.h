#ifndef ncfe_source_assembly_level_matrix_h
#define ncfe_source_assembly_level_matrix_h

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <ncfe/assembly/cell_operator.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/base/threads.h>
#include <ncfe/dofs/stamp.h>
#include <ncfe/kernels/dense_solve.h>

#include "cell_layout.h"

namespace ncfe::internal
{
  /**
   * A level's symmetric matrix, as a sum of cell matrices. Entries that no cell
   * uses have rows of the identity. All ranks must make each call.
   */
  class LevelMatrix : public Observable
  {
  public:
    using value_type = double;
    using size_type  = types::global_dof_index;

    /**
     * @p packed has one lower triangle after the other, each row by row.
     */
    LevelMatrix(std::shared_ptr<const CellDoFs> dofs,
                std::vector<double>             packed);

    const std::vector<double> &
    get_cell_matrices() const
    {
      return packed;
    }

    void
    vmult(LevelVector &result, const LevelVector &source) const;

    /**
     * The same for the owned entries of any vector.
     */
    void
    apply(const ArrayView<double>       &result,
          const ArrayView<const double> &source) const;

    void
    require_owned_size(const std::size_t size) const;

    LevelVector
    diagonal() const;

    /**
     * A diagonal matrix that is no smaller than this one in any direction.
     */
    LevelVector
    dominant_diagonal() const;

#ifdef DEAL_II_WITH_TRILINOS
    std::unique_ptr<Epetra_CrsMatrix>
    assemble(const MPI_Comm &communicator) const;
#endif

    size_type
    m() const
    {
      return dofs->numbering.get_partitioner().size();
    }

    /**
     * PreconditionChebyshev needs this to exist. It throws.
     */
    double
    el(const size_type row, const size_type column) const;

    std::size_t
    memory_consumption() const;

    const std::shared_ptr<const CellDoFs> dofs;

  private:
    /**
     * One unknown's share in DoF #i of a cell.
     */
    struct Term
    {
      unsigned int i, entry;
      double       weight;
    };

    /**
     * Calls @p work with each cell's terms and lower triangle.
     */
    template <typename Work>
    void
    for_each_cell(const Work &work) const;

    /**
     * Completes the sums that for_each_cell() made.
     */
    LevelVector
    finish_diagonal(LevelVector sums) const;

    /**
     * Both arrays have room for the ghost entries.
     */
    void
    multiply(double *result, const double *source) const;

    std::vector<double>       packed;
    std::vector<unsigned int> unused_entries;
    ThreadPlan                threads;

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
    std::vector<double> packed(level.cells->size() *
                               packed_index(level.dofs->dofs_per_cell, 0));
    if (const auto found =
          form.integrate(*level.cells, components, packed.data());
        !found.empty())
      defect = found;
    return std::make_shared<LevelMatrix>(level.dofs, std::move(packed));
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
