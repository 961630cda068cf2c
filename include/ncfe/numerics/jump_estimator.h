#ifndef ncfe_numerics_jump_estimator_h
#define ncfe_numerics_jump_estimator_h

#include <deal.II/hp/q_collection.h>
#include <deal.II/numerics/error_estimator.h>

#include <ncfe/dofs/boundary_values.h>
#include <ncfe/numerics/vector_access.h>

namespace ncfe
{
  /**
   * Replaces KellyErrorEstimator, and has its arguments for one vector. It
   * needs no equation, so it serves any system, hp collection and mask.
   *
   * Kelly's indicator sums the jumps of the normal derivative. For rotated
   * $Q_1$ on squares those depend on the load alone. This class adds, for each
   * selected component with a nonconforming element on both sides of a face,
   * @f[
   *   c_F \int_F a^2 \bigl( |[\nabla_t u_h]|^2 + h_F^{-2}\,[u_h]^2 \bigr).
   * @f]
   * Here $c_F$ is the factor of Kelly's strategy, $a$ the coefficient, and
   * $h_F$ the face's size divided by the degree. For deal.II's elements the
   * result is Kelly's, as it is on periodic faces with a rotation between them.
   *
   * Like Kelly's, the indicator guides refinement but bounds no error; for that
   * use ErrorEstimator. All ranks must call it.
   */
  template <int dim>
  class JumpErrorEstimator
  {
  public:
    using Strategy = typename KellyErrorEstimator<dim>::Strategy;

    static constexpr Strategy cell_diameter_over_24 =
      KellyErrorEstimator<dim>::cell_diameter_over_24;
    static constexpr Strategy face_diameter_over_twice_max_degree =
      KellyErrorEstimator<dim>::face_diameter_over_twice_max_degree;
    static constexpr Strategy cell_diameter =
      KellyErrorEstimator<dim>::cell_diameter;

    /**
     * @p rule is a Quadrature or an hp::QCollection on faces.
     */
    template <typename Rule, typename VectorType>
    static void
    estimate(
      const Mapping<dim>           &mapping,
      const DoFHandler<dim>        &dof_handler,
      const Rule                   &rule,
      const BoundaryFunctions<dim> &neumann_data,
      const VectorType             &solution,
      Vector<float>                &indicators,
      const ComponentMask          &mask        = ComponentMask(),
      const Function<dim>          *coefficient = nullptr,
      const unsigned int            n_threads   = numbers::invalid_unsigned_int,
      const types::subdomain_id     subdomain   = numbers::invalid_subdomain_id,
      const types::material_id      material    = numbers::invalid_material_id,
      const Strategy                strategy    = cell_diameter_over_24)
    {
      // This comes first, since Kelly's threads cannot pass on a refusal.
      const std::vector<double> squares =
        nonconformity(mapping,
                      dof_handler,
                      internal::make_reader(dof_handler, solution),
                      {mask, coefficient, subdomain, material, strategy});

      // Kelly's class needs a rule for each element.
      hp::QCollection<dim - 1> rules(rule);
      for (const Quadrature<dim - 1> first = rules[0];
           rules.size() < dof_handler.get_fe_collection().size();)
        rules.push_back(first);
      KellyErrorEstimator<dim>::estimate(internal::for_kelly(mapping),
                                         dof_handler,
                                         rules,
                                         neumann_data,
                                         solution,
                                         indicators,
                                         mask,
                                         coefficient,
                                         n_threads,
                                         subdomain,
                                         material,
                                         strategy);
      for (std::size_t c = 0; c < squares.size(); ++c)
        indicators[c] = std::hypot(indicators[c], std::sqrt(squares[c]));
    }

    /**
     * The same for the default linear mapping.
     */
    template <typename Rule, typename VectorType, typename... Options>
    static void
    estimate(const DoFHandler<dim>        &dof_handler,
             const Rule                   &rule,
             const BoundaryFunctions<dim> &neumann_data,
             const VectorType             &solution,
             Vector<float>                &indicators,
             const ComponentMask          &mask        = ComponentMask(),
             const Function<dim>          *coefficient = nullptr,
             const Options &...options)
    {
      estimate(internal::linear_mapping<dim>(),
               dof_handler,
               rule,
               neumann_data,
               solution,
               indicators,
               mask,
               coefficient,
               options...);
    }

  private:
    struct Choices
    {
      ComponentMask        mask;
      const Function<dim> *coefficient;
      types::subdomain_id  subdomain;
      types::material_id   material;
      Strategy             strategy;
    };

    class Worker;

    static std::vector<double>
    nonconformity(const Mapping<dim>           &mapping,
                  const DoFHandler<dim>        &dof_handler,
                  const internal::VectorReader &solution,
                  const Choices                &choices);
  };
} // namespace ncfe

#endif
