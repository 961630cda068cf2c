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

    /// If the matrix has a MatrixStorage, and they are worth noting.
    const EntryPositions<dim> *positions = nullptr;

    /// These have the layout's local entries.
    double *vector = nullptr, *diagonal = nullptr;

    /// See AssemblyLayout::inhomogeneities(). They go to #vector.
    std::vector<double> inhomogeneities = {};

    /// Whether each DoF keeps its own share of #vector.
    bool ignores_constraints = false;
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
     * See Prefetch. These accesses are too irregular for the hardware.
     */
    void
    prefetch(const unsigned int *some_items, const unsigned int count) const;

    /**
     * Adds the entries that only the matrix itself can place. That must not
     * happen next to other threads.
     */
    void
    flush();

  private:
    /**
     * A @p fixed_size of zero means that the number of entries is known at run
     * time only.
     */
    template <unsigned int fixed_size>
    void
    add_matrices(const Chunk    &chunk,
                 const LaneMask  lanes,
                 const ChunkRow *rows);

    void
    add_vectors(const Chunk &chunk, const LaneMask lanes, const ChunkRow *rows);

    /**
     * @p lane points to an item's number in the first row of the blocks.
     */
    void
    add_through_constraints(const std::size_t item, const double *lane);

    /**
     * For a cell with FluxCorrections.
     */
    void
    add_through_neighbors(const std::size_t item, const double *lane);

    /**
     * Adds an entry of the matrix between two slots.
     */
    void
    add_between(const unsigned int test,
                const unsigned int trial,
                const double       value);

    void
    add_constrained_diagonal(const std::size_t item, const double *lane);

    void
    add_to_vector(const unsigned int slot, const double value) const
    {
      dofs.add(to.ignores_constraints ? dofs.entry_of(slot) : slot,
               value,
               to.vector);
    }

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
    const unsigned int      n_owned;
    ItemSlots<dim>          slots_of;

    const FluxCorrections<dim> *const corrections;

    /// For a MatrixStorage without noted positions.
    std::optional<PositionFinder<dim>> finder;
    std::vector<std::uint32_t>         found;

    /// Of each matrix entry from the first row of the blocks, in doubles.
    std::vector<unsigned int> offsets;

    /// About one entry per cache line of the matrix.
    std::vector<unsigned int> probes;

    /// The entries that may lie on the diagonal, since two sides share DoFs.
    std::vector<typename LoweredForm<dim>::Entry> near_diagonal;
    std::vector<double>                           diagonal;

    struct Pending
    {
      types::global_dof_index row, column;
      double                  value;
    };
    std::vector<Pending> pending;
  };
} // namespace ncfe::internal

#endif
