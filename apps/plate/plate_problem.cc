

#include <deal.II/grid/grid_tools.h>

#include "../common/output/probes.h"
#include "plate_problem.h"

namespace ncfe::apps
{
  namespace
  {
    template <typename Number>
    Number
    flexural_rigidity(const Number &E, const Number &t, const double nu)
    {
      return 1 / (12 * (1 - nu * nu)) * (E * t * t * t);
    }
  } // namespace



  void
  PlateProblem::declare_parameters(Parameters &parameters)
  {
    parameters.declare("Problem/Exact solution",
                       "",
                       "Optional. Errors are reported against it, and data "
                       "that are left empty follow from it.");
    parameters.declare(
      "Problem/Source",
      "",
      "The load per area. Empty: from the exact solution, or else zero.");
    parameters.declare("Problem/Point loads",
                       "",
                       "Forces at points, as in '0.5, 0.5: 100; 1, 0: -20'.");
    parameters.declare("Problem/Point supports",
                       "",
                       "Vertices of the mesh at which the deflection is zero, "
                       "as in '0, 0; 1, 0'.");
    parameters.declare(
      "Problem/Young modulus",
      "",
      "E in the rigidity D = E t^3 / (12 (1 - nu^2)). Empty: D = 1.");
    parameters.declare("Problem/Thickness", "1", "t.");
    parameters.declare(
      "Problem/Poisson ratio",
      "0",
      "nu. Zero gives the biharmonic equation in Hessian form.",
      Patterns::Double(-1, 0.5));
    parameters.declare("Problem/Density",
                       "1",
                       "The mass per volume, for vibration modes.");
    parameters.declare(
      "Problem/Eigenvalues",
      "0",
      "If positive, that many of the lowest vibration modes are computed.",
      Patterns::Integer(0, 200));
    parameters.declare("Discretization/Reduced",
                       "false",
                       "Whether to solve in the reduced Morley space.",
                       Patterns::Bool());
    Probes<2>::declare_parameters(parameters);

    declare_boundary_sections(
      parameters,
      {"clamped", "simply supported", "free", "symmetry", "periodic"},
      [&parameters](const std::string &section) {
        parameters.declare_synonym(section + "/Type", "dirichlet", "clamped");
        parameters.declare(
          section + "/Value",
          "",
          "The deflection of a clamped or simply supported edge. A clamped one "
          "takes its slope from this formula too. Empty: from the exact "
          "solution, or else zero.");
        parameters.declare(section + "/Moment",
                           "",
                           "The bending moment M_nn on a simply supported or "
                           "free edge. Empty: as for Value.");
        parameters.declare(
          section + "/Force",
          "",
          "The load per length on a free edge, or this side's half of it on a "
          "line of symmetry. Empty: as for Value.");
      });
  }



  PlateProblem::PlateProblem(const Parameters                   &parameters,
                             const std::vector<BoundarySection> &sections)
    : exact_solution(Formula<2>::if_given(parameters, "Problem/Exact solution"))
    , point_loads(parameters, "Problem/Point loads", true)
    , point_supports(parameters, "Problem/Point supports")
    , poisson_ratio(parameters.get_double("Problem/Poisson ratio"))
    , n_eigenvalues(parameters.get_count("Problem/Eigenvalues"))
    , young_modulus(Formula<2>::if_given(parameters, "Problem/Young modulus"))
    , given_source(Formula<2>::if_given(parameters, "Problem/Source"))
    , thickness(parameters, "Problem/Thickness")
    , density(parameters, "Problem/Density")
  {
    parameters.require(poisson_ratio > -1,
                       "Problem/Poisson ratio",
                       "it must be above -1.");
    parameters.require(young_modulus ||
                         parameters.has_default_value("Problem/Thickness"),
                       "Problem/Thickness",
                       "without Problem/Young modulus the rigidity is 1, "
                       "whatever the thickness. Give both.");

    for (const BoundarySection &section : sections)
      read_edges(parameters, section);
    if (n_eigenvalues > 0)
      require_no_static_data(parameters,
                             sections,
                             {"/Value", "/Moment", "/Force"});
  }



  void
  PlateProblem::read_edges(const Parameters      &parameters,
                           const BoundarySection &section)
  {
    const Support support = std::map<std::string, Support>{
      {"clamped", Support::clamped},
      {"simply supported", Support::simple},
      {"free", Support::free},
      {"symmetry", Support::symmetry},
      {"periodic",
       Support::periodic}}.at(section.type);

    const auto read = [&](const std::string &name, const bool applies) {
      const std::string path = section.name + "/" + name;
      parameters.require(applies || parameters.has_default_value(path),
                         path,
                         "a " + section.type + " edge has no " + name +
                           ". Remove it, or change the Type.");
      return Formula<2>::if_given(parameters, path);
    };
    const auto value =
      read("Value", support == Support::clamped || support == Support::simple);

    std::vector<Formula<2>> deflection;
    if (const auto &formula = value ? value : exact_solution)
      deflection.push_back(*formula);
    const Edge edge{
      support,
      FormulaFunction<2>(deflection),
      read("Moment", support == Support::simple || support == Support::free),
      read("Force", support == Support::free || support == Support::symmetry)};
    for (const types::boundary_id id : section.ids)
      edges.emplace(id, edge);
  }



  double
  PlateProblem::rigidity_at(const Point<2> &point) const
  {
    return young_modulus ? flexural_rigidity(young_modulus->positive_at(point),
                                             thickness.positive_at(point),
                                             poisson_ratio) :
                           1;
  }



  Coefficient<2>
  PlateProblem::rigidity() const
  {
    return as_coefficient<2>(!young_modulus || (young_modulus->is_constant() &&
                                                thickness.is_constant()),
                             [this](const Point<2> &p) {
                               return rigidity_at(p);
                             });
  }



  double
  PlateProblem::mass_at(const Point<2> &point) const
  {
    return density.positive_at(point) * thickness.positive_at(point);
  }



  Coefficient<2>
  PlateProblem::mass() const
  {
    return as_coefficient<2>(density.is_constant() && thickness.is_constant(),
                             [this](const Point<2> &p) { return mass_at(p); });
  }



  PlateProblem::Stress
  PlateProblem::exact_stress(const Point<2> &point) const
  {
    const Taylor u = exact_solution.value().taylor(point);
    const Jet<2> D = young_modulus ?
                       flexural_rigidity(young_modulus->jet<2>(point),
                                         thickness.jet<2>(point),
                                         poisson_ratio) :
                       1.;

    const Jet<2> xx = D * u.derivative(2, 0), yy = D * u.derivative(0, 2);
    const Jet<2> twist = (1 - poisson_ratio) * D * u.derivative(1, 1);
    return {
      {{{xx + poisson_ratio * yy, twist}}, {{twist, yy + poisson_ratio * xx}}}};
  }



  Coefficient<2>
  PlateProblem::source() const
  {
    if (given_source)
      return as_coefficient<2>(given_source->is_constant(), *given_source);
    if (!exact_solution)
      return 0.;
    return [this](const Point<2> &p) {
      const Stress sigma = exact_stress(p);
      return sigma[0][0].hessian[0][0] + 2 * sigma[0][1].hessian[0][1] +
             sigma[1][1].hessian[1][1];
    };
  }



  PlateProblem::EdgeLoad
  PlateProblem::edge_load(const Site<2> &site) const
  {
    const Edge        &edge   = edges.at(site.boundary_id);
    const Point<2>    &point  = site.point;
    const Tensor<1, 2> normal = outward_normal(site);

    // The twisting moment is not integrated by parts, so corners need no
    // forces of their own.
    EdgeLoad load;
    if (exact_solution)
      {
        const Stress sigma = exact_stress(point);
        for (unsigned int i = 0; i < 2; ++i)
          for (unsigned int j = 0; j < 2; ++j)
            {
              load.couple[i] += sigma[i][j].value * normal[j];
              load.force -= sigma[i][j].gradient[i] * normal[j];
            }
      }
    if (edge.force)
      load = {(*edge.force)(point), (load.couple * normal) * normal};
    if (edge.moment)
      load.couple -= ((*edge.moment)(point) + load.couple * normal) * normal;
    return load;
  }



  double
  PlateProblem::below_spectrum(const Triangulation<2> &tria) const
  {
    const auto [lower, upper] =
      GridTools::compute_bounding_box(tria).get_boundary_points();
    const Point<2> inside = tria.begin(0)->center();
    return Utilities::MPI::min(-10 * rigidity_at(inside) /
                                 (mass_at(inside) *
                                  std::pow(lower.distance(upper), 4)),
                               MPI_COMM_WORLD);
  }
} // namespace ncfe::apps
