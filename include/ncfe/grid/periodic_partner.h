#ifndef ncfe_grid_periodic_partner_h
#define ncfe_grid_periodic_partner_h

#include <utility>

namespace ncfe::internal
{
  /**
   * The translation from a periodic face to its partner, and the partner's
   * number in its cell.
   */
  template <typename Cell>
  auto
  periodic_partner(Cell root, const unsigned int f)
  {
    while (root->level() > 0)
      root = root->parent();
    const unsigned int other_f = root->periodic_neighbor_face_no(f);
    return std::pair(root->periodic_neighbor(f)->face(other_f)->center() -
                       root->face(f)->center(),
                     other_f);
  }
} // namespace ncfe::internal

#endif
