#ifndef ncfe_source_assembly_items_h
#define ncfe_source_assembly_items_h

#include <ncfe/grid/inner_faces.h>

#include "../forms/lowered_form.h"
#include "face_layout.h"

namespace ncfe::internal
{
  /**
   * The owned cells of a layout, or some faces, behind one interface.
   */
  template <int dim>
  struct Items
  {
    std::size_t
    size() const
    {
      return faces ? faces->faces.size() : cells.size();
    }

    unsigned int
    n_sides() const
    {
      return faces ? faces->n_sides : 1;
    }

    unsigned int
    cell(const std::size_t item, const unsigned int side) const
    {
      return faces ? faces->faces[item].cells[side] : item;
    }

    unsigned int
    group(const std::size_t item) const
    {
      return faces ? faces->faces[item].group : 0;
    }

    unsigned int
    face_no(const std::size_t item) const
    {
      return faces->groups[group(item)].face_no[0];
    }

    /**
     * A rank adds only the rows of its own cells. The other side's owner
     * integrates the face too.
     */
    bool
    is_owned(const std::size_t item, const unsigned int side) const
    {
      return cell(item, side) < cells.size();
    }

    /**
     * Ids are read each time, since nothing tells when they change.
     */
    bool
    has_term(const std::size_t item, const TermData<dim> &term) const
    {
      if (term.domain != Domain::boundary)
        return !term.ids || term.ids->count(cells[item]->material_id());
      const auto         inside = cells[cell(item, 0)];
      const unsigned int f      = face_no(item);
      return term.ids ?
               term.ids->count(boundary_id_of(inside->face(f))) :
               inside->at_boundary(f) && !inside->has_periodic_neighbor(f);
    }

    const CellLayout<dim> &cells;
    const FaceLayout<dim> *faces = nullptr;
  };



  /**
   * Items of one group.
   */
  struct Chunk
  {
    LaneMask
    lanes() const
    {
      return (LaneMask(1) << size) - 1;
    }

    unsigned int size = 0;

    /// Spare lanes repeat an item, so that they raise no floating-point
    /// exception.
    std::array<unsigned int, chunk_size> items{};
  };

  template <typename Work>
  void
  for_each_lane(const LaneMask lanes, const Work &work)
  {
    for (LaneMask rest = lanes; rest != 0; rest &= rest - 1)
      work(static_cast<unsigned int>(__builtin_ctz(rest)));
  }
} // namespace ncfe::internal

#endif
