#ifndef ncfe_source_assembly_cell_table_h
#define ncfe_source_assembly_cell_table_h

#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/assembly/elliptic_assembler.h>
#include <ncfe/base/threads.h>

#include <boost/signals2/connection.hpp>

namespace ncfe::internal
{
  /**
   * The locally owned cells as flat arrays, which are much faster to walk than
   * deal.II's iterators.
   *
   * A cell is *direct* if all its DoFs are owned, and free or fixed. Its
   * integrals can then be added to the global arrays as they are.
   */
  template <int dim>
  class CellTable
  {
  public:
    static constexpr unsigned int n_vertices = 1u << dim;

    CellTable(const DoFHandler<dim>           &dof_handler,
              const AffineConstraints<double> &constraints);

    /**
     * Whether the mesh and the set of constrained DoFs are unchanged. The
     * caller must watch the DoFs.
     */
    bool
    is_current() const;

    /**
     * Finds the direct cells' entries in a matrix, unless they are known for
     * its sparsity pattern.
     */
    void
    locate_entries(const MatrixStorage &matrix);

    std::size_t
    size() const
    {
      return cells.size();
    }

    typename DoFHandler<dim>::active_cell_iterator
    iterator(const std::size_t cell) const
    {
      return {&dof_handler.get_triangulation(),
              cells[cell].level,
              cells[cell].index,
              &dof_handler};
    }

    const std::array<unsigned int, n_vertices> &
    vertex_indices(const std::size_t cell) const
    {
      return cells[cell].vertices;
    }

    bool
    has_inhomogeneities() const
    {
      return constraints.has_inhomogeneities();
    }

    bool
    directions_matter() const
    {
      return !is_reversed.empty();
    }

    /**
     * Whether the directions of a cell's edges change its shape functions.
     */
    bool
    has_reversed_edges(const std::size_t cell) const
    {
      return directions_matter() && is_reversed[cell];
    }

    bool
    is_direct(const std::size_t cell) const
    {
      return cells[cell].fixed != is_indirect;
    }

    /**
     * A direct cell's DoFs that are constrained without entries, as bits. Their
     * rows and columns in entries() all point to a diagonal entry.
     */
    std::uint32_t
    fixed_dofs(const std::size_t cell) const
    {
      return cells[cell].fixed;
    }

    /**
     * A direct cell's DoFs, as indices into owned_dofs().
     */
    const unsigned int *
    local_dofs(const std::size_t cell) const
    {
      return &dofs[cell * n_dofs];
    }

    /**
     * A direct cell's entries, as indices into MatrixStorage::values.
     */
    const std::uint32_t *
    entries(const std::size_t cell) const
    {
      return &positions[cell * n_dofs * n_dofs];
    }

    /**
     * Starts loading what a later cell needs. The pattern of these accesses is
     * too irregular for the hardware to foresee. Unless it is inlined, GCC
     * drops the call as having no effect.
     */
    [[gnu::always_inline]] void
    prefetch(const unsigned int n,
             const std::size_t  cell,
             const Point<dim>  *vertices,
             const double      *matrix) const
    {
      constexpr std::size_t lead = 32;
      if (cell + lead >= size())
        return;
      __builtin_prefetch(&cells[cell + lead]);

      for (const unsigned int v : vertex_indices(cell))
        __builtin_prefetch(vertices + v);
      if (!matrix)
        return;
      __builtin_prefetch(entries(cell + lead));
      for (unsigned int i = 0; i < n; ++i)
        __builtin_prefetch(matrix + entries(cell)[i * n + i], 1);
    }

    const std::vector<types::global_dof_index> &
    owned_dofs() const
    {
      return owned;
    }

    /**
     * Direct cells of different parts share no DoF, unless one is deferred.
     */
    const ThreadPlan &
    thread_plan();

  private:
    static constexpr std::uint32_t is_indirect = -1;

    struct Cell
    {
      int                                  level, index;
      std::uint32_t                        fixed;
      std::array<unsigned int, n_vertices> vertices;
    };

    /// Each with whether it is fixed.
    using Constrained = std::vector<std::pair<types::global_dof_index, bool>>;

    Constrained
    constrained_dofs() const;

    void
    locate(const MatrixStorage        &matrix,
           const std::size_t           cell,
           const AssemblyTarget::DoFs &global,
           std::uint32_t              *position) const;

    /**
     * Reading all columns would slow each assembly by a seventh. Two patterns
     * that fit the cells, and have rows of the same lengths, can differ only
     * where no direct cell has an entry. A sample of the rest finds those that
     * do not fit.
     */
    void
    find_telling_entries(const MatrixStorage &matrix);

    void
    get_global_dofs(const std::size_t cell, AssemblyTarget::DoFs &global) const;

    const DoFHandler<dim>           &dof_handler;
    const AffineConstraints<double> &constraints;
    const unsigned int               n_dofs;

    std::vector<Cell>                    cells;
    std::vector<unsigned int>            dofs;
    std::vector<bool>                    is_reversed;
    std::vector<types::global_dof_index> owned;
    Constrained                          constrained;
    std::vector<std::uint32_t>           positions;
    std::optional<std::uint64_t>         located_pattern;
    std::vector<std::uint32_t>           telling_entries;

    std::optional<ThreadPlan> threads;

    bool                               mesh_has_changed = false;
    boost::signals2::scoped_connection mesh_listener;
  };
} // namespace ncfe::internal

#endif
