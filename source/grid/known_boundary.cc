#include <deal.II/grid/grid_tools.h>

#include "fully_distributed.h"
#include "known_boundary.h"

namespace ncfe::internal
{
  template <int dim>
  KnownBoundary<dim>::KnownBoundary(const Triangulation<dim> &tria)
  {
    if (!is_fully_distributed(tria))
      return;
    GridTools::exchange_cell_data_to_ghosts<unsigned int, Triangulation<dim>>(
      tria,
      [](const auto &cell) {
        unsigned int bits = 0;
        for (const unsigned int f : cell->face_indices())
          bits |= has_boundary_id(cell->face(f)) << f;
        return bits;
      },
      [this](const auto &cell, const unsigned int bits) {
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f) && (bits >> f & 1) == 0)
            rim.insert(cell->face_index(f));
      });
  }

  template class KnownBoundary<2>;
  template class KnownBoundary<3>;
} // namespace ncfe::internal
