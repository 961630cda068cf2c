#ifndef ncfe_source_assembly_level_dofs_h
#define ncfe_source_assembly_level_dofs_h

#include <ncfe/assembly/cell_operator.h>

#include "../numerics/local_dofs.h"

namespace ncfe::internal
{
  using LevelVector = LocalDoFs::WorkVector;

  /**
   * What the DoFs of a rank's cells are in terms of a level's unknowns.
   *
   * Each DoF has a *slot*. Most slots are local entries of a LevelVector. The
   * others stand for a combination of entries, which is empty for a fixed DoF.
   */
  class LevelDoFs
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

    private:
      /// Invalid where the next of #combinations applies.
      std::vector<types::global_dof_index>              indices;
      std::vector<Combination<types::global_dof_index>> combinations;

      friend class LevelDoFs;
    };

    /**
     * All ranks must call this.
     */
    LevelDoFs(const Builder     &builder,
              const unsigned int dofs_per_cell,
              const IndexSet    &owned,
              const MPI_Comm    &communicator);

    std::size_t
    n_cells() const
    {
      return slots.size() / dofs_per_cell;
    }

    const unsigned int *
    slots_of(const std::size_t cell) const
    {
      return &slots[cell * dofs_per_cell];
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

    const unsigned int                     n_entries;
    std::vector<unsigned int>              slots;
    std::vector<Combination<unsigned int>> combinations;
  };

  /**
   * Calls @p work with the number of DoFs per cell as a type, so that loops
   * unroll. Zero means that it is known at run time only.
   */
  template <unsigned int candidate = 8, typename Work>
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
   * The most DoFs per cell that a level serves.
   */
  constexpr unsigned int largest_level_element = 32;


  /**
   * A rank's part of a level. Siblings are consecutive.
   */
  template <int dim>
  struct LevelMesh
  {
    typename CellOperator<dim>::Cells cells;
    std::shared_ptr<const LevelDoFs>  dofs;

    /// Whether a cell replaces a family of the finer level.
    std::vector<bool> is_parent;
  };


  template <int dim>
  LevelMesh<dim>
  finest_level(const DoFHandler<dim>           &dof_handler,
               const AffineConstraints<double> &constraints);
} // namespace ncfe::internal

#endif
