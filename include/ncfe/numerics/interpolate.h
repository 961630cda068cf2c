#ifndef ncfe_numerics_interpolate_h
#define ncfe_numerics_interpolate_h

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/data_sampler.h>

namespace ncfe
{
  /**
   * Sets each DoF to its functional's value for @p function: true face means,
   * cell means or normal derivatives, by a Gauss rule of six points per
   * direction. Components outside @p mask keep their values.
   *
   * This replaces VectorTools::interpolate() and has its arguments. It also
   * serves deal.II's elements, alone or in an FESystem with ours. As there,
   * constraints are not applied, and @p vector must have no ghost entries.
   *
   * All ranks must call it. If the function throws on one, all do.
   */
  template <int dim, typename VectorType>
  void
  interpolate(const hp::MappingCollection<dim> &mappings,
              const DoFHandler<dim>            &dof_handler,
              const Function<dim>              &function,
              VectorType                       &vector,
              const ComponentMask              &mask = ComponentMask())
  {
    internal::DataSampler<dim>   sampler(mappings, dof_handler, mask);
    const IndexSet               owned = vector.locally_owned_elements();
    const internal::DoFValueSink sink  = [&](const auto   dof,
                                            const double value) {
      if (owned.is_element(dof))
        vector(dof) = value;
    };

    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      AssertThrow(vector.size() == dof_handler.n_dofs(),
                  ExcMessage("Give the vector one entry per DoF before you "
                             "interpolate into it."));
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          sampler.sample(cell, sampler.whole_cell, function, sink);
    });
    vector.compress(VectorOperation::insert);

    if (sampler.remaining_components().n_selected_components() > 0)
      VectorTools::interpolate(mappings,
                               dof_handler,
                               function,
                               vector,
                               sampler.remaining_components());
  }

  /**
   * The same for one mapping.
   */
  template <int dim, typename VectorType>
  void
  interpolate(const Mapping<dim>    &mapping,
              const DoFHandler<dim> &dof_handler,
              const Function<dim>   &function,
              VectorType            &vector,
              const ComponentMask   &mask = ComponentMask())
  {
    ncfe::interpolate(
      hp::MappingCollection<dim>(mapping), dof_handler, function, vector, mask);
  }

  /**
   * The same for the default linear mapping.
   */
  template <int dim, typename VectorType>
  void
  interpolate(const DoFHandler<dim> &dof_handler,
              const Function<dim>   &function,
              VectorType            &vector,
              const ComponentMask   &mask = ComponentMask())
  {
    ncfe::interpolate(
      internal::linear_mapping<dim>(), dof_handler, function, vector, mask);
  }
} // namespace ncfe

#endif
