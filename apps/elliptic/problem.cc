#include <deal.II/base/mpi.h>
#include <deal.II/base/symmetric_tensor.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/grid/inner_faces.h>

#include <list>

#include "problem.h"

namespace ncfe::apps
{
  namespace
  {
    void
    lower_to(std::atomic<double> &lowest, const double value)
    {
      for (double known = lowest;
           value < known && !lowest.compare_exchange_weak(known, value);)
        ;
    }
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
  Problem<dim>::Problem(const Parameters                   &parameters,
                        const std::vector<BoundarySection> &sections)
    : exact_solution(
        Formula<dim>::if_given(parameters, "Problem/Exact solution"))
    , n_eigenvalues(parameters.get_count("Problem/Eigenvalues"))
    , kappa(Formula<dim>::list(parameters, "Problem/Diffusion", true))
    , alpha(parameters, "Problem/Reaction")
    , given_source(Formula<dim>::if_given(parameters, "Problem/Source"))
  {
    parameters.require(kappa.size() == 1 || kappa.size() == dim * dim,
                       "Problem/Diffusion",
                       "it has " + std::to_string(kappa.size()) +
                         " entries. Give one, or all " +
                         std::to_string(dim * dim) +
                         " of a tensor; write decimals with a point.");

    for (const BoundarySection &section : sections)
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
      }

    parameters.require(
      n_eigenvalues == 0 || !(exact_solution || has_given_data() ||
                              parameters.get_bool("Mesh/Adaptive")),
      "Problem/Eigenvalues",
      "an eigenvalue problem has no exact solution, source, boundary values or "
      "adaptive mesh. Leave those at their defaults.");
  }



  template <int dim>
  Coefficient<dim>
  Problem<dim>::diffusion() const
  {
    const bool is_constant =
      std::all_of(kappa.begin(),
                  kappa.end(),
                  std::mem_fn(&Formula<dim>::is_constant));
    if (kappa.size() == 1)
      return as_coefficient<dim>(is_constant, [this](const Point<dim> &p) {
        return diffusion_at(p)[0][0];
      });
    return as_coefficient<dim>(is_constant, [this](const Point<dim> &p) {
      return diffusion_at(p);
    });
  }



  template <int dim>
  Coefficient<dim>
  Problem<dim>::reaction() const
  {
    return as_coefficient<dim>(alpha.is_constant(),
                               [this](const Point<dim> &p) {
                                 return reaction_at(p);
                               });
  }



  template <int dim>
  Coefficient<dim>
  Problem<dim>::source() const
  {
    return as_coefficient<dim>(given_source ? given_source->is_constant() :
                                              !exact_solution,
                               [this](const Point<dim> &p) {
                                 return source_at(p);
                               });
  }



  template <int dim>
  Tensor<2, dim>
  Problem<dim>::diffusion_at(const Point<dim> &point) const
  {
    if (kappa.size() == 1)
      return kappa[0].positive_at(point) * unit_symmetric_tensor<dim>();

    Tensor<2, dim> tensor;
    for (unsigned int k = 0; k < kappa.size(); ++k)
      tensor[k / dim][k % dim] = kappa[k](point);
    if ((tensor - transpose(tensor)).norm() > 1e-12 * tensor.norm())
      kappa[0].refuse_at(
        point,
        "is not symmetric",
        "Give the same formula on both sides of the diagonal.");
    if (tensor[0][0] <= 0 ||
        tensor[0][0] * tensor[1][1] <= tensor[0][1] * tensor[1][0] ||
        determinant(tensor) <= 0)
      kappa[0].refuse_at(point,
                         "is not positive definite",
                         "All its eigenvalues must be positive.");
    return tensor;
  }



  template <int dim>
  double
  Problem<dim>::reaction_at(const Point<dim> &point) const
  {
    const double value = alpha(point);
    lower_to(lowest_alpha, value);
    return value;
  }



  template <int dim>
  double
  Problem<dim>::source_at(const Point<dim> &point) const
  {
    if (given_source)
      return (*given_source)(point);
    if (!exact_solution)
      return 0;

    const auto u = exact_solution->template jet<2>(point);
    double     f = alpha(point) * u.value;
    const auto subtract_flux_derivative = [&](const Jet<dim, 1> &entry,
                                              const unsigned int i,
                                              const unsigned int j) {
      f -= entry.gradient[i] * u.gradient[j] + entry.value * u.hessian[i][j];
    };
    for (unsigned int k = 0; k < kappa.size(); ++k)
      if (const auto entry = kappa[k].template jet<1>(point); kappa.size() > 1)
        subtract_flux_derivative(entry, k / dim, k % dim);
      else
        for (unsigned int d = 0; d < dim; ++d)
          subtract_flux_derivative(entry, d, d);
    return f;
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
    lower_to(lowest_beta, value);
    return value;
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
    return 1e8 * (trace(diffusion_at(inside)) / dim / h +
                  std::abs(alpha(inside)) * h);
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
                              const Point<dim>        &point,
                              const Tensor<1, dim>    &normal) const
  {
    if (const auto &given = conditions.at(id).value)
      return (*given)(point);
    if (!exact_solution)
      return 0;
    const auto u = exact_solution->template jet<1>(point);
    return normal * diffusion_at(point) * gradient_of(u) +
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
    return robin_scale(site) * robin_coefficient(site.boundary_id, site.point);
  }



  template <int dim>
  double
  Problem<dim>::natural_load(const Site<dim> &site) const
  {
    return robin_scale(site) *
           natural_value(site.boundary_id, site.point, outward_normal(site));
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
    estimator.set_diffusion(diffusion());
    estimator.set_reaction(reaction());
    estimator.set_load(source());
    for (const types::boundary_id id : ids_of({"dirichlet"}))
      estimator.set_dirichlet(id, [this, id](const Point<dim> &p) {
        return dirichlet_value(id, p);
      });
    for (const types::boundary_id id : ids_of({"neumann", "robin"}))
      estimator.set_natural(
        id,
        [this, id](const Point<dim> &p, const Tensor<1, dim> &n) {
          return natural_value(id, p, n);
        },
        [this, id](const Point<dim> &p) { return robin_coefficient(id, p); });
    return estimator;
  }



  template <int dim>
  bool
  Problem<dim>::has_given_data() const
  {
    return given_source || std::any_of(conditions.begin(),
                                       conditions.end(),
                                       [](const auto &entry) {
                                         return entry.second.value.has_value();
                                       });
  }



  template <int dim>
  double
  Problem<dim>::lowest_reaction() const
  {
    return Utilities::MPI::min(lowest_alpha.load(), MPI_COMM_WORLD);
  }



  template <int dim>
  bool
  Problem<dim>::is_definite() const
  {
    return Utilities::MPI::min(std::min<double>(lowest_alpha, lowest_beta),
                               MPI_COMM_WORLD) == 0;
  }

  template class Problem<2>;
  template class Problem<3>;
} // namespace ncfe::apps
