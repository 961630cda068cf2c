#include <ncfe/forms/jump_stabilization.h>

namespace ncfe
{
  namespace
  {
    /**
     * Calls @p add with the number of each term, its test and its trial
     * operator.
     */
    template <typename Add>
    std::vector<Term>
    stabilizing_terms(const FEValuesExtractors::Vector &u, const Add &add)
    {
      using namespace Operators;
      std::vector<Term> terms = {add(0, jump(gradient(u)), jump(gradient(u))),
                                 add(1, jump(value(u)), jump(value(u))),
                                 add(2, average(value(u)), jump(value(u)))};
      for (const Term &term : terms)
        term.set_name("stabilization");
      return terms;
    }
  } // namespace



  template <int dim>
  std::array<std::pair<double, Tensor<1, dim>>, 3>
  JumpStabilization<dim>::weights(const Site<dim>      &site,
                                  const Tensor<1, dim> &w) const
  {
    const double speed = w.norm(),
                 least = least_peclet_number * viscosity(site) / site.h;
    if (speed <= least)
      return {};
    const double excess        = 1 - least * least / (speed * speed),
                 across        = w * site.normal;
    const Tensor<1, dim> along = w / speed;
    const auto switched = [&](const double size, const Tensor<1, dim> &slope) {
      return std::pair(excess * excess * size,
                       excess * (excess * slope +
                                 (4 * size * (1 - excess) / speed) * along));
    };
    const double scale = factor * site.h * site.h,
                 half  = across > 0 ? 0.5 : -0.5;
    return {{switched(scale * speed, scale * along),
             switched(half * across, half * site.normal),
             switched(-across, -site.normal)}};
  }



  template <int dim>
  std::vector<Term>
  JumpStabilization<dim>::add_to(WeakForm<dim>                    &form,
                                 const FEValuesExtractors::Vector &u) const
  {
    return stabilizing_terms(
      u, [&](const unsigned int k, const auto &test, const auto &trial) {
        return form.interior_faces().add_nonlinear(
          test,
          std::tuple(trial, Operators::average(Operators::value(u))),
          [*this, k](const Site<dim>      &site,
                     const auto           &leap,
                     const Tensor<1, dim> &w) {
            const auto [size, slope] = weights(site, w)[k];
            return std::tuple(size * leap, size, outer_product(leap, slope));
          });
      });
  }



  template <int dim>
  std::vector<Term>
  JumpStabilization<dim>::add_to(WeakForm<dim>                    &form,
                                 const FEValuesExtractors::Vector &u,
                                 const KnownField<dim> &carrier) const
  {
    return stabilizing_terms(
      u, [&](const unsigned int k, const auto &test, const auto &trial) {
        const internal::Integrand<dim> coefficient =
          internal::integrand_of_callable<dim>(
            [*this, k](const Site<dim> &site, const Tensor<1, dim> &w) {
              return weights(site, w)[k].first;
            },
            carrier[Operators::average(Operators::value(u))]);
        return form.interior_faces().add(test, coefficient, trial);
      });
  }



  template class JumpStabilization<2>;
  template class JumpStabilization<3>;
} // namespace ncfe
