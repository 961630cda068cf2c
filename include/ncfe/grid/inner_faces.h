#ifndef ncfe_grid_inner_faces_h
#define ncfe_grid_inner_faces_h

#include <ncfe/base/config.h>

#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>

#include <map>
#include <set>

/**
 * @file
 * Boundary ids for faces inside the domain, such as a support under a plate.
 * deal.II allows them on the boundary only. interpolate_boundary_values() and
 * its kin, and the error estimators, treat both kinds alike.
 *
 * An inner face keeps its id in its manifold id, from $2^{31}$ on, so that
 * refinement and p4est pass it on. Another manifold id on the face erases it.
 * To curve such faces, attach a manifold to the id that they have.
 */

namespace ncfe
{
  namespace internal
  {
    constexpr types::manifold_id first_inner_manifold_id = 1U << 31;
    constexpr types::boundary_id n_inner_ids             = 1U << 30;

    /**
     * So are the next ones.
     */
    template <int dim>
    types::manifold_id
    unused_manifold_id(const Triangulation<dim> &tria)
    {
      types::manifold_id next = 0;
      for (const auto &cell : tria.cell_iterators())
        {
          const auto pass = [&next](const auto &part) {
            if (part->manifold_id() < first_inner_manifold_id)
              next = std::max(next, part->manifold_id() + 1);
          };
          pass(cell);
          for (const unsigned int f : cell->face_indices())
            pass(cell->face(f));
          for (const unsigned int l : cell->line_indices())
            pass(cell->line(l));
        }
      return next;
    }
  } // namespace internal

  /**
   * Gives a boundary id to a face of the coarse mesh, inside the domain or on
   * its boundary. Call it before the mesh is refined, on all ranks.
   */
  template <int dim>
  void
  set_boundary_id(Triangulation<dim>                               &tria,
                  const typename Triangulation<dim>::face_iterator &face,
                  const types::boundary_id                          id)
  {
    AssertThrow(tria.n_levels() == 1,
                ExcMessage("Set boundary ids before the mesh is refined."));
    if (face->at_boundary())
      return face->set_boundary_id(id);
    AssertThrow(id < internal::n_inner_ids,
                ExcMessage("An inner face has the id " + std::to_string(id) +
                           ". Give it one below " +
                           std::to_string(internal::n_inner_ids) + "."));
    face->set_manifold_id(internal::first_inner_manifold_id + id);
    tria.set_manifold(face->manifold_id(), FlatManifold<dim>());
  }

  /**
   * The id of a face on the boundary or inside. For other inner faces it is
   * `numbers::internal_face_boundary_id`.
   */
  template <typename FaceIterator>
  types::boundary_id
  boundary_id_of(const FaceIterator &face)
  {
    if (face->at_boundary())
      return face->boundary_id();
    const types::boundary_id id =
      face->manifold_id() - internal::first_inner_manifold_id;
    return id < internal::n_inner_ids ? id : numbers::internal_face_boundary_id;
  }

  /**
   * Whether a face is on the boundary, or inside with an id.
   */
  template <typename FaceIterator>
  bool
  has_boundary_id(const FaceIterator &face)
  {
    return boundary_id_of(face) != numbers::internal_face_boundary_id;
  }

  /**
   * Takes the ids from the inner faces of a coarse mesh, except @p kept. The
   * faces keep their manifolds.
   */
  template <int dim>
  void
  remove_inner_ids(Triangulation<dim>                 &tria,
                   const std::set<types::boundary_id> &kept = {})
  {
    AssertThrow(tria.n_levels() == 1,
                ExcMessage("Remove boundary ids before the mesh is refined."));
    std::map<types::manifold_id, types::manifold_id> new_ids;
    types::manifold_id next = internal::unused_manifold_id(tria);
    for (const auto &face : tria.active_face_iterators())
      if (!face->at_boundary() && has_boundary_id(face) &&
          !kept.count(boundary_id_of(face)))
        {
          const auto [entry, is_new] =
            new_ids.emplace(face->manifold_id(), numbers::flat_manifold_id);
          if (const Manifold<dim> &manifold = face->get_manifold();
              is_new && typeid(manifold) != typeid(FlatManifold<dim>))
            tria.set_manifold(entry->second = next++, manifold);
          face->set_manifold_id(entry->second);
        }
  }

  /**
   * The share that a cell has in an integral over its face: a loop over cells
   * meets an inner face from both sides.
   */
  template <typename FaceIterator>
  double
  share_of_cell(const FaceIterator &face)
  {
    return face->at_boundary() ? 1 : 0.5;
  }
} // namespace ncfe

#endif
