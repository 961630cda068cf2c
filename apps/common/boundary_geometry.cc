#include <deal.II/grid/manifold_lib.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/grid/inner_faces.h>

#include <boost/algorithm/string.hpp>

#include "boundary_geometry.h"

namespace ncfe::apps
{
  namespace
  {
    template <int dim>
    using CellFaces = std::vector<
      std::pair<typename Triangulation<dim>::cell_iterator, unsigned int>>;

    template <int dim>
    CellFaces<dim>
    faces_with_ids(const Triangulation<dim> &tria, const MeshGroups::Ids &ids)
    {
      CellFaces<dim> faces;
      for (const auto &cell : tria.cell_iterators_on_level(0))
        for (const unsigned int f : cell->face_indices())
          if (ids.count(boundary_id_of(cell->face(f))))
            faces.emplace_back(cell, f);
      return faces;
    }



    template <int dim>
    Point<dim>
    mean_center(const CellFaces<dim> &faces)
    {
      Point<dim> mean;
      for (const auto &[cell, f] : faces)
        mean += cell->face(f)->center() / static_cast<double>(faces.size());
      return mean;
    }



    template <typename Face, int dim>
    std::optional<internal::PeriodicOrientation>
    orientation_of_translate(const Face           &face,
                             const Face           &other,
                             const Tensor<1, dim> &shift)
    {
      for (const auto orientation : internal::periodic_orientations<dim>())
        {
          double distance = 0;
          for (const unsigned int v : face->vertex_indices())
            distance +=
              other->vertex(internal::periodic_vertex<dim>(v, orientation))
                .distance(face->vertex(v) + shift);
          if (distance < 1e-6 * face->diameter())
            return orientation;
        }
      return {};
    }



    /**
     * GridTools::collect_periodic_faces() ignores one coordinate, and wants the
     * others equal to more digits than mesh files have.
     */
    template <int dim>
    void
    match_translates(const CellFaces<dim> &first,
                     const CellFaces<dim> &second,
                     PeriodicFaces<dim>   &pairs)
    {
      AssertThrow(first.size() == second.size(),
                  ExcMessage("one side has " + std::to_string(first.size()) +
                             " faces, the other " +
                             std::to_string(second.size()) +
                             ". Mesh both alike."));
      const Tensor<1, dim> shift =
        mean_center<dim>(second) - mean_center<dim>(first);
      for (const auto &[cell, f] : first)
        {
          const auto face   = cell->face(f);
          const auto before = pairs.size();
          for (const auto &[other_cell, other_f] : second)
            if (const auto orientation = orientation_of_translate(
                  face, other_cell->face(other_f), shift))
              pairs.push_back({{cell, other_cell},
                               {f, other_f},
                               *orientation,
                               FullMatrix<double>()});
          AssertThrow(pairs.size() == before + 1,
                      ExcMessage("the face at " +
                                 internal::describe(face->center()) +
                                 " has no translate at " +
                                 internal::describe(face->center() + shift) +
                                 ". Mesh both sides alike."));
        }
    }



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



    void
    attach_circle(const CellFaces<2>                 &faces,
                  const std::string                  &center_text,
                  const std::set<types::boundary_id> &with_conditions,
                  Triangulation<2>                   &tria)
    {
      std::vector<Point<2>> points;
      for (const auto &[cell, f] : faces)
        points.insert(points.end(),
                      {cell->face(f)->vertex(0), cell->face(f)->vertex(1)});

      AssertThrow(center_text.empty() ||
                    Patterns::List(Patterns::Double(), 2, 2).match(center_text),
                  ExcMessage("'" + center_text +
                             "' is no center. Write 'id: x, y'."));
      const Point<2> center =
        center_text.empty() ?
          fit_center(points) :
          Patterns::Tools::Convert<Point<2>>::to_value(center_text);
      const double radius = center.distance(points[0]);
      for (unsigned int k = 0; k < points.size(); ++k)
        {
          AssertThrow(std::abs(center.distance(points[k]) - radius) <
                        1e-3 * radius,
                      ExcMessage("the vertices " +
                                 internal::describe(points[0]) + " and " +
                                 internal::describe(points[k]) +
                                 " are not on one circle around " +
                                 internal::describe(center) +
                                 ". Give each circle an id of its own."));
          AssertThrow(points[k].distance(points[k ^ 1]) < 1.99 * radius,
                      ExcMessage("the face at " +
                                 internal::describe(points[k]) +
                                 " is a diameter. Divide the arc."));
        }

      // The manifold id of an inner face may hold its boundary id.
      const auto         used = tria.get_manifold_ids();
      types::manifold_id id   = 0;
      while (std::count(used.begin(), used.end(), id) > 0)
        ++id;
      for (const auto &[cell, f] : faces)
        {
          const auto face = cell->face(f);
          if (face->at_boundary() ||
              !with_conditions.count(boundary_id_of(face)))
            face->set_manifold_id(id);
          tria.set_manifold(face->manifold_id(), SphericalManifold<2>(center));
        }
    }
  } // namespace



  template <int dim>
  PeriodicFaces<dim>
  match_periodic_boundaries(const Parameters                   &parameters,
                            const std::vector<BoundarySection> &sections,
                            const MeshGroups                   &groups,
                            const Triangulation<dim>           &tria)
  {
    PeriodicFaces<dim> pairs;
    MeshGroups::Ids    paired;
    for (const BoundarySection &section : sections)
      if (section.type == "periodic")
        {
          const std::string           path = section.name + "/Ids";
          std::vector<CellFaces<dim>> sides;
          for (const ListedGroup &listed :
               read_group_list(parameters, path, parameters.get(path), groups))
            {
              MeshGroups::Ids ids;
              for (const unsigned int id : listed.group->ids)
                if (!listed.is_remainder || section.ids.count(id))
                  {
                    ids.insert(id);
                    parameters.require(paired.insert(id).second,
                                       path,
                                       "the group '" + listed.word +
                                         "' overlaps another periodic one. "
                                         "Give each face one partner.");
                  }
              sides.push_back(faces_with_ids(tria, ids));
            }
          parameters.require(sides.size() % 2 == 0,
                             path,
                             "periodic ids come in pairs, as in '0, 1'.");
          parameters.attribute_to(path, [&]() {
            for (unsigned int k = 0; k < sides.size(); k += 2)
              match_translates<dim>(sides[k], sides[k + 1], pairs);
          });
        }
    return pairs;
  }



  template <int dim>
  void
  forget_idle_inner_faces(const std::set<types::boundary_id> &with_conditions,
                          Triangulation<dim>                 &tria)
  {
    for (const auto &face : tria.active_face_iterators())
      if (!face->at_boundary() && has_boundary_id(face) &&
          !with_conditions.count(boundary_id_of(face)))
        face->set_manifold_id(numbers::flat_manifold_id);
  }



  void
  attach_circles(const Parameters                   &parameters,
                 const std::string                  &path,
                 const MeshGroups                   &groups,
                 const std::set<types::boundary_id> &with_conditions,
                 Triangulation<2>                   &tria)
  {
    for (const std::string &entry :
         Utilities::split_string_list(parameters.get(path), ';'))
      {
        const auto        colon = std::min(entry.find(':'), entry.size());
        const std::string center =
          boost::trim_copy_if(entry.substr(colon), boost::is_any_of(": "));
        for (const ListedGroup &listed :
             read_group_list(parameters, path, entry.substr(0, colon), groups))
          parameters.attribute_to(path, [&]() {
            attach_circle(faces_with_ids(tria, listed.group->ids),
                          center,
                          with_conditions,
                          tria);
          });
      }
  }



#define NCFE_INSTANTIATE(dim)                                                 \
  template PeriodicFaces<dim> match_periodic_boundaries(                      \
    const Parameters &,                                                       \
    const std::vector<BoundarySection> &,                                     \
    const MeshGroups &,                                                       \
    const Triangulation<dim> &);                                              \
  template void forget_idle_inner_faces(const std::set<types::boundary_id> &, \
                                        Triangulation<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::apps
