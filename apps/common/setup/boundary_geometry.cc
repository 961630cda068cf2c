#include <ncfe/grid/circular_boundary.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/periodic_translates.h>

#include <boost/algorithm/string.hpp>

#include "boundary_geometry.h"

namespace ncfe::apps
{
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
            using Text = Patterns::Tools::Convert<Point<2>>;
            AssertThrow(center.empty() || Text::to_pattern()->match(center),
                        ExcMessage("'" + center +
                                   "' is no center. Write 'id: x, y'."));
            attach_circle(listed.group->ids,
                          tria,
                          center.empty() ?
                            std::nullopt :
                            std::optional(Text::to_value(center)),
                          with_conditions);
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
