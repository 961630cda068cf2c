#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/grid/manifold_lib.h>

#include <ncfe/base/messages.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/round_boundary.h>

#include "round_surface.h"

namespace ncfe
{
  namespace
  {
    using internal::RoundSurface;

    /**
     * Where a round surface meets another one, or a plane.
     */
    class RimManifold : public FlatManifold<3>
    {
    public:
      RimManifold(const RoundSurface<3> &first,
                  const Tensor<1, 3>    &plane_normal)
        : first(first)
        , plane_normal(plane_normal)
      {}

      std::unique_ptr<Manifold<3>>
      clone() const override
      {
        auto copy    = std::make_unique<RimManifold>(first, plane_normal);
        copy->second = second;
        return copy;
      }

      Point<3>
      project_to_manifold(const ArrayView<const Point<3>> &,
                          const Point<3> &candidate) const override
      {
        Point<3>   point = candidate;
        const auto miss  = [&point](const RoundSurface<3> &surface) {
          const Tensor<1, 3> ray = surface.ray_to(point);
          return std::pair(ray.norm() - surface.radius, ray / ray.norm());
        };
        for (unsigned int step = 0; step < 10; ++step)
          {
            const auto [a, m] = miss(first);
            const auto [b, n] =
              second ?
                miss(*second) :
                std::pair((point - candidate) * plane_normal, plane_normal);

            // Surfaces that touch do not determine their curve.
            const double cosine = m * n, sine_square = 1 - cosine * cosine;
            point -=
              sine_square < 0.01 ?
                a * m :
                ((a - cosine * b) * m + (b - cosine * a) * n) / sine_square;
          }
        return point;
      }

      const RoundSurface<3>          first;
      const Tensor<1, 3>             plane_normal;
      std::optional<RoundSurface<3>> second;
    };

    Tensor<1, 3>
    vector_area_of(const Triangulation<3>::face_iterator &face)
    {
      return cross_product_3d(face->vertex(3) - face->vertex(0),
                              face->vertex(2) - face->vertex(1)) /
             2;
    }

    /**
     * The direction that is most nearly parallel to all faces.
     */
    Tensor<1, 3>
    guess_axis(const std::vector<Triangulation<3>::face_iterator> &faces)
    {
      SymmetricTensor<2, 3> spread;
      for (const auto &face : faces)
        {
          const Tensor<1, 3> area = vector_area_of(face);
          spread += symmetrize(outer_product(area, area)) / area.norm_square();
        }
      return eigenvectors(spread, SymmetricTensorEigenvectorMethod::jacobi)[2]
        .second;
    }

    template <int dim>
    RoundSurface<dim>
    surface_through(
      const std::vector<typename Triangulation<dim>::face_iterator> &faces,
      const std::optional<Point<dim>>                               &center)
    {
      std::vector<Point<dim>> points;
      for (const auto &face : faces)
        for (const unsigned int v : face->vertex_indices())
          points.push_back(face->vertex(v));

      std::vector<Tensor<1, dim>> axes(1);
      if constexpr (dim == 3)
        axes.insert(axes.begin(), guess_axis(faces));

      std::optional<RoundSurface<dim>> best;
      Point<dim>                       outlier;
      double least_error = std::numeric_limits<double>::max();
      for (const Tensor<1, dim> &axis : axes)
        if (const auto fit = internal::fit_round_surface(points, center, axis))
          {
            const auto error = [&](const Point<dim> &point) {
              return std::abs(fit->ray_to(point).norm() / fit->radius - 1);
            };
            const Point<dim> worst =
              *std::max_element(points.begin(),
                                points.end(),
                                [&](const auto &a, const auto &b) {
                                  return error(a) < error(b);
                                });

            // A sphere must be clearly better than a cylinder.
            if (error(worst) < least_error / 10 - 1e-7)
              std::tie(best, outlier, least_error) =
                std::tuple(fit, worst, error(worst));
          }

      AssertThrow(best,
                  ExcMessage(dim == 2 ?
                               "its vertices lie on a line. If it is an arc, "
                               "give the center, as in '4: 0.5, 0.5'." :
                               "its vertices lie in a plane. If it is round, "
                               "give the center, as in '4: 0.5, 0.5, 0'."));
      const std::string shape = dim == 2 ? "circle" : "cylinder or sphere";
      AssertThrow(least_error < 1e-3,
                  ExcMessage("its vertices, such as " + describe(outlier) +
                             ", are not on one " + shape + " around " +
                             describe(best.value().center) + ". Give each " +
                             shape + " an id of its own."));
      for (const auto &face : faces)
        for (unsigned int v = 1; v < face->n_vertices(); ++v)
          AssertThrow((best.value().ray_to(face->vertex(v)) -
                       best.value().ray_to(face->vertex(0)))
                          .norm() < 1.99 * best.value().radius,
                      ExcMessage("the face at " + describe(face->vertex(0)) +
                                 " is a diameter. Divide the arc."));
      return best.value();
    }



    /**
     * Edges between the @p faces get the manifold @p id, and those that end the
     * surface a manifold of their own.
     */
    void
    attach_edges(const std::vector<Triangulation<3>::face_iterator> &faces,
                 const RoundSurface<3>                              &surface,
                 const types::manifold_id                            id,
                 Triangulation<3>                                   &tria)
    {
      using Face = Triangulation<3>::face_iterator;
      const std::set<Face> own(faces.begin(), faces.end());
      std::map<int, Face>  face_beyond;
      for (const auto &face : tria.active_face_iterators())
        if (face->at_boundary() && !own.count(face))
          for (const unsigned int l : face->line_indices())
            face_beyond[face->line(l)->index()] = face;

      std::set<int>      done;
      types::manifold_id next_id = internal::unused_manifold_id(tria);
      next_id                    = std::max(next_id, id + 1);
      for (const Face &face : faces)
        for (const unsigned int l : face->line_indices())
          {
            const auto line   = face->line(l);
            const auto beyond = face_beyond.find(line->index());
            if (!done.insert(line->index()).second)
              continue;
            if (beyond == face_beyond.end())
              line->set_manifold_id(id);
            else if (const auto *known =
                       dynamic_cast<const RimManifold *>(&line->get_manifold()))
              {
                RimManifold rim(known->first, known->plane_normal);
                rim.second = surface;
                tria.set_manifold(line->manifold_id(), rim);
              }
            else if (line->manifold_id() == numbers::flat_manifold_id)
              {
                const Tensor<1, 3> edge   = line->vertex(1) - line->vertex(0);
                Tensor<1, 3>       normal = vector_area_of(beyond->second);
                normal -= (normal * edge) / edge.norm_square() * edge;
                line->set_manifold_id(next_id);
                tria.set_manifold(next_id++,
                                  RimManifold(surface, normal / normal.norm()));
              }
          }
    }
  } // namespace



  template <int dim>
  void
  attach_round_boundary(const std::set<types::boundary_id> &ids,
                        Triangulation<dim>                 &tria,
                        const std::optional<Point<dim>>    &center)
  {
    AssertThrow(tria.n_levels() == 1,
                ExcMessage(
                  "Attach round boundaries before the mesh is refined."));
    std::vector<typename Triangulation<dim>::face_iterator> faces;
    for (const auto &face : tria.active_face_iterators())
      if (ids.count(boundary_id_of(face)))
        faces.push_back(face);
    AssertThrow(!faces.empty(),
                ExcMessage("No face has the id of the round boundary. Check "
                           "the mesh's boundary ids."));

    const RoundSurface<dim> surface = surface_through<dim>(faces, center);
    std::unique_ptr<Manifold<dim>> manifold =
      std::make_unique<SphericalManifold<dim>>(surface.center);
    if constexpr (dim == 3)
      if (surface.axis.norm() > 0)
        manifold = std::make_unique<CylindricalManifold<dim>>(surface.axis,
                                                              surface.center);

    // The manifold id of an inner face holds its boundary id.
    const types::manifold_id     id     = internal::unused_manifold_id(tria);
    std::set<types::manifold_id> in_use = {id};
    for (const auto &face : faces)
      {
        if (face->at_boundary())
          face->set_manifold_id(id);
        in_use.insert(face->manifold_id());
      }
    for (const types::manifold_id number : in_use)
      tria.set_manifold(number, *manifold);
    if constexpr (dim == 3)
      attach_edges(faces, surface, id, tria);
  }



  template void
  attach_round_boundary(const std::set<types::boundary_id> &,
                        Triangulation<2> &,
                        const std::optional<Point<2>> &);
  template void
  attach_round_boundary(const std::set<types::boundary_id> &,
                        Triangulation<3> &,
                        const std::optional<Point<3>> &);
} // namespace ncfe
