#ifndef ncfe_grid_supports_h
#define ncfe_grid_supports_h

#include <ncfe/grid/slip_walls.h>

#include <bitset>
#include <functional>
#include <memory>

namespace ncfe
{
  /**
   * Says where a displacement or velocity is held. It makes no constraints, but
   * tells add_hinge_penalty(), find_free_motions() and sum_reactions() of them.
   * @code
   * ncfe::Supports<2> supports;
   * supports.prescribed[0] = {};        // clamped
   * supports.prescribed[1] = {0b01};    // u_x = 0
   * supports.walls = std::make_shared<ncfe::SlipWalls<2>>(tria, ids);
   * @endcode
   */
  template <int dim>
  struct Supports
  {
    struct Prescription
    {
      /// Bit 0 is $x$.
      std::bitset<dim> components = std::bitset<dim>().set();

      /// Empty means zero. The other components do not matter.
      std::function<Tensor<1, dim>(const Point<dim> &)> value = {};
    };

    std::map<types::boundary_id, Prescription> prescribed = {};
    std::shared_ptr<const SlipWalls<dim>>      walls      = {};
  };
} // namespace ncfe

#endif
