#include <ncfe/grid/periodic_translates.h>
#include <ncfe/grid/round_boundary.h>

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
  attach_round_boundaries(const Parameters   &parameters,
                          const std::string  &path,
                          const MeshGroups   &groups,
                          Triangulation<dim> &tria)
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
            using Text = Patterns::Tools::Convert<Point<dim>>;
            AssertThrow(center.empty() || Text::to_pattern()->match(center),
                        ExcMessage("'" + center +
                                   "' is no center. Write 'id: x, y" +
                                   (dim == 3 ? ", z'." : "'.")));
            attach_round_boundary<dim>(listed.group->ids,
                                       tria,
                                       center.empty() ?
                                         std::nullopt :
                                         std::optional(Text::to_value(center)));
          });
      }
  }



#define NCFE_INSTANTIATE(dim)                                \
  template PeriodicFaces<dim> match_periodic_boundaries(     \
    const Parameters &,                                      \
    const std::vector<BoundarySection> &,                    \
    const MeshGroups &,                                      \
    const Triangulation<dim> &);                             \
  template void attach_round_boundaries(const Parameters &,  \
                                        const std::string &, \
                                        const MeshGroups &,  \
                                        Triangulation<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::apps
