#include <ncfe/base/messages.h>
#include <ncfe/fe/element_traits.h>
#include <ncfe/numerics/load_check.h>

#include "../formula/formula.h"
#include "load_resolution.h"

namespace ncfe::apps
{
  template <int dim>
  std::vector<std::string>
  unresolved_loads(const Parameters          &parameters,
                   const Mesh<dim>           &mesh,
                   const Discretization<dim> &discretization)
  {
    const auto &rule = discretization.load_rule ? *discretization.load_rule :
                                                  discretization.rule;

    std::vector<std::string> warnings;
    const auto               check = [&](const std::string         &path,
                           const BoundarySection     *section,
                           const Quadrature<dim - 1> &face_rule) {
      if (!parameters.has(path) || parameters.get(path).empty())
        return;
      for (const Formula<dim> &load : Formula<dim>::list(parameters, path))
        {
          if (load.is_constant())
            continue;
          const BoundedFunction<dim> bounded{
            [&](const Point<dim> &x) { return load.unchecked_value(x); },
            [&](const auto &box) { return load.range(box); }};
          const Triangulation<dim> &tria = mesh.triangulation;
          if (const auto patch =
                section ? find_missed_patch<dim>(
                            bounded, tria, section->ids, face_rule) :
                                        find_missed_patch(bounded, tria, rule.fixed_rule()))
            return warnings.push_back(
              parameters.describe(path) +
              " varies on a patch smaller than a cell, near " +
              describe(patch->place) + ", so the quadrature gets " +
              (patch->error ?
                               "it wrong by " + describe(std::round(100 * *patch->error)) +
                   "%" :
                               "none of it") +
              ". Refine the mesh until its cells are well below the size of "
                            "the patch, or put their edges on its rim" +
              (path == "Problem/Source" &&
                   parameters.has("Problem/Point loads") ?
                               "; or give it as Problem/Point loads." :
                               "."));
        }
    };

    const Quadrature<dim - 1> face_rule = discretization.rule.face_rule();
    for (const char *path :
         {"Problem/Source", "Problem/Reaction", "Problem/Density"})
      check(path, nullptr, face_rule);
    for (const std::string &section : parameters.numbered_sections("Material"))
      for (const char *entry : {"/Source", "/Reaction", "/Density"})
        check(section + entry, nullptr, face_rule);
    for (const BoundarySection &section : mesh.boundaries)
      {
        for (const std::string &path : section.loads)
          check(path, &section, face_rule);
        check(section.name + "/Coefficient", &section, face_rule);
        if (section.loads.empty())
          check(section.name + "/Value",
                &section,
                Quadrature<dim - 1>(
                  element_traits(*discretization.fe).data_rule));
      }
    return warnings;
  }



  template std::vector<std::string>
  unresolved_loads(const Parameters &,
                   const Mesh<2> &,
                   const Discretization<2> &);
  template std::vector<std::string>
  unresolved_loads(const Parameters &,
                   const Mesh<3> &,
                   const Discretization<3> &);
} // namespace ncfe::apps
