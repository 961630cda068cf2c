#ifndef ncfe_numerics_project_h
#define ncfe_numerics_project_h

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/hp/q_collection.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/integration.h>
#include <ncfe/numerics/vector_access.h>

namespace ncfe
{
  namespace internal
  {
    template <int dim>
    DoFValues
    project_to_values(const hp::MappingCollection<dim> &mappings,
                      const DoFHandler<dim>            &dof_handler,
                      const AffineConstraints<double>  &constraints,
                      const hp::QCollection<dim>       &rules,
                      const Function<dim>              &function,
                      const bool                        enforce_zero_boundary,
                      const hp::QCollection<dim - 1>   &boundary_rules,
                      const bool project_to_boundary_first);
  }

  /**
   * The $L^2$ projection onto the space that @p constraints leave. It replaces
   * VectorTools::project() and has its arguments, and serves any mesh, vector
   * type and element, distributed ones included.
   *
   * A rule with fewer points than `QGauss(degree + 1)` is replaced by that one,
   * since the mass matrix could be singular. A piecewise element gets
   * QCrissCross in place of any other rule. With @p project_to_boundary_first,
   * the DoFs on the boundary come from project_boundary_values().
   *
   * All ranks must call it. @p vector must have no ghost entries.
   */
  template <int dim, typename VectorType>
  void
  project(const hp::MappingCollection<dim> &mappings,
          const DoFHandler<dim>            &dof_handler,
          const AffineConstraints<double>  &constraints,
          const hp::QCollection<dim>       &rules,
          const Function<dim>              &function,
          VectorType                       &vector,
          const bool                        enforce_zero_boundary = false,
          const hp::QCollection<dim - 1>   &boundary_rules =
            hp::QCollection<dim - 1>(QGauss<dim - 1>(2)),
          const bool project_to_boundary_first = false)
  {
    internal::write_values(
      internal::project_to_values(mappings,
                                  dof_handler,
                                  constraints,
                                  rules,
                                  function,
                                  enforce_zero_boundary,
                                  boundary_rules,
                                  project_to_boundary_first),
      vector,
      internal::communicator_of(dof_handler));
  }

  /**
   * The same for one mapping and rule.
   */
  template <int dim, typename VectorType>
  void
  project(const Mapping<dim>              &mapping,
          const DoFHandler<dim>           &dof_handler,
          const AffineConstraints<double> &constraints,
          const Quadrature<dim>           &rule,
          const Function<dim>             &function,
          VectorType                      &vector,
          const bool                       enforce_zero_boundary = false,
          const Quadrature<dim - 1>       &boundary_rule = QGauss<dim - 1>(2),
          const bool                       project_to_boundary_first = false)
  {
    ncfe::project(hp::MappingCollection<dim>(mapping),
                  dof_handler,
                  constraints,
                  hp::QCollection<dim>(rule),
                  function,
                  vector,
                  enforce_zero_boundary,
                  hp::QCollection<dim - 1>(boundary_rule),
                  project_to_boundary_first);
  }

  /**
   * The same for default_mapping(), and a Quadrature or QCollection.
   */
  template <int dim,
            typename Rule,
            typename VectorType,
            typename BoundaryRule = QGauss<dim - 1>>
  void
  project(const DoFHandler<dim>           &dof_handler,
          const AffineConstraints<double> &constraints,
          const Rule                      &rule,
          const Function<dim>             &function,
          VectorType                      &vector,
          const bool                       enforce_zero_boundary = false,
          const BoundaryRule              &boundary_rule = QGauss<dim - 1>(2),
          const bool                       project_to_boundary_first = false)
  {
    ncfe::project(internal::default_mappings(dof_handler.get_fe_collection()),
                  dof_handler,
                  constraints,
                  hp::QCollection<dim>(rule),
                  function,
                  vector,
                  enforce_zero_boundary,
                  hp::QCollection<dim - 1>(boundary_rule),
                  project_to_boundary_first);
  }

  /**
   * Replaces VectorTools::project_boundary_values(), which is silently wrong
   * for nonconforming elements: it assumes that only a face's own shape
   * functions have a trace there.
   *
   * The library's elements get their functionals' values, as from
   * interpolate_boundary_values(). A face mean is the $L^2$ projection onto the
   * constants on that face, and is all that the DoFs can prescribe. deal.II's
   * elements get the $L^2$ projection onto their trace space, by @p rules or a
   * finer rule.
   *
   * All ranks must call it.
   */
  template <int dim>
  void
  project_boundary_values(
    const hp::MappingCollection<dim>          &mappings,
    const DoFHandler<dim>                     &dof_handler,
    const BoundaryFunctions<dim>              &functions,
    const hp::QCollection<dim - 1>            &rules,
    std::map<types::global_dof_index, double> &boundary_values,
    const ComponentMask                       &mask = ComponentMask());

  /**
   * The same, as constraints. DoFs that are constrained already stay as they
   * are.
   */
  template <int dim>
  void
  project_boundary_values(const hp::MappingCollection<dim> &mappings,
                          const DoFHandler<dim>            &dof_handler,
                          const BoundaryFunctions<dim>     &functions,
                          const hp::QCollection<dim - 1>   &rules,
                          AffineConstraints<double>        &constraints,
                          const ComponentMask &mask = ComponentMask())
  {
    std::map<types::global_dof_index, double> values;
    ncfe::project_boundary_values(
      mappings, dof_handler, functions, rules, values, mask);
    constrain_free_dofs(values, constraints);
  }

  /**
   * The same for one mapping and rule. @p Target is a map of values or an
   * AffineConstraints object.
   */
  template <int dim, typename Target>
  void
  project_boundary_values(const Mapping<dim>           &mapping,
                          const DoFHandler<dim>        &dof_handler,
                          const BoundaryFunctions<dim> &functions,
                          const Quadrature<dim - 1>    &rule,
                          Target                       &target,
                          const ComponentMask          &mask = ComponentMask())
  {
    ncfe::project_boundary_values(hp::MappingCollection<dim>(mapping),
                                  dof_handler,
                                  functions,
                                  hp::QCollection<dim - 1>(rule),
                                  target,
                                  mask);
  }

  /**
   * The same for the default linear mapping.
   */
  template <int dim, typename Target>
  void
  project_boundary_values(const DoFHandler<dim>        &dof_handler,
                          const BoundaryFunctions<dim> &functions,
                          const Quadrature<dim - 1>    &rule,
                          Target                       &target,
                          const ComponentMask          &mask = ComponentMask())
  {
    ncfe::project_boundary_values(internal::linear_mapping<dim>(),
                                  dof_handler,
                                  functions,
                                  rule,
                                  target,
                                  mask);
  }
} // namespace ncfe

#endif
