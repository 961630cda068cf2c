#include <deal.II/grid/manifold_lib.h>

#include <ncfe/base/messages.h>
#include <ncfe/grid/circular_boundary.h>
#include <ncfe/grid/inner_faces.h>

namespace ncfe
{
  namespace
  {
    /**
     * The center of the circle that fits the points best.
     */
    Point<2>
    fit_center(const std::vector<Point<2>> &points)
    {
      Point<2> mean;
      for (const Point<2> &point : points)
        mean += point / static_cast<double>(points.size());
      Tensor<2, 2> spread;
      Tensor<1, 2> skew;
      for (const Point<2> &point : points)
        {
          spread += outer_product(point - mean, point - mean);
          skew += (point - mean).norm_square() / 2 * (point - mean);
        }
      AssertThrow(determinant(spread) > 1e-12 * spread.norm_square(),
                  ExcMessage("its vertices lie on a line. If it is an arc, "
                             "give the center, as in '4: 0.5, 0.5'."));
      return mean + invert(spread) * skew;
    }
  } // namespace



  void
  attach_circle(const std::set<types::boundary_id> &ids,
                Triangulation<2>                   &tria,
                const std::optional<Point<2>>      &given_center,
                const std::set<types::boundary_id> &kept_inner_ids)
  {
    std::vector<Triangulation<2>::face_iterator> faces;
    std::vector<Point<2>>                        points;
    for (const auto &cell : tria.cell_iterators_on_level(0))
      for (const auto &face : cell->face_iterators())
        if (ids.count(boundary_id_of(face)))
          {
            faces.push_back(face);
            points.insert(points.end(), {face->vertex(0), face->vertex(1)});
          }

    AssertThrow(
      !faces.empty(),
      ExcMessage(
        "No face has the id of the circle. Check the mesh's boundary ids."));
    const Point<2> center = given_center ? *given_center : fit_center(points);
    const double   radius = center.distance(points[0]);
    for (unsigned int k = 0; k < points.size(); ++k)
      {
        AssertThrow(std::abs(center.distance(points[k]) - radius) <
                      1e-3 * radius,
                    ExcMessage("the vertices " + describe(points[0]) + " and " +
                               describe(points[k]) +
                               " are not on one circle around " +
                               describe(center) +
                               ". Give each circle an id of its own."));
        AssertThrow(points[k].distance(points[k ^ 1]) < 1.99 * radius,
                    ExcMessage("the face at " + describe(points[k]) +
                               " is a diameter. Divide the arc."));
      }

    // The manifold id of an inner face may hold its boundary id.
    const auto         used = tria.get_manifold_ids();
    types::manifold_id id   = 0;
    while (std::count(used.begin(), used.end(), id) > 0)
      ++id;
    for (const auto &face : faces)
      {
        if (face->at_boundary() || !kept_inner_ids.count(boundary_id_of(face)))
          face->set_manifold_id(id);
        tria.set_manifold(face->manifold_id(), SphericalManifold<2>(center));
      }
  }
} // namespace ncfe
