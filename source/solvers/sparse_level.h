#ifndef ncfe_source_solvers_sparse_level_h
#define ncfe_source_solvers_sparse_level_h

#include "../assembly/level_matrix.h"
#include "sparse_rows.h"

namespace ncfe::internal
{
  /**
   * A subspace of a level: each owned entry of that as a combination of new
   * unknowns.
   */
  struct SubspaceBasis
  {
    Unknowns   unknowns;
    SparseRows rows;

    /// Whether some combination of the unknowns may give zero.
    bool may_be_dependent;
  };

  /**
   * The subspace of some unknowns of a level, which stay. The others follow.
   */
  class CoarseUnknowns
  {
  public:
    /**
     * @p marks is positive for the owned ones that stay. All ranks must call
     * this.
     */
    explicit CoarseUnknowns(LevelVector marks);

    /**
     * This and the next take an entry of the level, owned or not.
     */
    bool
    contain(const unsigned int entry) const
    {
      return names.local_element(entry) > 0;
    }

    unsigned int
    column_of(const unsigned int entry)
    {
      return basis.unknowns.local(
        static_cast<types::global_dof_index>(names.local_element(entry) - 1));
    }

    /// The caller adds the rows.
    SubspaceBasis basis;

  private:
    /// Each one's number plus one. Doubles hold them exactly.
    LevelVector names;
  };

  /**
   * The owned entries whose mark is positive. All ranks must call this.
   */
  SubspaceBasis
  select_entries(const LevelVector &marks);



  /**
   * A subspace with its Galerkin matrix $P^TAP$. All ranks must make each call.
   */
  struct SparseLevel
  {
    SparseLevel(const LevelMatrix &finer, SubspaceBasis basis);

    /**
     * The columns of @p finer go by @p finer_layout. Rows of ghosts are
     * ignored.
     */
    SparseLevel(const SparseRows                  &finer,
                const Utilities::MPI::Partitioner &finer_layout,
                SubspaceBasis                      basis);

    SparseRows                                         prolongation, matrix;
    std::shared_ptr<const Utilities::MPI::Partitioner> layout;

    /// That of the basis.
    bool may_be_dependent;
  };



  /**
   * The coarse space of classical algebraic multigrid, after Ruge and Stueben.
   * It suits a matrix that gives the constants little energy. All ranks must
   * call this.
   */
  SubspaceBasis
  coarsen_algebraically(const SparseLevel &level);
} // namespace ncfe::internal

#endif
