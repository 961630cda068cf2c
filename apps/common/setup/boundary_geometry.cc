#include <deal.II/grid/manifold_lib.h>

#include <ncfe/base/messages.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/periodic_translates.h>

#include <boost/algorithm/string.hpp>

#include "boundary_geometry.h"

namespace ncfe::apps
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



    void
    attach_circle(const MeshGroups::Ids              &ids,
                  const std::string                  &center_text,
                  const std::set<types::boundary_id> &with_conditions,
                  Triangulation<2>                   &tria)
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
                      ExcMessage("the vertices " + describe(points[0]) +
                                 " and " + describe(points[k]) +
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
          const std::string            path = section.name + "/Ids";
          std::vector<MeshGroups::Ids> sides;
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
              sides.push_back(ids);
            }
          parameters.require(sides.size() % 2 == 0,
                             path,
                             "periodic ids come in pairs, as in '0, 1'.");
          parameters.attribute_to(path, [&]() {
            for (unsigned int k = 0; k < sides.size(); k += 2)
              for (const auto &pair :
                   collect_periodic_translates(tria, sides[k], sides[k + 1]))
                pairs.push_back(pair);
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
            attach_circle(listed.group->ids, center, with_conditions, tria);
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
