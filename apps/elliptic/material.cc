#include <deal.II/base/symmetric_tensor.h>

#include "material.h"

namespace ncfe::apps
{
  template <int dim>
  Material<dim>::Material(const Parameters                  &parameters,
                          const MaterialSection             &section,
                          const Model<dim>                  &model,
                          const std::optional<Formula<dim>> &exact_solution)
    : ids(section.ids)
    , given_source(
        Formula<dim>::if_given(parameters,
                               section.path_of(parameters, "Source")))
    , model(model)
    , exact_solution(exact_solution)
    , kappa(Formula<dim>::list(parameters,
                               section.path_of(parameters, "Diffusion"),
                               true))
    , alpha(parameters, section.path_of(parameters, "Reaction"))
  {
    parameters.require(kappa.size() == 1 || kappa.size() == dim * dim,
                       section.path_of(parameters, "Diffusion"),
                       "it has " + std::to_string(kappa.size()) +
                         " entries. Give one, or all " +
                         std::to_string(dim * dim) +
                         " of a tensor; write decimals with a point.");
  }



  template <int dim>
  template <typename Field>
  Coefficient<dim>
  Material<dim>::weighted(const bool is_constant, const Field &field) const
  {
    Coefficient<dim> plain = as_coefficient<dim>(is_constant, field);
    if (!model.is_axisymmetric || plain.is_zero())
      return plain;
    return [field](const Point<dim> &p) { return circumference(p) * field(p); };
  }



  template <int dim>
  Coefficient<dim>
  Material<dim>::diffusion() const
  {
    const bool is_constant =
      std::all_of(kappa.begin(),
                  kappa.end(),
                  std::mem_fn(&Formula<dim>::is_constant));
    if (kappa.size() == 1)
      return weighted(is_constant, [this](const Point<dim> &p) {
        return diffusion_at(p)[0][0];
      });
    return weighted(is_constant,
                    [this](const Point<dim> &p) { return diffusion_at(p); });
  }



  template <int dim>
  Coefficient<dim>
  Material<dim>::reaction() const
  {
    return weighted(alpha.is_constant(),
                    [this](const Point<dim> &p) { return reaction_at(p); });
  }



  template <int dim>
  Coefficient<dim>
  Material<dim>::source() const
  {
    return weighted(given_source ? given_source->is_constant() :
                                   !exact_solution,
                    [this](const Point<dim> &p) { return source_at(p); });
  }



  template <int dim>
  Tensor<2, dim>
  Material<dim>::diffusion_at(const Point<dim> &point) const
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
  Material<dim>::source_at(const Point<dim> &point) const
  {
    if (given_source)
      return (*given_source)(point);
    if (!exact_solution)
      return 0;

    const auto u = exact_solution->template jet<2>(point);
    double     f = exact_solution->rate(point) + alpha(point) * u.value;
    const auto subtract_flux_derivative = [&](const Jet<dim, 1> &entry,
                                              const unsigned int i,
                                              const unsigned int j) {
      f -= entry.gradient[i] * u.gradient[j] + entry.value * u.hessian[i][j];
      if (model.is_axisymmetric && i == 0)
        f -= entry.value * u.gradient[j] / point[0];
    };
    for (unsigned int k = 0; k < kappa.size(); ++k)
      if (const auto entry = kappa[k].template jet<1>(point); kappa.size() > 1)
        subtract_flux_derivative(entry, k / dim, k % dim);
      else
        for (unsigned int d = 0; d < dim; ++d)
          subtract_flux_derivative(entry, d, d);
    return f;
  }



  template class Material<2>;
  template class Material<3>;
} // namespace ncfe::apps
