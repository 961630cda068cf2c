#include <deal.II/base/mpi_noncontiguous_partitioner.h>

#include <ncfe/base/collective.h>

#include "local_dofs.h"

namespace ncfe::internal
{
  LocalDoFs::LocalDoFs(const IndexSet &owned,
                       const IndexSet &needed,
                       const MPI_Comm &communicator)
    : owned(owned)
    , ghosts(needed)
  {
    ghosts.subtract_set(owned);
    if (!owned.is_empty())
      {
        first_owned = *owned.begin();
        n_leading   = owned.begin_intervals()->n_elements();
      }
    if (n_ranks(communicator) == 1)
      {
        partitioner =
          std::make_shared<Utilities::MPI::Partitioner>(owned.size());
        return;
      }

    // The vector has an index range per rank. Owners tell where in it ghosts
    // are.
    const auto ranges =
      Utilities::MPI::create_ascending_partitioning(communicator,
                                                    owned.n_elements());
    const IndexSet &range =
      ranges[Utilities::MPI::this_mpi_process(communicator)];
    const std::vector<double> own_indices(range.begin(), range.end());
    std::vector<double>       ghost_indices(ghosts.n_elements());
    Utilities::MPI::NoncontiguousPartitioner(owned, ghosts, communicator)
      .export_to_ghosted_array(make_array_view(own_indices),
                               make_array_view(ghost_indices));

    const std::vector<types::global_dof_index> indices(ghost_indices.begin(),
                                                       ghost_indices.end());
    const std::set<types::global_dof_index>    sorted(indices.begin(),
                                                   indices.end());
    IndexSet                                   ghost_set(owned.size());
    ghost_set.add_indices(sorted.begin(), sorted.end());
    partitioner = std::make_shared<Utilities::MPI::Partitioner>(range,
                                                                ghost_set,
                                                                communicator);
    for (const auto index : indices)
      ghost_positions.push_back(partitioner->global_to_local(index));
  }



  std::vector<types::global_dof_index>
  LocalDoFs::all_dofs() const
  {
    std::vector<types::global_dof_index> dofs = indices_in(owned);
    dofs.resize(size());
    auto position = ghost_positions.begin();
    for (const types::global_dof_index ghost : ghosts)
      dofs[*position++] = ghost;
    return dofs;
  }
} // namespace ncfe::internal
