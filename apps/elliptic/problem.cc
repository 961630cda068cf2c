#include <deal.II/base/mpi.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/grid/inner_faces.h>

#include <list>

#include "../common/input/schedule.h"
#include "../common/output/probes.h"
#include "problem.h"

namespace ncfe::apps
{
  namespace
  {
    const Parameters::Words diffusion_properties = {"Diffusion",
                                                    "Reaction",
                                                    "Source"};
  } // namespace



  template <int dim>
  void
  Problem<dim>::declare_parameters(Parameters &parameters)
  {
    parameters.declare("Problem/Exact solution",
                       "",
                       "Optional. Errors are reported against it, and data "
                       "that are left empty follow from it.");
    parameters.declare("Problem/Source",
                       "",
                       "f. Empty: from the exact solution, or else zero.");
    parameters.declare("Problem/Diffusion",
                       "1",
                       "kappa: a positive scalar, or a symmetric positive "
                       "definite tensor, as in '2, x; x, 3'.");
    parameters.declare("Problem/Reaction", "0", "alpha.");
    parameters.declare("Problem/Eigenvalues",
                       "0",
                       "If positive, that many of the lowest eigenpairs are "
                       "computed, with f = lambda u and g = 0.",
                       Patterns::Integer(0, 200));
    Model<dim>::declare_parameters(parameters, Equation::elliptic);
    declare_material_sections(parameters, diffusion_properties);
    Probes<dim>::declare_parameters(parameters);
    Schedule::declare_parameters(parameters);
    declare_boundary_sections(
      parameters,
      {"dirichlet", "neumann", "robin", "periodic"},
      [&parameters](const std::string &section) {
        parameters.declare(section + "/Value",
                           "",
                           "g in u = g (dirichlet), kappa du/dn = g (neumann), "
                           "or kappa du/dn + beta u = g (robin). "
                           "Empty: from the exact solution, or else zero.");
        parameters.declare(section + "/Coefficient",
                           "",
                           "beta, for robin. Empty: 1.");
      });
  }



  template <int dim>
  Problem<dim>::Problem(const Parameters &parameters,
                        const Mesh<dim>  &mesh,
                        Report           &report)
    : model(parameters, Equation::elliptic, mesh, report)
    , exact_solution(
        Formula<dim>::if_given(parameters, "Problem/Exact solution"))
    , n_eigenvalues(parameters.get_count("Problem/Eigenvalues"))
  {
    for (const MaterialSection &section : read_material_sections(
           parameters, diffusion_properties, mesh.summary.materials))
      {
        materials.emplace_back(parameters, section, model, exact_solution);
        for (const types::material_id id : section.ids)
          by_id[id] = &materials.back();
      }

    for (const BoundarySection &section : mesh.boundaries)
      {
        const std::string beta = section.name + "/Coefficient";
        Condition         condition{section.type,
                            Formula<dim>::if_given(parameters,
                                                   section.name + "/Value"),
                            Formula<dim>::if_given(parameters, beta)};
        parameters.require(
          section.type == "robin" || !condition.coefficient,
          beta,
          "a " + section.type +
            " condition has no coefficient. Remove it, or set Type = robin.");
        parameters.require(section.type != "periodic" || !condition.value,
                           section.name + "/Value",
                           "a periodic condition has no value. Remove it.");
        if (section.type == "robin" && !condition.coefficient)
          condition.coefficient.emplace("1", beta);
        for (const types::boundary_id id : section.ids)
          conditions.emplace(id, condition);
        if (section.type == "dirichlet" && !exact_solution)
          model.check_axis(parameters, section, "Type = neumann", report);
      }

    parameters.require(
      n_eigenvalues == 0 || !(exact_solution || has_given_data() ||
                              parameters.get_bool("Mesh/Adaptive")),
      "Problem/Eigenvalues",
      "an eigenvalue problem has no exact solution, source, boundary values or "
      "adaptive mesh. Leave those at their defaults.");
    parameters.require(
      n_eigenvalues == 0 || !parameters.get_clock(),
      "Problem/Eigenvalues",
      "an eigenvalue problem has no time. Leave Time/End at 0.");
    parameters.require(
      parameters.has_default_value("Time/Statistics from"),
      "Time/Statistics from",
      "only a flow has statistics. Remove it, and read history.csv.");
    if (n_eigenvalues > 0)
      require_no_static_data(parameters, {}, {});
  }



  template <int dim>
  std::set<types::boundary_id>
  Problem<dim>::ids_of(const std::set<std::string> &names) const
  {
    std::set<types::boundary_id> ids;
    for (const auto &[id, condition] : conditions)
      if (names.count(condition.type))
        ids.insert(id);
    return ids;
  }



  template <int dim>
  double
  Problem<dim>::dirichlet_value(const types::boundary_id id,
                                const Point<dim>        &point) const
  {
    const auto &[type, given, beta] = conditions.at(id);
    if (given)
      return (*given)(point) / (beta ? (*beta)(point) : 1);
    return exact_solution ? (*exact_solution)(point) : 0.;
  }



  template <int dim>
  double
  Problem<dim>::robin_coefficient(const types::boundary_id id,
                                  const Point<dim>        &point) const
  {
    const auto  &beta  = conditions.at(id).coefficient;
    const double value = beta ? (*beta)(point) : 0.;
    if (value < 0 && n_eigenvalues > 0)
      beta->refuse_at(point,
                      "is negative",
                      "The eigensolver needs a lower bound of the spectrum, so "
                      "give one that is not.");
    return lowest_beta.note(value);
  }



  template <int dim>
  double
  Problem<dim>::largest_robin_coefficient(
    const typename Triangulation<dim>::cell_iterator &cell,
    const unsigned int                                face_no) const
  {
    // The center of a cell is no point of most rules, and may be singular.
    const Point<dim> inside =
      cell->center() + 0.37 * (cell->face(face_no)->center() - cell->center());
    const double h = 2 * cell->center().distance(cell->face(face_no)->center());
    const Material<dim> &material = material_of(cell->material_id());
    return 1e8 * (trace(material.diffusion_at(inside)) / dim / h +
                  std::abs(material.reaction_at(inside)) * h);
  }



  template <int dim>
  bool
  Problem<dim>::hold_stiff_robin_boundaries(const Triangulation<dim> &tria)
  {
    bool has_any = false;
    for (auto &entry : conditions)
      {
        const types::boundary_id id        = entry.first;
        Condition               &condition = entry.second;
        if (!condition.coefficient || !condition.coefficient->is_constant())
          continue;
        const double beta     = (*condition.coefficient)({});
        bool         is_stiff = beta > 0;
        throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
          for (auto cell = tria.begin_active(); is_stiff && cell != tria.end();
               ++cell)
            for (const unsigned int f : cell->face_indices())
              if (cell->is_locally_owned() &&
                  boundary_id_of(cell->face(f)) == id)
                is_stiff &= beta > largest_robin_coefficient(cell, f);
        });
        is_stiff       = Utilities::MPI::min(int(is_stiff), MPI_COMM_WORLD);
        condition.type = is_stiff ? "dirichlet" : "robin";
        has_any |= is_stiff;
      }
    return has_any;
  }



  template <int dim>
  double
  Problem<dim>::natural_value(const types::boundary_id id,
                              const Site<dim>         &site,
                              const Tensor<1, dim>    &normal) const
  {
    const Point<dim> &point = site.point;
    if (const auto &given = conditions.at(id).value)
      return (*given)(point);
    if (!exact_solution)
      return 0;
    const auto u = exact_solution->template jet<1>(point);
    return normal * material_of(site.material_id).diffusion_at(point) *
             gradient_of(u) +
           robin_coefficient(id, point) * u.value;
  }



  template <int dim>
  double
  Problem<dim>::robin_scale(const Site<dim> &site) const
  {
    // A larger coefficient holds the value no better, and drowns the diffusion
    // in rounding errors.
    const double beta = robin_coefficient(site.boundary_id, site.point);
    return beta > 0 ?
             std::min(1.,
                      largest_robin_coefficient(site.cell, site.face_no) /
                        beta) :
             1;
  }



  template <int dim>
  double
  Problem<dim>::robin_term(const Site<dim> &site) const
  {
    return model.weight(site.point) * robin_scale(site) *
           robin_coefficient(site.boundary_id, site.point);
  }



  template <int dim>
  double
  Problem<dim>::natural_load(const Site<dim> &site) const
  {
    return model.weight(site.point) * robin_scale(site) *
           natural_value(site.boundary_id, site, outward_normal(site));
  }



  template <int dim>
  std::map<types::boundary_id, double>
  Problem<dim>::natural_inflows(const Discretization<dim> &discretization,
                                const DoFHandler<dim>     &dof_handler,
                                const GlobalVector        &solution) const
  {
    std::map<types::boundary_id, double> inflows;
    for (const types::boundary_id id : ids_of({"neumann", "robin"}))
      inflows[id] = 0;
    if (inflows.empty())
      return inflows;

    FEFaceValues<dim>   on_face(discretization.mapping,
                              dof_handler.get_fe(),
                              discretization.rule.face_rule(),
                              update_values | update_quadrature_points |
                                update_normal_vectors | update_JxW_values);
    std::vector<double> u(on_face.n_quadrature_points);
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      Site<dim> site;
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->is_locally_owned() &&
              inflows.count(boundary_id_of(cell->face(f))))
            {
              on_face.reinit(cell, f);
              on_face.get_function_values(solution, u);
              site.cell        = cell;
              site.material_id = cell->material_id();
              site.face_no     = f;
              site.boundary_id = boundary_id_of(cell->face(f));
              for (const unsigned int q : on_face.quadrature_point_indices())
                {
                  site.point  = on_face.quadrature_point(q);
                  site.normal = on_face.normal_vector(q);
                  inflows[site.boundary_id] +=
                    (natural_load(site) - robin_term(site) * u[q]) *
                    share_of_cell(cell->face(f)) * on_face.JxW(q);
                }
            }
    });
    for (auto &[id, inflow] : inflows)
      inflow = Utilities::MPI::sum(inflow, MPI_COMM_WORLD);
    return inflows;
  }



  template <int dim>
  void
  Problem<dim>::constrain(const Mapping<dim>        &mapping,
                          const DoFHandler<dim>     &dof_handler,
                          AffineConstraints<double> &constraints) const
  {
    std::list<ScalarFunctionFromFunctionObject<dim>> functions;
    BoundaryFunctions<dim>                           dirichlet;
    for (const types::boundary_id id : ids_of({"dirichlet"}))
      dirichlet[id] = &functions.emplace_back(
        [this, id](const Point<dim> &p) { return dirichlet_value(id, p); });
    ncfe::interpolate_boundary_values(mapping,
                                      dof_handler,
                                      dirichlet,
                                      constraints);
  }



  template <int dim>
  ErrorEstimator<dim>
  Problem<dim>::make_estimator(const Mapping<dim>    &mapping,
                               const DoFHandler<dim> &dof_handler) const
  {
    ErrorEstimator<dim> estimator(mapping, dof_handler);
    for (const auto &[id, material] : by_id)
      estimator.set_material(id,
                             material->diffusion(),
                             material->reaction(),
                             material->source());
    for (const types::boundary_id id : ids_of({"dirichlet"}))
      estimator.set_dirichlet(id, [this, id](const Point<dim> &p) {
        return dirichlet_value(id, p);
      });
    for (const types::boundary_id id : ids_of({"neumann", "robin"}))
      estimator.set_natural_by_site(
        id,
        [this, id](const Site<dim> &s) {
          return model.weight(s.point) * natural_value(id, s, s.normal);
        },
        [this, id](const Point<dim> &p) {
          return model.weight(p) * robin_coefficient(id, p);
        });
    return estimator;
  }



  template <int dim>
  bool
  Problem<dim>::has_given_data() const
  {
    return std::any_of(materials.begin(),
                       materials.end(),
                       [](const auto &material) {
                         return material.given_source.has_value();
                       }) ||
           std::any_of(conditions.begin(),
                       conditions.end(),
                       [](const auto &entry) {
                         return entry.second.value.has_value();
                       });
  }



  template <int dim>
  double
  Problem<dim>::lowest_reaction() const
  {
    double lowest = 0;
    for (const Material<dim> &material : materials)
      lowest = std::min(lowest, material.lowest_reaction.on_any_rank());
    return lowest;
  }



  template <int dim>
  bool
  Problem<dim>::is_definite() const
  {
    return lowest_reaction() == 0 && lowest_beta.on_any_rank() == 0;
  }

  template class Problem<2>;
  template class Problem<3>;
} // namespace ncfe::apps
