#include <boost/algorithm/string/join.hpp>

#include "boundary_sections.h"

namespace ncfe::apps
{
  namespace
  {
    bool
    prescribes_solution(const std::string &type)
    {
      return type == "dirichlet" || type == "clamped" ||
             type == "simply supported" || type == "displacement" ||
             type == "velocity";
    }



    /**
     * Inside the domain the solution may be prescribed, or a load may act. What
     * needs an outward normal has no meaning there.
     */
    void
    check_inner_faces(const Parameters         &parameters,
                      const BoundarySection    &section,
                      const ListedGroup        &listed,
                      const MeshGroups         &groups,
                      std::vector<std::string> &warnings)
    {
      const auto       &ids = listed.group->ids;
      const std::size_t n_inner =
        std::count_if(ids.begin(), ids.end(), [&](const unsigned int id) {
          return groups.inner_ids.count(id) && section.ids.count(id);
        });
      if (n_inner == 0 || prescribes_solution(section.type))
        return;

      const std::string path    = section.name + "/Ids",
                        finding = "the group '" + listed.word +
                                  "' has faces inside the domain, where ";
      std::string senseless =
        section.type == "periodic" || section.type == "outflow" ||
            section.type == "slip" || section.type == "symmetry" ?
          "the type " + section.type :
          "";
      for (const char *name : {"Pressure", "Moment"})
        if (std::count(section.loads.begin(),
                       section.loads.end(),
                       section.name + "/" + name))
          senseless = std::string("a ") + name;
      parameters.require(senseless.empty(),
                         path,
                         finding + senseless +
                           " makes no sense, since they have no outside. Give "
                           "those faces a group of their own, and another "
                           "condition or none.");

      const auto is_zero = [&](const std::string &load) {
        return parameters.get(load).find_first_not_of("0.; ") ==
               std::string::npos;
      };
      if (section.type == "robin" ||
          !std::all_of(section.loads.begin(), section.loads.end(), is_zero))
        return;
      const std::string complaint =
        finding + "the type " + section.type +
        " without a load makes no sense: the solution goes on across them. "
        "For a cut, give its two sides nodes of their own. Otherwise leave "
        "those faces out of the sections.";
      parameters.require(n_inner < ids.size(), path, complaint);
      warnings.push_back(parameters.describe(path) + ": " + complaint);
    }
  } // namespace



  void
  declare_boundary_sections(
    Parameters                                     &parameters,
    const Parameters::Words                        &types,
    const std::function<void(const std::string &)> &declare_more)
  {
    parameters.declare_numbered(
      "Boundary",
      [&parameters, types, declare_more](const std::string &section) {
        parameters.declare_names(
          section + "/Ids",
          "all",
          "A list of boundary ids or of the mesh file's names, or 'all'. Add "
          "the sections Boundary 2, Boundary 3, ... for other conditions, so "
          "that all of the boundary has one.");
        parameters.declare_choice(section + "/Type",
                                  types,
                                  "The kind of condition.");
        declare_more(section);
      });
  }



  std::vector<BoundarySection>
  read_boundary_sections(const Parameters         &parameters,
                         const MeshGroups         &groups,
                         std::vector<std::string> &warnings)
  {
    const auto names = parameters.numbered_sections("Boundary");
    const auto section_of =
      sections_by_id(parameters, names, groups, "condition");

    std::vector<BoundarySection> sections;
    for (const std::string &name : names)
      {
        BoundarySection section{name, parameters.get(name + "/Type")};
        for (const auto &[id, owner] : section_of)
          if (owner == name)
            section.ids.insert(id);
        for (const char *entry : {"/Value", "/Force", "/Moment", "/Pressure"})
          if (!prescribes_solution(section.type) &&
              parameters.has(name + entry) &&
              !parameters.has_default_value(name + entry))
            section.loads.push_back(name + entry);

        const std::string path = name + "/Ids";
        for (const ListedGroup &listed :
             read_group_list(parameters, path, parameters.get(path), groups))
          {
            check_inner_faces(parameters, section, listed, groups, warnings);
            if (!listed.group->warning.empty())
              warnings.push_back(parameters.describe(path) + ", group '" +
                                 listed.word + "': " + listed.group->warning);
          }
        sections.push_back(section);
      }

    Parameters::Words left_out;
    for (const types::boundary_id id : groups.all_ids)
      if (section_of.count(id) == 0 && left_out.size() < 20)
        left_out.push_back(groups.describe(id));
    AssertThrow(left_out.empty(),
                ExcMessage("No condition is given for the boundary id " +
                           boost::join(left_out, ", ") +
                           ". Name all of the mesh's boundary in the Ids of "
                           "the Boundary sections. " +
                           groups.describe()));
    return sections;
  }



  void
  require_no_static_data(const Parameters                   &parameters,
                         const std::vector<BoundarySection> &sections,
                         const Parameters::Words            &entries)
  {
    Parameters::Words paths = {"Problem/Exact solution",
                               "Problem/Source",
                               "Problem/Point loads",
                               "Output/Probes",
                               "Output/Line",
                               "Mesh/Adaptive"};
    for (const BoundarySection &section : sections)
      for (const std::string &entry : entries)
        paths.push_back(section.name + entry);
    for (const std::string &path : paths)
      parameters.require(!parameters.has(path) ||
                           parameters.has_default_value(path),
                         path,
                         "it does not apply to vibration modes. Remove it, or "
                         "set Problem/Eigenvalues = 0.");
  }
} // namespace ncfe::apps
