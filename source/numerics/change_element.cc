#include <ncfe/numerics/change_element.h>

#include "averager.h"

namespace ncfe::internal
{
  template <int dim>
  DoFValues
  change_element(const Mapping<dim>    &mapping,
                 const DoFHandler<dim> &from,
                 const VectorReader    &source,
                 const DoFHandler<dim> &to)
  {
    require_dofs(from);
    require_dofs(to);
    AssertThrow(&from.get_triangulation() == &to.get_triangulation() &&
                  from.get_fe().n_components() == to.get_fe().n_components(),
                ExcMessage("The two DoFHandlers need one triangulation and as "
                           "many components. Otherwise interpolate a "
                           "Functions::FEFieldFunction."));

    // The target's elements come first, and so keep their indices.
    hp::FECollection<dim> both        = to.get_fe_collection();
    const unsigned int    first_index = both.size();
    for (unsigned int index = 0; index < from.get_fe_collection().size();
         ++index)
      both.push_back(from.get_fe(index));

    const MPI_Comm    communicator = communicator_of(to);
    CellTransfer<dim> transfer(mapping, both, 1);
    Averager<dim>     averager(to, n_ranks(communicator) > 1, transfer, false);
    throw_on_all_ranks(communicator, [&]() {
      CellFunctions                        function;
      std::vector<types::global_dof_index> dofs;
      for (const auto &cell : from.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            dofs.resize(cell->get_fe().n_dofs_per_cell());
            cell->get_dof_indices(dofs);
            function.fe_index = first_index + cell->active_fe_index();
            function.values.resize(dofs.size());
            source(dofs, function.values.data());
            averager.add(cell, function, false);
          }
    });
    return averager.finish()[0];
  }

  template DoFValues
  change_element(const Mapping<2> &,
                 const DoFHandler<2> &,
                 const VectorReader &,
                 const DoFHandler<2> &);
  template DoFValues
  change_element(const Mapping<3> &,
                 const DoFHandler<3> &,
                 const VectorReader &,
                 const DoFHandler<3> &);
} // namespace ncfe::internal
