#ifndef ncfe_grid_mesh_parts_h
#define ncfe_grid_mesh_parts_h

#include <ncfe/base/config.h>

#include <deal.II/grid/tria.h>
#include <deal.II/lac/full_matrix.h>

#include <ncfe/grid/periodic_partner.h>

#include <functional>
#include <optional>

namespace ncfe
{
  /**
   * The parts of a mesh that are connected through faces, periodic ones too.
   * All ranks must construct it, and number the parts alike.
   */
  template <int dim>
  class MeshParts
  {
  public:
    using Cell = typename Triangulation<dim>::cell_iterator;

    /**
     * Whether an inner face with a boundary id parts two parts.
     */
    using Separates = std::function<bool(const Cell &, unsigned int face_no)>;

    explicit MeshParts(const Triangulation<dim> &tria,
                       const Separates          &separates = {});

    unsigned int
    size() const
    {
      return boxes.size();
    }

    unsigned int
    number_of(Cell cell) const;

    const BoundingBox<dim> &
    bounding_box(const unsigned int part) const
    {
      return boxes[part];
    }

    /**
     * The center of the part's first coarse cell.
     */
    Point<dim>
    point_in(const unsigned int part) const
    {
      return points[part];
    }

    /**
     * Whether it shares a vertex with another part.
     */
    bool
    touches_another(const unsigned int part) const
    {
      return touches[part];
    }

    /**
     * The values of all rigid motions in one quantity that must vanish.
     */
    using Restraint = std::vector<double>;

    /**
     * Those of a face with a boundary id. It gets the face's vertices in
     * coordinates in which the part's bounding_box() starts at the origin, and
     * has a diagonal of unit length.
     */
    using Restraints =
      std::function<std::vector<Restraint>(const Cell &,
                                           unsigned int face_no,
                                           const std::vector<Point<dim>> &)>;

    /**
     * For each part, the sum of $rr^T$ over its restraints $r$. All ranks must
     * call this.
     */
    std::vector<FullMatrix<double>>
    sum_restraints(const unsigned int n_motions,
                   const Restraints  &restraints) const;

    /**
     * A point of a part that some combination of the @p n_motions rigid
     * motions can still move. @p more has further restraints, each with its
     * part. All ranks must call this.
     */
    std::optional<Point<dim>>
    find_loose(
      const unsigned int                                     n_motions,
      const Restraints                                      &restraints,
      const std::vector<std::pair<unsigned int, Restraint>> &more = {}) const;

    /// An eigenvalue of such a sum is rounding below this share of the largest.
    static constexpr double negligible_restraint = 1e-13;

  private:
    const Triangulation<dim> &tria;

    /// One per coarse cell of this rank.
    std::vector<unsigned int> numbers;

    /// One per part.
    std::vector<BoundingBox<dim>> boxes;
    std::vector<Point<dim>>       points;
    std::vector<int>              touches;
  };



  /**
   * From a periodic face to its partner, with unit length.
   */
  template <int dim>
  Tensor<1, dim>
  periodic_direction(const typename Triangulation<dim>::cell_iterator &cell,
                     const unsigned int                                face_no)
  {
    const Tensor<1, dim> shift =
      internal::periodic_partner(cell, face_no).first;
    return shift / shift.norm();
  }
} // namespace ncfe

#endif
