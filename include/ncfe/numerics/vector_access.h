#ifndef ncfe_numerics_vector_access_h
#define ncfe_numerics_vector_access_h

#include <deal.II/base/index_set.h>
#include <deal.II/dofs/dof_handler.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/compatibility.h>

#include <functional>
#include <vector>

// Lets compiled code read and write vectors of any type.

namespace ncfe::internal
{
  /**
   * Copies the entries of some DoFs to consecutive places.
   */
  using VectorReader =
    std::function<void(const std::vector<types::global_dof_index> &, double *)>;

  /**
   * Values of the DoFs in a set, in its order.
   */
  struct DoFValues
  {
    IndexSet            dofs;
    std::vector<double> values;
  };

  /**
   * Throws on all ranks unless the vector holds the locally relevant DoFs.
   */
  template <int dim, typename VectorType>
  VectorReader
  make_reader(const DoFHandler<dim> &dof_handler, const VectorType &vector)
  {
    const MPI_Comm communicator = communicator_of(dof_handler);
    const bool     is_split =
      n_ranks(communicator) > 1 &&
      Utilities::MPI::max(vector.locally_owned_elements().n_elements(),
                          communicator) < vector.size();
    throw_on_all_ranks(communicator, [&]() {
      AssertThrow(vector.size() == dof_handler.n_dofs(),
                  ExcMessage(
                    "The vector has " + std::to_string(vector.size()) +
                    " entries, but there are " +
                    std::to_string(dof_handler.n_dofs()) +
                    " DoFs. Pass one that belongs to the present mesh."));
      if (!is_split || vector.has_ghost_elements())
        return;

      // Ranks that own separate pieces of a mesh need no ghost entries.
      const IndexSet owned = vector.locally_owned_elements();
      std::vector<types::global_dof_index> dofs;
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (!cell->is_artificial())
          {
            dofs.resize(cell->get_fe().n_dofs_per_cell());
            cell->get_dof_indices(dofs);
            for (const auto dof : dofs)
              AssertThrow(owned.is_element(dof),
                          ExcMessage(
                            "The vector has no ghost entries. Pass a copy "
                            "that has the locally relevant DoFs."));
          }
    });

    return [&vector, size = vector.size()](const auto &dofs, double *values) {
      AssertThrow(vector.size() == size,
                  ExcMessage("The vector was resized while it was in use. Keep "
                             "it as it is until the mesh has changed."));
      for (const auto dof : dofs)
        *values++ = vector(dof);
    };
  }

  /**
   * Throws on all ranks if the vector cannot take the values.
   */
  template <typename VectorType>
  void
  write_values(const DoFValues &source,
               VectorType      &vector,
               const MPI_Comm  &communicator)
  {
    const IndexSet wanted = vector.locally_owned_elements();
    throw_on_all_ranks(communicator, [&]() {
      AssertThrow(vector.size() == source.dofs.size() &&
                    (wanted & source.dofs) == wanted,
                  ExcMessage("The vector does not match the locally owned "
                             "DoFs. Reinitialize it after distribute_dofs()."));
      AssertThrow(!vector.has_ghost_elements(),
                  ExcMessage(
                    "The vector has ghost entries, and cannot be written. Pass "
                    "one that has the locally owned DoFs alone."));
    });

    for (auto range = wanted.begin_intervals(); range != wanted.end_intervals();
         ++range)
      {
        const types::global_dof_index first = *range->begin(),
                                      n     = range->n_elements();
        const double *const values =
          &source.values[source.dofs.index_within_set(first)];
        for (types::global_dof_index k = 0; k < n; ++k)
          vector(first + k) = values[k];
      }
    vector.compress(VectorOperation::insert);
  }
} // namespace ncfe::internal

#endif
