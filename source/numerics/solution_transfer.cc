#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/stamp.h>
#include <ncfe/numerics/solution_transfer.h>

#include "averager.h"
#include "cell_store.h"

namespace ncfe::internal
{
  namespace
  {
    template <int dim>
    bool
    is_distributed(const DoFHandler<dim> &dof_handler)
    {
      return dynamic_cast<const parallel::DistributedTriangulationBase<dim> *>(
        &dof_handler.get_triangulation());
    }
  } // namespace



  template <int dim>
  struct Transfer<dim>::Implementation
  {
    void
    prepare(const unsigned int               n_vectors,
            const std::vector<VectorReader> &sources)
    {
      require_dofs(dof_handler);
      AssertThrow(n_vectors > 0,
                  ExcMessage("Give at least one vector to transfer."));
      store.reset();
      n_awaited_values.reset();
      cells.emplace(*mapping, dof_handler.get_fe_collection(), n_vectors);
      stamp.emplace(dof_handler);
      store = CellStore<dim>::create(dof_handler, *stamp, *cells, sources);
    }

    const std::unique_ptr<const Mapping<dim>> mapping;
    const DoFHandler<dim>                    &dof_handler;
    std::optional<CellTransfer<dim>>          cells = {};
    std::optional<Stamp>                      stamp = {};
    std::unique_ptr<CellStore<dim>>           store = {};

    /// If set, the store holds DoF indices in place of values.
    std::optional<types::global_dof_index> n_awaited_values = {};
  };



  template <int dim>
  Transfer<dim>::Transfer(const Mapping<dim>    &mapping,
                          const DoFHandler<dim> &dof_handler)
    : implementation(new Implementation{mapping.clone(), dof_handler})
  {
    require_shape_of_parents(mapping, "SolutionTransfer");
  }



  template <int dim>
  Transfer<dim>::~Transfer() = default;



  template <int dim>
  void
  Transfer<dim>::prepare(const std::vector<VectorReader> &sources)
  {
    implementation->prepare(sources.size(), sources);
  }



  template <int dim>
  void
  Transfer<dim>::prepare_for_pure_refinement()
  {
    AssertThrow(!is_distributed(implementation->dof_handler),
                ExcMessage("On a distributed mesh, call "
                           "prepare_for_coarsening_and_refinement()."));
    prepare({[](const auto &dofs, double *values) {
      std::copy(dofs.begin(), dofs.end(), values);
    }});
    implementation->n_awaited_values = implementation->dof_handler.n_dofs();
  }



  template <int dim>
  void
  Transfer<dim>::prepare_to_load(const unsigned int n_vectors)
  {
    implementation->prepare(n_vectors, {});
  }



  template <int dim>
  bool
  Transfer<dim>::awaits_values() const
  {
    return implementation->n_awaited_values.has_value();
  }



  template <int dim>
  std::vector<DoFValues>
  Transfer<dim>::finish(const unsigned int         n_vectors,
                        const std::vector<double> &old_values)
  {
    Implementation &state = *implementation;
    AssertThrow(state.store,
                ExcMessage(
                  "Call prepare_for_coarsening_and_refinement() before the "
                  "mesh changes, once for each interpolate()."));
    AssertThrow(n_vectors == state.cells->n_functions,
                ExcMessage(
                  std::to_string(state.cells->n_functions) +
                  " vector(s) were prepared. Pass as many to interpolate()."));
    AssertThrow(old_values.size() == state.n_awaited_values.value_or(0),
                ExcMessage(
                  "After prepare_for_pure_refinement(), call "
                  "refine_interpolate() with a vector of the old mesh."));
    AssertThrow(state.dof_handler.get_fe_collection() ==
                  state.cells->collection,
                ExcMessage(
                  "The element has changed since the transfer was prepared. To "
                  "change it, put both into an hp::FECollection."));

    state.stamp.value().require_distributed_dofs();

    // Which of the two applies is known only after the one visit.
    const bool    is_split = is_distributed(state.dof_handler);
    Averager<dim> averager(state.dof_handler, is_split, *state.cells, false);
    std::optional<Averager<dim>> resampler;
    if (has_frame(state.cells->collection))
      resampler.emplace(state.dof_handler, is_split, *state.cells, true);
    const auto add = [&](const auto &...arguments) {
      averager.add(arguments...);
      if (resampler)
        resampler->add(arguments...);
    };

    CellFunctions looked_up;
    throw_on_all_ranks(communicator_of(state.dof_handler), [&]() {
      state.store->visit([&](const auto          &cell,
                             const CellFunctions &functions,
                             const bool           was_active) {
        if (!awaits_values())
          return add(cell, functions, was_active);
        AssertThrow(was_active,
                    ExcMessage("The mesh was coarsened. Use "
                               "prepare_for_coarsening_and_refinement()."));
        looked_up = functions;
        for (double &value : looked_up.values)
          value = old_values[static_cast<std::size_t>(value)];
        add(cell, looked_up, true);
      });
    });

    // A distributed triangulation hands out its data only once.
    if (is_split)
      state.store.reset();
    if (resampler && !on_all_ranks(averager.saw_no_change,
                                   communicator_of(state.dof_handler)))
      return resampler->finish();
    return averager.finish();
  }

  template class Transfer<2>;
  template class Transfer<3>;
} // namespace ncfe::internal
