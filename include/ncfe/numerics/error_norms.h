#ifndef ncfe_numerics_error_norms_h
#define ncfe_numerics_error_norms_h

#include <deal.II/base/function.h>

#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/numerics/vector_access.h>

#include <optional>

namespace ncfe
{
  /**
   * What compute_errors() measures.
   */
  struct ErrorRequest
  {
    /// Of the highest derivatives, up to two.
    unsigned int order = 1;

    /// By default, all components from the first one on.
    unsigned int                first_component = 0;
    std::optional<unsigned int> n_components    = {};

    /// If set, that Gauss rule alone is used, as papers do.
    std::optional<unsigned int> n_fixed_points = {};

    /// Whether the integrals have the weight circumference().
    bool is_axisymmetric = false;
  };

  struct ErrorNorms
  {
    /// The L2 norm, and the broken H1 and H2 seminorms.
    std::array<double, 3> norms;

    /// False if the exact solution is so singular that the integrals diverge.
    bool are_resolved;
  };

  /**
   * Gives a component of a function at a point, with its derivatives up to an
   * order, which is the last argument.
   */
  template <int dim>
  using JetFunction =
    std::function<Jet<dim>(const Point<dim> &, unsigned int, unsigned int)>;

  namespace internal
  {
    template <int dim>
    ErrorNorms
    integrate_errors(const Mapping<dim>     &mapping,
                     const DoFHandler<dim>  &dof_handler,
                     const VectorReader     &solution,
                     const JetFunction<dim> &exact,
                     const ErrorRequest     &request);

    template <int dim>
    JetFunction<dim>
    jets_of(const Function<dim> &function, const DoFHandler<dim> &dof_handler);
  } // namespace internal

  /**
   * The norms of $u - u_h$, to four digits. Cells are subdivided until two
   * Gauss rules agree, so coarse meshes and singular solutions are served too.
   * @code
   * const auto [l2, h1, h2] =
   *   ncfe::compute_errors(mapping, dofs, solution, exact).norms;
   * @endcode
   * It uses the threads of MultithreadInfo. All ranks must call it, and
   * @p solution needs ghost entries.
   */
  template <int dim, typename VectorType>
  ErrorNorms
  compute_errors(const Mapping<dim>    &mapping,
                 const DoFHandler<dim> &dof_handler,
                 const VectorType      &solution,
                 const Function<dim>   &exact,
                 const ErrorRequest    &request = {})
  {
    return compute_errors(mapping,
                          dof_handler,
                          solution,
                          internal::jets_of(exact, dof_handler),
                          request);
  }

  /**
   * The same for a function that finds all its derivatives at once.
   */
  template <int dim, typename VectorType>
  ErrorNorms
  compute_errors(const Mapping<dim>                           &mapping,
                 const DoFHandler<dim>                        &dof_handler,
                 const VectorType                             &solution,
                 const internal::NotDeduced<JetFunction<dim>> &exact,
                 const ErrorRequest                           &request = {})
  {
    return internal::integrate_errors(mapping,
                                      dof_handler,
                                      internal::make_reader(dof_handler,
                                                            solution),
                                      exact,
                                      request);
  }

  /**
   * Either of them for default_mapping().
   */
  template <int dim, typename VectorType, typename Exact>
  ErrorNorms
  compute_errors(const DoFHandler<dim> &dof_handler,
                 const VectorType      &solution,
                 const Exact           &exact,
                 const ErrorRequest    &request = {})
  {
    internal::require_one_element(dof_handler);
    return compute_errors(default_mapping(dof_handler.get_fe()),
                          dof_handler,
                          solution,
                          exact,
                          request);
  }
} // namespace ncfe

#endif
