#include <ncfe/base/messages.h>

#include "elastic_problem.h"

namespace ncfe::apps
{
  template <int dim>
  void
  ElasticProblem<dim>::declare_parameters(Parameters &parameters)
  {
    VectorProblem<dim>::declare_parameters(parameters,
                                           "displacement",
                                           "traction");
    parameters.declare_choice("Problem/Model",
                              {"plane strain", "plane stress"},
                              "In 2D, for a long body or a thin one.");
    parameters.declare("Problem/Young modulus",
                       "1",
                       "E, where no Material section gives it.");
    parameters.declare("Problem/Poisson ratio",
                       "0.3",
                       "nu, where no Material section gives it.");
    parameters.declare_numbered(
      "Material", [&parameters](const std::string &section) {
        parameters.declare_names(
          section + "/Ids",
          "",
          "Material ids of the mesh, or its names. Add the sections "
          "Material 2, Material 3, ... for others.");
        parameters.declare(section + "/Young modulus",
                           "",
                           "Empty: that of the section Problem.");
        parameters.declare(section + "/Poisson ratio",
                           "",
                           "Empty: that of the section Problem.");
      });
    parameters.declare("Discretization/Jump penalty",
                       "0.5",
                       "The factor of 2 mu / h on the jumps across faces, for "
                       "the nonconforming elements of lowest order.",
                       Patterns::Double(0));
  }



  template <int dim>
  ElasticProblem<dim>::ElasticProblem(
    const Parameters                   &parameters,
    const std::vector<BoundarySection> &sections,
    const MeshGroups                   &groups)
    : VectorProblem<dim>(parameters, sections, "displacement", false, false)
    , is_plane_stress(!parameters.has_default_value("Problem/Model"))
  {
    parameters.require(dim == 2 || !is_plane_stress,
                       "Problem/Model",
                       "it applies in 2D only. Remove it.");

    const auto read = [&](const std::string &section) {
      const auto formula = [&](const std::string &name) {
        return Formula<dim>(parameters,
                            (parameters.get(section + name).empty() ?
                               "Problem" :
                               section) +
                              name);
      };
      return Material{formula("/Young modulus"), formula("/Poisson ratio")};
    };

    Parameters::Words named;
    for (const std::string &section : parameters.numbered_sections("Material"))
      if (const std::string path = section + "/Ids";
          parameters.has_default_value(path))
        parameters.require(
          parameters.has_default_value(section + "/Young modulus") &&
            parameters.has_default_value(section + "/Poisson ratio"),
          path,
          "name the ids that have this material.");
      else
        named.push_back(section);
    for (const auto &[id, section] :
         sections_by_id(parameters, named, groups, "material"))
      materials.emplace(id, read(section));
    for (const types::material_id id : groups.all_ids)
      materials.emplace(id, read("Problem"));
  }



  template <int dim>
  typename VectorProblem<dim>::Law
  ElasticProblem<dim>::law_at(const types::material_id material,
                              const Point<dim>        &point,
                              const bool               with_derivatives) const
  {
    using Number                               = Jet<dim, 1>;
    const auto &[young_modulus, poisson_ratio] = materials.at(material);
    const Number E = this->positive_jet(young_modulus, point, with_derivatives);
    const Number nu = with_derivatives ? poisson_ratio.template jet<1>(point) :
                                         poisson_ratio(point);
    if (nu.value <= -1 || nu.value > 0.5 ||
        (nu.value == 0.5 && !is_plane_stress))
      poisson_ratio.refuse_at(
        point,
        "is " + describe(nu.value),
        "It must lie strictly between -1 and 0.5; 0.499999999 will do.");

    const Number mu = 0.5 * E / (nu + 1.);
    return {mu,
            mu,
            2. * mu * nu / (Number(1.) - (is_plane_stress ? 1. : 2.) * nu)};
  }



  template class ElasticProblem<2>;
  template class ElasticProblem<3>;
} // namespace ncfe::apps
