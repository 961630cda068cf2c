#ifndef ncfe_source_assembly_scatter_h
#define ncfe_source_assembly_scatter_h

#include <ncfe/assembly/assembly_target.h>

#include "entry_positions.h"

namespace ncfe::internal
{
  /**
   * Where the integrals of a pass go. What is null takes nothing.
   */
  template <int dim>
  struct Destination
  {
    const AssemblyLayout<dim> &layout;
    const AssemblyTarget      *matrix = nullptr;

    /// If the matrix has a MatrixStorage.
    const EntryPositions<dim> *positions = nullptr;

    /// These have the layout's local entries.
    double *vector = nullptr, *diagonal = nullptr;

    /// See AssemblyLayout::inhomogeneities(). They go to #vector.
    std::vector<double> inhomogeneities = {};
  };



  /**
   * Adds the integrals of chunks through the constraints, as AffineConstraints
   * does. Threads may run one each, on items that share no row.
   */
  template <int dim>
  class Scatter
  {
  public:
    Scatter(const Pass<dim> &pass, const Destination<dim> &destination);

    void
    add(const Chunk &chunk, const LaneMask lanes, const ChunkRow *rows);

    /**
     * Adds the entries that only the matrix itself can place. That must not
     * happen next to other threads.
     */
    void
    flush();

  private:
    /**
     * @p lane points to an item's number in the first row of the blocks.
     */
    void
    add_at_positions(const std::size_t item, const double *lane) const;

    void
    add_through_constraints(const std::size_t item, const double *lane);

    void
    add_constrained_diagonal(const std::size_t item, const double *lane);

    /**
     * Takes local entries.
     */
    void
    add_entry(const unsigned int row,
              const unsigned int column,
              const double       value);

    const LoweredForm<dim> &form;
    const Items<dim>        items;
    const Destination<dim> &to;
    const CellDoFs         &dofs;
    ItemSlots<dim>          slots_of;

    /// Of each matrix entry from the first row of the blocks, in doubles.
    std::vector<unsigned int> offsets;

    /// The entries that start a row.
    std::vector<unsigned int> row_starts;

    std::vector<double> diagonal;

    struct Pending
    {
      types::global_dof_index row, column;
      double                  value;
    };
    std::vector<Pending> pending;
  };
} // namespace ncfe::internal

#endif
