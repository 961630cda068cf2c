#ifndef ncfe_grid_slip_walls_h
#define ncfe_grid_slip_walls_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>

#include <map>
#include <optional>
#include <set>

namespace ncfe
{
  /**
   * The rigid walls along which a solid or a fluid slides without friction.
   *
   * Straight faces may stand for a curved wall. Their own normals would hinder
   * the sliding, so this class gives those of the smooth wall. Faces that meet
   * at less than 40 degrees belong to one such wall, and others form a corner.
   * A face's manifold counts in that, whatever the mapping.
   *
   * It throws once the mesh has changed.
   */
  template <int dim>
  class SlipWalls
  {
  public:
    using Cell = typename Triangulation<dim>::cell_iterator;

    /**
     * The ids must be on the boundary. All ranks must call this.
     */
    SlipWalls(const Triangulation<dim>           &tria,
              const std::set<types::boundary_id> &ids);

    SlipWalls(const SlipWalls &) = delete;

    /**
     * Whether the face belongs to a wall. The cell must be active and not
     * artificial, here and below.
     */
    bool
    has(const Cell &cell, const unsigned int face_no) const;

    /**
     * The smooth wall's outward unit normal, at a point of the unit cell that
     * lies on the face.
     */
    Tensor<1, dim>
    normal(const Cell        &cell,
           const unsigned int face_no,
           const Point<dim>  &unit_point) const;

    /**
     * The same for the face's manifold alone, without its neighbors.
     */
    Tensor<1, dim>
    own_normal(const Cell        &cell,
               const unsigned int face_no,
               const Point<dim>  &unit_point) const;

    /**
     * The gradient of normal() along the face. On a disk it is $tt^T/R$.
     */
    Tensor<2, dim>
    curvature(const Cell &cell, const unsigned int face_no) const;

    /**
     * Whether faces with these own_normal() values make one smooth wall.
     */
    static bool
    meet_smoothly(const Tensor<1, dim> &a, const Tensor<1, dim> &b)
    {
      return a * b > std::cos(40 * numbers::PI / 180);
    }

    const std::set<types::boundary_id> ids;

    /**
     * The number of vertices at which a wall without a manifold bends, by more
     * than a degree but less than at a corner. Refinement keeps these kinks,
     * and so converges to a polygon on which nothing slides freely.
     */
    unsigned int
    n_kinks() const
    {
      return kinks;
    }

  private:
    using VertexNormals =
      std::array<Tensor<1, dim>, GeometryInfo<dim>::vertices_per_face>;

    /**
     * In the order of GeometryInfo::face_to_cell_vertices().
     */
    struct Normals
    {
      VertexNormals own, smooth;
    };

    const Normals &
    normals_of(const Cell &cell, const unsigned int face_no) const;

    /// By the face's index.
    std::map<int, Normals> faces;
    unsigned int           kinks = 0;

    bool                               mesh_has_changed = false;
    boost::signals2::scoped_connection listener;
  };
} // namespace ncfe

#endif
