#ifndef ncfe_source_numerics_cell_store_h
#define ncfe_source_numerics_cell_store_h

#include <ncfe/dofs/stamp.h>
#include <ncfe/numerics/vector_access.h>

#include "cell_transfer.h"

namespace ncfe::internal
{
  /**
   * Keeps the functions of the old cells while a mesh changes. Cells that are
   * coarsened away pass theirs to the parent.
   */
  template <int dim>
  class CellStore
  {
  public:
    using Cell = typename Triangulation<dim>::cell_iterator;

    /**
     * Gets a cell of the new mesh, which may have children by now, and whether
     * it was active before.
     */
    using Visitor =
      std::function<void(const Cell &, const CellFunctions &, bool)>;

    /**
     * Without @p sources, the functions come from a saved triangulation.
     * @p stamp watches @p dof_handler.
     */
    static std::unique_ptr<CellStore>
    create(const DoFHandler<dim>           &dof_handler,
           const Stamp                     &stamp,
           CellTransfer<dim>               &transfer,
           const std::vector<VectorReader> &sources);

    virtual ~CellStore() = default;

    /**
     * Also throws what went wrong while the mesh changed. Throwing then would
     * have left the mesh broken, or other ranks waiting.
     */
    virtual void
    visit(const Visitor &visitor) = 0;
  };
} // namespace ncfe::internal

#endif
