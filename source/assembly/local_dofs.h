#ifndef ncfe_source_assembly_local_dofs_h
#define ncfe_source_assembly_local_dofs_h

#include <ncfe/base/config.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace ncfe::internal
{
  /**
   * Numbers the owned DoFs and some others from zero, for use with
   * WorkVector::local_element(). Unlike a Partitioner, it also takes owned DoFs
   * that are no contiguous range, as after a renumbering by component.
   */
  class LocalDoFs
  {
  public:
    using WorkVector = LinearAlgebra::distributed::Vector<double>;

    /**
     * All ranks must call this. @p needed may overlap @p owned.
     */
    LocalDoFs(const IndexSet &owned,
              const IndexSet &needed,
              const MPI_Comm &communicator);

    /**
     * The owned DoFs come first, in their order.
     */
    unsigned int
    operator()(const types::global_dof_index dof) const
    {
      if (dof - first_owned < n_leading)
        return dof - first_owned;
      return owned.is_element(dof) ?
               owned.index_within_set(dof) :
               ghost_positions[ghosts.index_within_set(dof)];
    }

    unsigned int
    size() const
    {
      return n_owned() + ghost_positions.size();
    }

    unsigned int
    n_owned() const
    {
      return partitioner->locally_owned_size();
    }

    /**
     * The inverse of operator().
     */
    std::vector<types::global_dof_index>
    all_dofs() const;

    /**
     * The index of a local entry in the vector, the same on all ranks.
     */
    types::global_dof_index
    vector_index(const unsigned int local) const
    {
      return partitioner->local_to_global(local);
    }

    const Utilities::MPI::Partitioner &
    get_partitioner() const
    {
      return *partitioner;
    }

    WorkVector
    make_vector() const
    {
      return WorkVector(partitioner);
    }

    void
    reinit(WorkVector &vector) const
    {
      vector.reinit(partitioner);
    }

  private:
    IndexSet                  owned, ghosts;
    types::global_dof_index   first_owned = 0, n_leading = 0;
    std::vector<unsigned int> ghost_positions;

    std::shared_ptr<const Utilities::MPI::Partitioner> partitioner;
  };
} // namespace ncfe::internal

#endif
