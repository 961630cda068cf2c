#ifndef ncfe_source_numerics_averager_h
#define ncfe_source_numerics_averager_h

#include <ncfe/numerics/vector_access.h>

#include <deque>

#include "../assembly/local_dofs.h"
#include "cell_transfer.h"

namespace ncfe::internal
{
  /**
   * Carries the old cells' functions down to the active ones, and averages
   * what these give each DoF.
   *
   * With `is_split` each rank adds its own cells, and otherwise all.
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
             const bool             is_split,
             CellTransfer<dim>     &transfer,
             const bool             resamples_frames)
      : dof_handler(dof_handler)
      , transfer(transfer)
      , owned(is_split ? dof_handler.locally_owned_dofs() :
                         complete_index_set(dof_handler.n_dofs()))
      , numbering(owned,
                  is_split ?
                    DoFTools::extract_locally_active_dofs(dof_handler) :
                    owned,
                  is_split ? communicator_of(dof_handler) : MPI_COMM_SELF)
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
              (is_converted || is_kept != is_unchanged ? converted : functions)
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
} // namespace ncfe::internal

#endif
