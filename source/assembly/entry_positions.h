#ifndef ncfe_source_assembly_entry_positions_h
#define ncfe_source_assembly_entry_positions_h

#include <ncfe/assembly/matrix_storage.h>

#include "assembly_layout.h"

namespace ncfe::internal
{
  /**
   * The slots of an item's DoFs.
   */
  template <int dim>
  class ItemSlots
  {
  public:
    ItemSlots(const Items<dim> &items, const CellDoFs &dofs)
      : items(items)
      , dofs(dofs)
      , joined(items.n_sides() * dofs.dofs_per_cell)
    {}

    /**
     * The result holds until the next call.
     */
    const unsigned int *
    operator()(const std::size_t item)
    {
      if (items.n_sides() == 1)
        return dofs.slots_of(items.cell(item, 0));
      for (const unsigned int side : {0, 1})
        std::copy_n(dofs.slots_of(items.cell(item, side)),
                    dofs.dofs_per_cell,
                    joined.begin() + side * dofs.dofs_per_cell);
      return joined.data();
    }

    /**
     * Whether this rank adds row @p i of the item.
     */
    bool
    adds_row(const std::size_t item, const unsigned int i) const
    {
      return items.n_sides() == 1 ||
             items.is_owned(item, i >= dofs.dofs_per_cell);
    }

  private:
    const Items<dim>          items;
    const CellDoFs           &dofs;
    std::vector<unsigned int> joined;
  };



  /**
   * Looks up the matrix entries of one item after the other.
   */
  template <int dim>
  class PositionFinder
  {
  public:
    using Entries = std::vector<typename LoweredForm<dim>::Entry>;

    PositionFinder(const AssemblyLayout<dim> &layout,
                   const Items<dim>          &items,
                   const Entries             &entries,
                   const MatrixStorage       &matrix);

    /**
     * Writes what EntryPositions::of() gives, and returns whether it is
     * complete.
     */
    bool
    find(const std::size_t item, std::uint32_t *positions);

  private:
    const AssemblyLayout<dim> &layout;
    const MatrixStorage       &matrix;
    ItemSlots<dim>             slots_of;

    /// Of each entry in #square.
    std::vector<unsigned int> places;

    std::vector<types::global_dof_index> rows, columns;
    std::vector<std::uint32_t>           square;
  };

  /**
   * The positions take half the memory of the matrix. A large element spends
   * its time on integrals, and gains little from them.
   */
  inline bool
  are_worth_noting(const std::size_t n_items, const std::size_t n_entries)
  {
    return n_entries > 0 &&
           (n_entries <= 4096 || n_items * n_entries <= 1 << 26);
  }



  /**
   * Where the matrix entries of some items are in MatrixStorage::values.
   */
  template <int dim>
  class EntryPositions
  {
  public:
    using Entries = typename PositionFinder<dim>::Entries;

    /**
     * Finds them, unless they are known for these entries. Returns whether it
     * had to. The items and the sparsity pattern must be those of the last
     * call.
     */
    bool
    update(const AssemblyLayout<dim> &layout,
           const Items<dim>          &items,
           const Entries             &entries,
           const MatrixStorage       &matrix);

    const std::vector<std::uint32_t> &
    all() const
    {
      return positions;
    }

    /**
     * One per entry. It is MatrixStorage::absent unless both DoFs are free,
     * this rank owns and adds the row, and the pattern has the entry.
     */
    const std::uint32_t *
    of(const std::size_t item) const
    {
      return positions.data() + item * structure.size();
    }

    /**
     * Whether no position is absent.
     */
    bool
    is_complete(const std::size_t item) const
    {
      return completeness[item];
    }

  private:
    /// The two DoFs of each entry.
    std::vector<std::pair<unsigned int, unsigned int>> structure;

    std::vector<std::uint32_t> positions;
    std::vector<std::uint8_t>  completeness;
  };



  /**
   * The EntryPositions of each domain, for the sparsity pattern that they were
   * found in.
   */
  template <int dim>
  class MatrixNotes
  {
  public:
    /**
     * Forgets them if the matrix has another pattern.
     */
    void
    check(const MatrixStorage &matrix);

    const EntryPositions<dim> &
    positions(const AssemblyLayout<dim>                   &layout,
              const Domain                                 domain,
              const typename EntryPositions<dim>::Entries &entries,
              const MatrixStorage                         &matrix);

  private:
    /**
     * Reading all columns would slow each assembly by a seventh. Two patterns
     * that fit the items, and have rows of the same lengths, can differ only
     * where no item has an entry. A sample of the rest finds those that do not
     * fit.
     */
    void
    find_telling_entries(const MatrixStorage &matrix);

    std::map<Domain, EntryPositions<dim>> by_domain;

    std::optional<std::uint64_t> pattern;
    std::vector<std::uint32_t>   telling_entries;
  };
} // namespace ncfe::internal

#endif
