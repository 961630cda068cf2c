#include <boost/algorithm/string.hpp>

#include "vector_problem.h"

namespace ncfe::apps
{
  namespace
  {
    /**
     * None if the parameter is empty.
     */
    template <int dim>
    std::vector<Formula<dim>>
    read_components(const Parameters  &parameters,
                    const std::string &path,
                    const unsigned int count = dim)
    {
      if (parameters.get(path).empty())
        return {};
      auto formulas = Formula<dim>::list(parameters, path);
      parameters.require(formulas.size() == count,
                         path,
                         "it has " + std::to_string(formulas.size()) +
                           " components. Give " + std::to_string(count) +
                           (count > dim ? ", the pressure last," : ",") +
                           " with ';' between them.");
      return formulas;
    }



    template <int dim>
    std::bitset<dim>
    read_directions(const Parameters &parameters, const std::string &path)
    {
      std::bitset<dim> directions;
      for (const std::string &word : Utilities::split_string_list(
             boost::to_lower_copy(parameters.get(path))))
        {
          if (word == "all")
            return directions.set();
          const auto d = std::string("xyz", dim).find(word);
          parameters.require(
            word.size() == 1 && d < dim,
            path,
            "'" + word +
              "' is no direction. Write all, or a list such as 'x, y'.");
          directions.set(d);
        }
      parameters.require(directions.any(),
                         path,
                         "name a direction, or change the Type.");
      return directions;
    }
  } // namespace



  template <int dim>
  void
  VectorProblem<dim>::declare_parameters(Parameters        &parameters,
                                         const std::string &prescribed,
                                         const std::string &natural)
  {
    parameters.declare("Problem/Exact solution",
                       "",
                       "Optional, with ';' between the components; a flow's "
                       "pressure comes last. Errors are reported against it, "
                       "and data that are left empty follow from it.");
    parameters.declare(
      "Problem/Source",
      "",
      "The force per volume. Empty: from the exact solution, or else zero.");

    declare_boundary_sections(
      parameters,
      {prescribed, natural, "slip", "periodic"},
      [&parameters, prescribed, natural](const std::string &section) {
        parameters.declare_synonym(section + "/Type", "dirichlet", prescribed);
        parameters.declare_synonym(section + "/Type", "neumann", natural);
        parameters.declare(section + "/Value",
                           "",
                           "The " + prescribed + ", or for " + natural +
                             " the force per area. Empty: from the exact "
                             "solution, or else zero.");
        parameters.declare(section + "/Components",
                           "all",
                           "The directions in which the " + prescribed +
                             " is prescribed, such as 'x' on a line of "
                             "symmetry. The others are free.");
        parameters.declare(
          section + "/Pressure",
          "",
          "For " + natural +
            ": a force per area against the outward normal, added to Value.");
      });
  }



  template <int dim>
  VectorProblem<dim>::VectorProblem(
    const Parameters                   &parameters,
    const std::vector<BoundarySection> &sections,
    const std::string                  &prescribed,
    const bool                          is_incompressible,
    const bool                          has_convection,
    const Model<dim>                   &model)
    : is_incompressible(is_incompressible)
    , convection(has_convection)
    , model(model)
    , exact_solution(read_components<dim>(parameters,
                                          "Problem/Exact solution",
                                          dim + is_incompressible))
    , given_source(read_components<dim>(parameters, "Problem/Source"))
  {
    for (const BoundarySection &section : sections)
      {
        const bool is_prescribed = section.type == prescribed,
                   is_periodic   = section.type == "periodic",
                   slips         = section.type == "slip",
                   has_data      = !is_periodic && !slips;
        const auto path_of = [&](const std::string &name, const bool applies) {
          std::string path = section.name + "/" + name;
          parameters.require(applies || parameters.has_default_value(path),
                             path,
                             "the type " + section.type + " has no " + name +
                               ". Remove it, or change the Type.");
          return path;
        };

        Condition  condition{is_periodic,
                            slips,
                            {},
                            {},
                            {},
                            Formula<dim>::if_given(
                              parameters,
                              path_of("Pressure", !is_prescribed && has_data))};
        const auto directions =
          read_directions<dim>(parameters,
                               path_of("Components", is_prescribed));
        (is_prescribed ? condition.value : condition.traction) =
          read_components<dim>(parameters, path_of("Value", has_data));
        has_given_values |= !condition.value.empty();

        if (is_prescribed)
          condition.prescribed = directions;
        if (is_prescribed && condition.value.empty() && !exact_solution.empty())
          condition.value.assign(exact_solution.begin(),
                                 exact_solution.begin() + dim);
        for (const types::boundary_id id : section.ids)
          conditions.emplace(id, condition);
      }
  }



  template <int dim>
  Jet<dim, 1>
  VectorProblem<dim>::positive_jet(const Formula<dim> &formula,
                                   const Point<dim>   &point,
                                   const bool          with_derivatives)
  {
    const double value = formula.positive_at(point);
    return with_derivatives && !formula.is_constant() ?
             formula.template jet<1>(point) :
             value;
  }



  template <int dim>
  Tensor<1, dim>
  VectorProblem<dim>::vector_at(const std::vector<Formula<dim>> &formulas,
                                const Point<dim>                &point)
  {
    Tensor<1, dim> vector;
    for (unsigned int d = 0; d < formulas.size(); ++d)
      vector[d] = formulas[d](point);
    return vector;
  }



  template <int dim>
  FieldJets<dim>
  VectorProblem<dim>::exact_at(const Point<dim> &point) const
  {
    FieldJets<dim> field;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const auto u = exact_solution[d].template jet<2>(point);
        field.set_component(d, u.value, gradient_of(u), hessian_of(u));
      }
    if (is_incompressible)
      field.pressure = exact_solution[dim].template jet<1>(point);
    if (model.is_axisymmetric)
      field.revolve(point[0]);
    return field;
  }



  template <int dim>
  typename VectorProblem<dim>::Law
  VectorProblem<dim>::discrete_law(const Site<dim>          &site,
                                   const FiniteElement<dim> &fe,
                                   const bool with_derivatives) const
  {
    Law law = law_at(site.material_id, site.point, with_derivatives);
    if (is_incompressible || fe.n_components() == dim)
      return law;
    const Jet<dim, 1> least = 1e-3 * law.a;
    const Jet<dim, 1> taken =
      law.lambda.value > least.value ? law.lambda : least;
    law.lambda     = law.lambda - taken;
    law.compliance = 1 / taken.value;
    return law;
  }



  template <int dim>
  Tensor<1, dim>
  VectorProblem<dim>::source_at(const Site<dim> &site) const
  {
    if (!given_source.empty() || exact_solution.empty())
      return vector_at(given_source, site.point);
    Tensor<1, dim> force =
      exact_at(site.point)
        .force(law_at(site.material_id, site.point, true), convection);
    for (unsigned int d = 0; d < dim; ++d)
      force[d] += exact_solution[d].rate(site.point);
    return force;
  }



  template <int dim>
  bool
  VectorProblem<dim>::has_constant_source() const
  {
    return given_source.empty() ?
             exact_solution.empty() :
             std::all_of(given_source.begin(),
                         given_source.end(),
                         std::mem_fn(&Formula<dim>::is_constant));
  }



  template <int dim>
  Tensor<1, dim>
  VectorProblem<dim>::traction_at(const Condition &condition,
                                  const Site<dim> &site) const
  {
    const Point<dim>    &x         = site.point;
    const Tensor<1, dim> normal    = outward_normal(site);
    const auto           law_there = [&]() {
      Law law = law_at(site.material_id, x);
      if (is_outflow(condition))
        law.b = 0.;
      return law;
    };
    Tensor<1, dim> traction =
      condition.traction.empty() && !condition.pressure &&
          !exact_solution.empty() ?
        exact_at(x).stress(law_there()) * normal :
        vector_at(condition.traction, x) -
          (condition.pressure ? (*condition.pressure)(x) : 0.) * normal;
    for (unsigned int c = 0; c < dim; ++c)
      traction[c] *= !condition.prescribed[c];
    return traction;
  }



  template <int dim>
  Supports<dim>
  VectorProblem<dim>::supports_on(const Triangulation<dim> &tria) const
  {
    Supports<dim>                supports;
    std::set<types::boundary_id> walls;
    for (const auto &entry : conditions)
      if (const Condition &condition = entry.second; condition.slips)
        walls.insert(entry.first);
      else if (condition.prescribed.any())
        {
          auto &prescription      = supports.prescribed[entry.first];
          prescription.components = condition.prescribed;
          if (!condition.value.empty())
            prescription.value = [&condition](const Point<dim> &x) {
              return condition.value_at(x);
            };
        }
    if (!walls.empty())
      supports.walls = std::make_shared<SlipWalls<dim>>(tria, walls);
    return supports;
  }



  template class VectorProblem<2>;
  template class VectorProblem<3>;
} // namespace ncfe::apps
