#ifndef ncfe_solvers_level_transfer_h
#define ncfe_solvers_level_transfer_h

#include "../assembly/level_matrix.h"

namespace ncfe::internal
{
  /**
   * What the DoFs of the children are for each function of their parent.
   */
  struct FamilyMatrices
  {
    /**
     * All ranks must call this.
     */
    template <int dim>
    FamilyMatrices(const Level<dim>         &coarse,
                   const FiniteElement<dim> &fe,
                   const MPI_Comm           &communicator);

    /**
     * From the matrices of the fine cells, those of the coarse ones: the energy
     * of a parent's function, prolongated to each child alone.
     */
    PackedMatrices<double>
    coarsen(const PackedMatrices<double> &fine) const;

    static constexpr unsigned int no_parent = numbers::invalid_unsigned_int;

    /// For each coarse cell, which family of #matrices it has.
    std::vector<unsigned int> families;
    unsigned int              n_children;

    /// One per child, row by row.
    std::vector<double> matrices;

  private:
    /**
     * The same where all families have the same #matrices.
     */
    PackedMatrices<double>
    coarsen_in_lanes(const PackedMatrices<double> &fine) const;
  };



  /**
   * The prolongation between two levels whose spaces are not nested: each fine
   * unknown is the average of what the coarse cells around it give. All ranks
   * must make each call.
   */
  class LevelTransfer
  {
  public:
    /**
     * The levels' DoFs must outlive this object.
     */
    LevelTransfer(const CellDoFs       &fine,
                  const CellDoFs       &coarse,
                  const FamilyMatrices &source);

    void
    prolongate(LevelVector &result, const LevelVector &source) const;

    /**
     * The product with the transpose.
     */
    void restrict(LevelVector &result, const LevelVector &source) const;

  private:
    /**
     * The sizes are the DoFs of a cell and of all its children. With zeros they
     * are known at run time only, and no cell counts as plain.
     */
    template <unsigned int fixed_size, unsigned int fixed_count>
    void
    prolongate_locally(double *result, const double *source) const;

    template <unsigned int fixed_size, unsigned int fixed_count>
    void
    restrict_locally(double *result, const double *source) const;

    /**
     * Calls @p work with the sizes as types, where they are common ones.
     */
    template <typename Work>
    void
    with_sizes(const Work &work) const;

    /**
     * Null for a cell that is on both levels.
     */
    const double *
    matrix_of(const std::size_t cell) const
    {
      return families[cell] == FamilyMatrices::no_parent ?
               nullptr :
               &matrices[std::size_t(families[cell]) * n_children *
                         fine.dofs_per_cell * fine.dofs_per_cell];
    }

    const CellDoFs                 &fine, &coarse;
    const std::vector<unsigned int> families;
    const unsigned int              n_children;
    const std::vector<double>       matrices;

    /// If all families have the same #matrices: those, column by column.
    std::vector<double> transposed;

    /// For each coarse cell, whether it has those, and only free fine DoFs.
    std::vector<std::uint8_t> is_plain;

    /// With ghost entries.
    LevelVector inverse_counts;
  };
} // namespace ncfe::internal

#endif
