#include <ncfe/base/collective.h>
#include <ncfe/base/messages.h>

#include "../common/input/material_sections.h"
#include "elastic_problem.h"

namespace ncfe::apps
{
  namespace
  {
    const Parameters::Words elastic_properties = {"Young modulus",
                                                  "Poisson ratio",
                                                  "Density"};
  }



  template <int dim>
  void
  ElasticProblem<dim>::declare_parameters(Parameters &parameters)
  {
    VectorProblem<dim>::declare_parameters(parameters,
                                           "displacement",
                                           "traction");
    Model<dim>::declare_parameters(parameters, Equation::elasticity);
    parameters.declare("Problem/Young modulus",
                       "1",
                       "E, where no Material section gives it.");
    parameters.declare("Problem/Poisson ratio",
                       "0.3",
                       "nu, where no Material section gives it.");
    parameters.declare(
      "Problem/Density",
      "1",
      "The mass per volume, where no Material section gives it. It "
      "serves vibration modes, and the center of a free body. For "
      "the weight, set Source.");
    parameters.declare(
      "Problem/Eigenvalues",
      "0",
      "If positive, that many of the lowest vibration modes are computed.",
      Patterns::Integer(0, 200));
    declare_material_sections(parameters, elastic_properties);
  }



  template <int dim>
  ElasticProblem<dim>::ElasticProblem(const Parameters &parameters,
                                      const Mesh<dim>  &mesh,
                                      Report           &report)
    : VectorProblem<dim>(
        parameters,
        mesh.boundaries,
        "displacement",
        false,
        false,
        Model<dim>(parameters, Equation::elasticity, mesh, report))
    , n_eigenvalues(parameters.get_count("Problem/Eigenvalues"))
  {
    for (const MaterialSection &section : read_material_sections(
           parameters, elastic_properties, mesh.summary.materials))
      {
        const auto formula = [&](const std::string &property) {
          return Formula<dim>(parameters,
                              section.path_of(parameters, property));
        };
        const Material material{formula("Young modulus"),
                                formula("Poisson ratio"),
                                formula("Density")};
        if (material.density.is_constant())
          material.density.positive_at(mesh.triangulation.begin(0)->center());
        for (const types::material_id id : section.ids)
          materials.emplace(id, material);
      }

    for (const BoundarySection &section : mesh.boundaries)
      if (!section.ids.empty() && this->exact_solution.empty() &&
          this->conditions.at(*section.ids.begin()).prescribed[1])
        this->model.check_axis(parameters, section, "Components = x", report);
    if (n_eigenvalues > 0)
      require_no_static_data(parameters,
                             mesh.boundaries,
                             {"/Value", "/Pressure"});
  }



  template <int dim>
  double
  ElasticProblem<dim>::mass_at(const Site<dim> &site) const
  {
    return materials.at(site.material_id).density.positive_at(site.point) *
           this->model.weight(site.point);
  }



  template <int dim>
  double
  ElasticProblem<dim>::least_specific_stiffness(
    const Triangulation<dim> &tria) const
  {
    double least = std::numeric_limits<double>::max();
    throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const auto &cell : tria.active_cell_iterators())
        if (cell->is_locally_owned())
          least = std::min(least,
                           law_at(cell->material_id(), cell->center()).a.value /
                             materials.at(cell->material_id())
                               .density.positive_at(cell->center()));
    });
    return Utilities::MPI::min(least, MPI_COMM_WORLD);
  }



  template <int dim>
  typename VectorProblem<dim>::Law
  ElasticProblem<dim>::law_at(const types::material_id material,
                              const Point<dim>        &point,
                              const bool               with_derivatives) const
  {
    using Number = Jet<dim, 1>;
    const auto &[young_modulus, poisson_ratio, density] =
      materials.at(material);
    const bool   is_plane_stress = this->model.is_plane_stress;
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
