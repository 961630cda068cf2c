#include <ncfe/dofs/stamp.h>
#include <ncfe/grid/mapping_criss_cross.h>

#include <set>

#include "cell_bends.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Iterators would take several times as long.
     */
    template <int structdim, int dim>
    void
    append_manifold_ids(const Triangulation<dim>        &tria,
                        const unsigned int               level,
                        const unsigned int               n_objects,
                        std::vector<types::manifold_id> &ids)
    {
      for (unsigned int index = 0; index < n_objects; ++index)
        if (const TriaAccessor<structdim, dim, dim> part(&tria, level, index);
            part.used())
          ids.push_back(part.manifold_id());
    }

    template <int dim>
    std::uint64_t
    fingerprint_of_geometry(const Triangulation<dim> &tria,
                            const std::uint64_t       seed)
    {
      std::vector<types::manifold_id> ids;
      for (unsigned int level = 0; level < tria.n_levels(); ++level)
        append_manifold_ids<dim>(tria, level, tria.n_raw_cells(level), ids);
      append_manifold_ids<1>(tria, 0, tria.n_raw_lines(), ids);
      if constexpr (dim == 3)
        append_manifold_ids<2>(tria, 0, tria.n_raw_quads(), ids);
      return fingerprint(ids.data(),
                         ids.size() * sizeof(ids[0]),
                         fingerprint(tria.get_vertices().data(),
                                     tria.n_vertices() * sizeof(Point<dim>),
                                     seed));
    }
  } // namespace



  template <int dim>
  void
  CellBends<dim>::update(const Mapping<dim>    &mapping,
                         const CellLayout<dim> &cells)
  {
    const GeometryReader<dim>    geometry(mapping);
    std::optional<std::uint64_t> now;
    if (geometry.follows_manifolds())
      now = fingerprint_of_geometry(*cells.tria,
                                    2 * geometry.degree() +
                                      is_criss_cross(mapping));
    if (now && now == fingerprint_of_mesh && still_holds(geometry, cells))
      return;

    fingerprint_of_mesh.reset();
    read(geometry, cells);
    fingerprint_of_mesh = now;
  }



  template <int dim>
  bool
  CellBends<dim>::still_holds(const GeometryReader<dim> &geometry,
                              const CellLayout<dim>     &cells) const
  {
    return std::all_of(
      witnesses.begin(), witnesses.end(), [&](const auto &witness) {
        const CellGeometry<dim> cell = geometry(cells[witness.first]);
        const Bend<dim>         now = cell.bend(), then = witness.second.bend();
        return now.degree == then.degree &&
               (!now.coefficients ||
                std::equal(now.coefficients,
                           now.coefficients + now.n_coefficients(degree),
                           then.coefficients));
      });
  }



  template <int dim>
  void
  CellBends<dim>::read(const GeometryReader<dim> &geometry,
                       const CellLayout<dim>     &cells)
  {
    degree            = geometry.degree();
    follows_manifolds = geometry.follows_manifolds();
    entries.assign(cells.size_with_ghosts(), 0);
    sizes.assign(1, 0.F);
    coefficients.assign(n_coefficients(), {});
    witnesses.clear();

    std::set<types::manifold_id> seen = {numbers::flat_manifold_id};
    for (std::size_t c = 0; c < entries.size(); ++c)
      {
        const auto cell = cells[c];
        if (!geometry.may_curve(cell))
          continue;
        const CellGeometry<dim> shape = geometry(cell);

        const std::size_t n_seen = seen.size();
        seen.insert(cell->manifold_id());
        for (const unsigned int f : cell->face_indices())
          seen.insert(cell->face(f)->manifold_id());
        for (const unsigned int l : cell->line_indices())
          seen.insert(cell->line(l)->manifold_id());
        if (seen.size() > n_seen)
          witnesses.emplace_back(c, shape);

        if (!shape.is_curved())
          continue;
        entries[c] = sizes.size();
        sizes.push_back(shape.bend_size());
        coefficients.insert(coefficients.end(),
                            shape.bend().coefficients,
                            shape.bend().coefficients + n_coefficients());
      }
  }



  template class CellBends<2>;
  template class CellBends<3>;
} // namespace ncfe::internal
