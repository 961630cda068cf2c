#ifndef ncfe_source_assembly_cell_dofs_h
#define ncfe_source_assembly_cell_dofs_h

#include "../base/large_array.h"
#include "local_dofs.h"

namespace ncfe::internal
{
  using LevelVector = LocalDoFs::WorkVector;

  /**
   * What the DoFs of a rank's cells are in terms of a level's unknowns.
   *
   * Each DoF has a *slot*. Most slots are local entries of a LevelVector. The
   * others stand for a combination of entries, which is empty for a fixed DoF.
   */
  class CellDoFs
  {
  public:
    template <typename Index>
    using Combination = std::vector<std::pair<Index, double>>;

    /**
     * Collects the DoFs of one cell after the other, by global indices.
     */
    class Builder
    {
    public:
      void
      add(const types::global_dof_index unknown)
      {
        indices.push_back(unknown);
      }

      void
      add(const Combination<types::global_dof_index> &combination);

      /**
       * For a DoF that has an entry of its own, but follows from others.
       */
      void
      add_constrained(const types::global_dof_index               dof,
                      const Combination<types::global_dof_index> &combination);

      void
      reserve(const std::size_t n_dofs)
      {
        indices.reserve(n_dofs);
      }

      bool
      operator==(const Builder &other) const
      {
        return indices == other.indices && combinations == other.combinations;
      }

    private:
      /// Invalid where the next of #combinations applies.
      LargeArray<types::global_dof_index>               indices;
      std::vector<Combination<types::global_dof_index>> combinations;
      std::vector<types::global_dof_index>              constrained_dofs;

      friend class CellDoFs;
    };

    /**
     * All ranks must call this.
     */
    CellDoFs(const Builder     &builder,
             const std::size_t  n_owned_cells,
             const unsigned int dofs_per_cell,
             const IndexSet    &owned,
             const MPI_Comm    &communicator);

    /**
     * The first @p n_kept DoFs of each owned cell, with the same entries.
     */
    CellDoFs(const CellDoFs &all, const unsigned int n_kept);

    /**
     * Those that this rank owns. The slots of ghost cells may follow.
     */
    std::size_t
    n_cells() const
    {
      return n_owned_cells;
    }

    const unsigned int *
    slots_of(const std::size_t cell) const
    {
      return slots.data() + cell * dofs_per_cell;
    }

    bool
    is_free(const unsigned int slot) const
    {
      return slot < n_entries;
    }

    /**
     * Whether all slots of some consecutive cells are.
     */
    bool
    are_free(const std::size_t first, const unsigned int count = 1) const
    {
      return is_free(
        *std::max_element(slots_of(first), slots_of(first + count)));
    }

    /**
     * The DoF's own entry. A combination has one if it is a constraint.
     */
    unsigned int
    entry_of(const unsigned int slot) const
    {
      return is_free(slot) ? slot : constrained_entries[slot - n_entries];
    }

    /**
     * Counts the slots that are not free.
     */
    unsigned int
    constraint_of(const unsigned int slot) const
    {
      return slot - n_entries;
    }

    /**
     * The number of slots that are not free.
     */
    unsigned int
    n_combinations() const
    {
      return combinations.size();
    }

    /**
     * Of the slots that are not free, in their order.
     */
    const std::vector<unsigned int> &
    get_constrained_entries() const
    {
      return constrained_entries;
    }

    unsigned int
    n_terms(const unsigned int slot) const
    {
      return slot < n_entries ? 1 : combinations[slot - n_entries].size();
    }

    /**
     * Calls @p work with each entry and weight.
     */
    template <typename Work>
    void
    for_each_term(const unsigned int slot, const Work &work) const
    {
      if (slot < n_entries)
        work(slot, 1.);
      else
        for (const auto &[entry, weight] : combinations[slot - n_entries])
          work(entry, weight);
    }

    double
    read(const unsigned int slot, const double *const vector) const
    {
      if (slot < n_entries)
        return vector[slot];
      double sum = 0;
      for_each_term(slot, [&](const unsigned int entry, const double weight) {
        sum += weight * vector[entry];
      });
      return sum;
    }

    /**
     * The transpose of read().
     */
    void
    add(const unsigned int slot, const double value, double *const vector) const
    {
      for_each_term(slot, [&](const unsigned int entry, const double weight) {
        vector[entry] += weight * value;
      });
    }

    /**
     * Positive for the owned entries that some DoFs of the @p chosen cells
     * read. By default those are all DoFs and all cells. All ranks must call
     * this.
     */
    LevelVector
    mark_entries(const std::vector<unsigned int>        &cell_dofs = {},
                 const std::function<bool(std::size_t)> &chosen    = {}) const;

    const unsigned int dofs_per_cell;
    const LocalDoFs    numbering;

  private:
    static IndexSet
    ghosts_of(const Builder &builder, const IndexSet &owned);

    const std::size_t                      n_owned_cells;
    const unsigned int                     n_entries;
    LargeArray<unsigned int>               slots;
    std::vector<Combination<unsigned int>> combinations;
    std::vector<unsigned int>              constrained_entries;
  };
} // namespace ncfe::internal

#endif
