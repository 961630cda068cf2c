#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/stamp.h>
#include <ncfe/numerics/solution_transfer.h>

#include <deque>

#include "../assembly/local_dofs.h"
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



    /**
     * Carries the old cells' functions down to the active ones, and averages
     * what these give each DoF.
     *
     * A frame's coefficients hold a multiple of its null vector, which new
     * cells do not inherit. So with `resamples_frames`, unchanged cells
     * interpolate theirs anew too.
     */
    template <int dim>
    class Averager
    {
    public:
      using Cell = typename CellTransfer<dim>::Cell;

      Averager(const DoFHandler<dim> &dof_handler,
               CellTransfer<dim>     &transfer,
               const bool             resamples_frames)
        : dof_handler(dof_handler)
        , transfer(transfer)
        , owned(is_distributed(dof_handler) ?
                  dof_handler.locally_owned_dofs() :
                  complete_index_set(dof_handler.n_dofs()))
        , numbering(owned,
                    is_distributed(dof_handler) ?
                      DoFTools::extract_locally_active_dofs(dof_handler) :
                      owned,
                    is_distributed(dof_handler) ? communicator_of(dof_handler) :
                                                  MPI_COMM_SELF)
        , weights(numbering.make_vector())
        , sums(transfer.n_functions, weights)
        , is_resampled(transfer.collection.size())
      {
        for (unsigned int index = 0;
             index < is_resampled.size() && resamples_frames;
             ++index)
          for (const Leaf<dim> &leaf : leaves_of(transfer.collection[index]))
            if (is_frame(*leaf.element))
              is_resampled[index].insert(leaf.cell_dofs.begin(),
                                         leaf.cell_dofs.end());
      }

      /**
       * Whether all cells so far were as before.
       */
      bool saw_no_change = true;

      void
      add(const Cell          &cell,
          const CellFunctions &functions,
          const bool           is_unchanged,
          const unsigned int   depth = 0)
      {
        if (cell->is_active())
          return add_active(cell, functions, is_unchanged);

        if (depth == scratch.size())
          scratch.emplace_back();
        transfer.prolong(cell, functions, scratch[depth]);
        for (unsigned int c = 0; c < cell->n_children(); ++c)
          add(cell->child(c), scratch[depth][c], false, depth + 1);
      }

      std::vector<DoFValues>
      finish()
      {
        std::vector<DoFValues> results;
        weights.compress(VectorOperation::add);
        for (LocalDoFs::WorkVector &sum : sums)
          {
            sum.compress(VectorOperation::add);
            results.push_back({owned, std::vector<double>(owned.n_elements())});
            std::transform(sum.begin(),
                           sum.end(),
                           weights.begin(),
                           results.back().values.begin(),
                           [](const double total, const double weight) {
                             return weight > 0 ? total / weight : 0.;
                           });
          }
        return results;
      }

    private:
      void
      add_active(const Cell          &cell,
                 const CellFunctions &functions,
                 const bool           is_unchanged)
      {
        const typename DoFHandler<dim>::active_cell_iterator active(
          &dof_handler.get_triangulation(),
          cell->level(),
          cell->index(),
          &dof_handler);
        converted.fe_index         = active->active_fe_index();
        const bool  is_converted   = converted.fe_index != functions.fe_index;
        const bool  keeps_function = is_unchanged && !is_converted;
        const auto &resampled      = is_resampled[converted.fe_index];
        saw_no_change &= keeps_function;
        if (is_converted || (is_unchanged && !resampled.empty()))
          transfer.convert(cell, functions, converted);

        dofs.resize(transfer.collection[converted.fe_index].n_dofs_per_cell());
        active->get_dof_indices(dofs);
        for (unsigned int i = 0; i < dofs.size(); ++i)
          if (!is_converted ||
              !transfer.dofs_without_source(functions.fe_index,
                                            converted.fe_index)[i])
            {
              // The small weight makes a new neighbor's share vanish in
              // rounding, and as a power of two it keeps each bit of a value.
              const bool   is_kept = keeps_function && resampled.count(i) == 0;
              const double weight  = is_kept ? 1 : 0x1p-100;
              const auto  &values =
                (is_converted || is_kept != is_unchanged ? converted :
                                                           functions)
                  .values;

              const unsigned int local = numbering(dofs[i]);
              weights.local_element(local) += weight;
              for (unsigned int k = 0; k < sums.size(); ++k)
                sums[k].local_element(local) +=
                  weight * values[k * dofs.size() + i];
            }
      }

      const DoFHandler<dim>              &dof_handler;
      CellTransfer<dim>                  &transfer;
      const IndexSet                      owned;
      const LocalDoFs                     numbering;
      LocalDoFs::WorkVector               weights;
      std::vector<LocalDoFs::WorkVector>  sums;
      std::vector<std::set<unsigned int>> is_resampled;

      std::deque<typename CellTransfer<dim>::Children> scratch;
      CellFunctions                                    converted;
      std::vector<types::global_dof_index>             dofs;
    };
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
      store = CellStore<dim>::create(dof_handler, *cells, sources);
      stamp.emplace(dof_handler);
    }

    const std::unique_ptr<const Mapping<dim>> mapping;
    const DoFHandler<dim>                    &dof_handler;
    std::optional<CellTransfer<dim>>          cells = {};
    std::unique_ptr<CellStore<dim>>           store = {};
    std::optional<Stamp>                      stamp = {};

    /// If set, the store holds DoF indices in place of values.
    std::optional<types::global_dof_index> n_awaited_values = {};
  };



  template <int dim>
  Transfer<dim>::Transfer(const Mapping<dim>    &mapping,
                          const DoFHandler<dim> &dof_handler)
    : implementation(new Implementation{mapping.clone(), dof_handler})
  {
    AssertThrow(GeometryReader<dim>(mapping).follows_manifolds(),
                ExcMessage("SolutionTransfer needs the shape of cells that are "
                           "not active, which this mapping may not know. Pass "
                           "MappingQ, or no mapping."));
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
    Averager<dim> averager(state.dof_handler, *state.cells, false);
    std::optional<Averager<dim>> resampler;
    if (has_frame(state.cells->collection))
      resampler.emplace(state.dof_handler, *state.cells, true);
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
    if (is_distributed(state.dof_handler))
      state.store.reset();
    if (resampler &&
        Utilities::MPI::min(int(averager.saw_no_change),
                            communicator_of(state.dof_handler)) == 0)
      return resampler->finish();
    return averager.finish();
  }

  template class Transfer<2>;
  template class Transfer<3>;
} // namespace ncfe::internal
