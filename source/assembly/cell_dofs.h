#ifndef ncfe_source_assembly_cell_dofs_h
#define ncfe_source_assembly_cell_dofs_h

#include <boost/container/small_vector.hpp>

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
      std::vector<types::global_dof_index>              indices;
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

    const unsigned int dofs_per_cell;
    const LocalDoFs    numbering;

  private:
    static IndexSet
    ghosts_of(const Builder &builder, const IndexSet &owned);

    const std::size_t                      n_owned_cells;
    const unsigned int                     n_entries;
    std::vector<unsigned int>              slots;
    std::vector<Combination<unsigned int>> combinations;
    std::vector<unsigned int>              constrained_entries;
  };

  constexpr unsigned int largest_fixed_size = 8;

  /**
   * Calls @p work with the number of DoFs per cell as a type, so that loops
   * unroll. Zero means that it is known at run time only.
   */
  template <unsigned int candidate = largest_fixed_size, typename Work>
  void
  with_fixed_size(const unsigned int size, const Work &work)
  {
    if constexpr (candidate < 4)
      work(std::integral_constant<unsigned int, 0>());
    else if (size == candidate)
      work(std::integral_constant<unsigned int, candidate>());
    else
      with_fixed_size<candidate - 1>(size, work);
  }

  /**
   * Room for one number per DoF of a cell, on the stack if its size is fixed.
   */
  template <unsigned int fixed_size>
  auto
  make_cell_vector([[maybe_unused]] const unsigned int size)
  {
    if constexpr (fixed_size > 0)
      return std::array<double, largest_fixed_size>();
    else
      return boost::container::small_vector<double, 32>(size);
  }
} // namespace ncfe::internal

#endif
