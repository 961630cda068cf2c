#include <deal.II/numerics/vector_tools_boundary.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/grid/inner_faces.h>

#include "../grid/known_boundary.h"

namespace ncfe
{
  template <int dim>
  void
  interpolate_boundary_values(
    const hp::MappingCollection<dim>          &mappings,
    const DoFHandler<dim>                     &dof_handler,
    const BoundaryFunctions<dim>              &functions,
    std::map<types::global_dof_index, double> &boundary_values,
    const ComponentMask                       &mask)
  {
    std::map<types::global_dof_index, double> found;
    const internal::KnownBoundary<dim>        boundary(
      dof_handler.get_triangulation());
    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      // deal.II would take the rim for boundary.
      internal::DataSampler<dim>   sampler(mappings,
                                         dof_handler,
                                         mask,
                                         boundary.has_rim());
      const internal::DoFValueSink sink =
        [&](const auto dof, const double value) { found[dof] = value; };

      // deal.II skips inner faces, so there this serves its elements too.
      std::optional<internal::DataSampler<dim>> inner_sampler;
      const auto sampler_for = [&](const auto &face) -> auto &
      {
        if (face->at_boundary())
          return sampler;
        if (!inner_sampler)
          inner_sampler.emplace(mappings, dof_handler, mask, true);
        AssertThrow(
          inner_sampler->remaining_components().n_selected_components() == 0,
          ExcMessage("Values on inner faces need an element of this "
                     "library or FE_Q. Mask the other components."));
        return *inner_sampler;
      };
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (!cell->is_artificial())
          for (const unsigned int f : cell->face_indices())
            if (const auto face = cell->face(f); boundary.has(cell, f))
              if (const auto function = functions.find(boundary_id_of(face));
                  function != functions.end())
                sampler_for(face).sample(cell, f, *function->second, sink);

      if (sampler.remaining_components().n_selected_components() > 0)
        VectorTools::interpolate_boundary_values(
          mappings,
          dof_handler,
          functions,
          found,
          sampler.remaining_components());
    });

    for (const auto &[dof, value] : found)
      boundary_values[dof] = value;
  }



  template <int dim>
  void
  interpolate_boundary_values(const hp::MappingCollection<dim> &mappings,
                              const DoFHandler<dim>            &dof_handler,
                              const BoundaryFunctions<dim>     &functions,
                              AffineConstraints<double>        &constraints,
                              const ComponentMask              &mask)
  {
    std::map<types::global_dof_index, double> values;
    ncfe::interpolate_boundary_values(
      mappings, dof_handler, functions, values, mask);
    constrain_free_dofs(values, constraints);
  }



  void
  constrain_free_dofs(const std::map<types::global_dof_index, double> &values,
                      AffineConstraints<double> &constraints)
  {
    for (const auto &[dof, value] : values)
      if (constraints.can_store_line(dof) && !constraints.is_constrained(dof))
        {
          constraints.add_line(dof);
          constraints.set_inhomogeneity(dof, value);
        }
  }

#define NCFE_INSTANTIATE(dim, ...)           \
  template void interpolate_boundary_values( \
    const hp::MappingCollection<dim> &,      \
    const DoFHandler<dim> &,                 \
    const BoundaryFunctions<dim> &,          \
    __VA_ARGS__ &,                           \
    const ComponentMask &)

  NCFE_INSTANTIATE(2, std::map<types::global_dof_index, double>);
  NCFE_INSTANTIATE(3, std::map<types::global_dof_index, double>);
  NCFE_INSTANTIATE(2, AffineConstraints<double>);
  NCFE_INSTANTIATE(3, AffineConstraints<double>);
#undef NCFE_INSTANTIATE
} // namespace ncfe
