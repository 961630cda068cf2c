#ifndef ncfe_source_assembly_cell_layout_h
#define ncfe_source_assembly_cell_layout_h

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <ncfe/fe/edge_reversal.h>

#include "cell_dofs.h"

namespace ncfe::internal
{
  /**
   * A rank's cells, of any level, as flat arrays. Those are much faster to walk
   * than deal.II's iterators. Siblings are consecutive.
   */
  template <int dim>
  class CellLayout
  {
  public:
    using Iterator = typename Triangulation<dim>::cell_iterator;
    using Vertices =
      std::array<unsigned int, GeometryInfo<dim>::vertices_per_cell>;

    enum class Content
    {
      nothing,
      owned_cells,

      /// They follow the owned cells.
      with_ghost_cells
    };

    CellLayout(const Triangulation<dim> &tria, const Content content);

    /**
     * Adds a cell that counts as owned.
     */
    void
    push_back(const Iterator &cell);

    /**
     * The number of owned cells.
     */
    std::size_t
    size() const
    {
      return n_owned;
    }

    std::size_t
    size_with_ghosts() const
    {
      return cells.size();
    }

    Iterator
    operator[](const std::size_t cell) const
    {
      return {tria, cells[cell].level, cells[cell].index};
    }

    const Vertices &
    vertex_indices(const std::size_t cell) const
    {
      return cells[cell].vertices;
    }

    /**
     * See reversed_edges().
     */
    bool
    has_reversed_edge(const std::size_t cell) const
    {
      return can_reverse_edges && reversed_edges((*this)[cell]) != 0;
    }

    /**
     * Whether the cells from @p first on are all children of an isotropically
     * refined one.
     */
    bool
    starts_family(const std::size_t first) const;

    /**
     * For active cells. All ranks must call this.
     */
    std::shared_ptr<const CellDoFs>
    dofs_of(const DoFHandler<dim>           &dof_handler,
            const AffineConstraints<double> &constraints) const;

    const Triangulation<dim> *tria;

  private:
    struct Cell
    {
      int      level, index;
      Vertices vertices;
    };

    void
    add_descendants(const Iterator &cell, std::vector<Iterator> *ghosts);

    LargeArray<Cell> cells;
    std::size_t      n_owned = 0;

    /// Children take the directions of their parents' edges.
    bool can_reverse_edges = true;
  };



  /**
   * Some cells, and a space on them.
   */
  template <int dim>
  struct Level
  {
    std::shared_ptr<const CellLayout<dim>> cells;
    std::shared_ptr<const CellDoFs>        dofs;

    /// In a hierarchy, whether a cell replaces a family of the finer level.
    std::vector<bool> is_parent = {};
  };

  /**
   * Throws, on all ranks, unless there is one element and the constraints are
   * closed.
   */
  template <int dim>
  void
  require_layout(const DoFHandler<dim>           &dof_handler,
                 const AffineConstraints<double> &constraints);
} // namespace ncfe::internal

#endif
