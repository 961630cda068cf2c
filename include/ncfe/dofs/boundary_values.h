#ifndef ncfe_dofs_boundary_values_h
#define ncfe_dofs_boundary_values_h

#include <ncfe/base/config.h>

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/lac/affine_constraints.h>

#include <ncfe/dofs/data_sampler.h>

#include <map>

namespace ncfe
{
  /**
   * Fixes those of the DoFs that have no constraint yet.
   */
  void
  constrain_free_dofs(const std::map<types::global_dof_index, double> &values,
                      AffineConstraints<double> &constraints);

  template <int dim>
  using BoundaryFunctions = std::map<types::boundary_id, const Function<dim> *>;

  /**
   * Dirichlet values: applies the functionals of the DoFs on the given parts of
   * the boundary to the given functions. An element with face means gets true
   * face means, by a Gauss rule of six points. FE_QuadMorley is clamped, for
   * which the function must have gradient().
   *
   * This replaces VectorTools::interpolate_boundary_values() and has its
   * arguments. It also serves deal.II's elements, alone or in an FESystem with
   * ours, and FE_RannacherTurek, which deal.II's function does not.
   *
   * @ref inner_faces.h "Inner faces" with such an id get the values too.
   *
   * All ranks must call it. If a function throws on one, all do.
   */
  template <int dim>
  void
  interpolate_boundary_values(
    const hp::MappingCollection<dim>          &mappings,
    const DoFHandler<dim>                     &dof_handler,
    const BoundaryFunctions<dim>              &functions,
    std::map<types::global_dof_index, double> &boundary_values,
    const ComponentMask                       &mask = ComponentMask());

  /**
   * The same, as constraints. DoFs that are constrained already stay as they
   * are.
   */
  template <int dim>
  void
  interpolate_boundary_values(const hp::MappingCollection<dim> &mappings,
                              const DoFHandler<dim>            &dof_handler,
                              const BoundaryFunctions<dim>     &functions,
                              AffineConstraints<double>        &constraints,
                              const ComponentMask &mask = ComponentMask());

  /**
   * The same for one mapping. @p Target is a map of values or an
   * AffineConstraints object.
   */
  template <int dim, typename Target>
  void
  interpolate_boundary_values(const Mapping<dim>           &mapping,
                              const DoFHandler<dim>        &dof_handler,
                              const BoundaryFunctions<dim> &functions,
                              Target                       &target,
                              const ComponentMask &mask = ComponentMask())
  {
    ncfe::interpolate_boundary_values(hp::MappingCollection<dim>(mapping),
                                      dof_handler,
                                      functions,
                                      target,
                                      mask);
  }

  /**
   * The same for the default linear mapping.
   */
  template <int dim, typename Target>
  void
  interpolate_boundary_values(const DoFHandler<dim>        &dof_handler,
                              const BoundaryFunctions<dim> &functions,
                              Target                       &target,
                              const ComponentMask &mask = ComponentMask())
  {
    ncfe::interpolate_boundary_values(
      internal::linear_mapping<dim>(), dof_handler, functions, target, mask);
  }

  /**
   * The same for one boundary id, and a Mapping or hp::MappingCollection.
   */
  template <int dim, typename MappingType, typename Target>
  void
  interpolate_boundary_values(const MappingType       &mapping,
                              const DoFHandler<dim>   &dof_handler,
                              const types::boundary_id id,
                              const Function<dim>     &function,
                              Target                  &target,
                              const ComponentMask     &mask = ComponentMask())
  {
    ncfe::interpolate_boundary_values(mapping,
                                      dof_handler,
                                      BoundaryFunctions<dim>{{id, &function}},
                                      target,
                                      mask);
  }

  /**
   * The same for one boundary id and the default linear mapping.
   */
  template <int dim, typename Target>
  void
  interpolate_boundary_values(const DoFHandler<dim>   &dof_handler,
                              const types::boundary_id id,
                              const Function<dim>     &function,
                              Target                  &target,
                              const ComponentMask     &mask = ComponentMask())
  {
    ncfe::interpolate_boundary_values(
      internal::linear_mapping<dim>(), dof_handler, id, function, target, mask);
  }
} // namespace ncfe

#endif
