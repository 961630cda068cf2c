#ifndef ncfe_dofs_null_vectors_h
#define ncfe_dofs_null_vectors_h

#include <ncfe/base/config.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <memory>
#include <vector>

namespace ncfe
{
  namespace internal
  {
    class Stamp;
  }

  /**
   * The coefficient vectors that represent the zero function.
   *
   * The shape functions of a *frame*, such as FE_ParkSheen, are linearly
   * dependent on each cell. The local dependences may join into a global one,
   * and every matrix is then singular, with Robin conditions or a reaction too.
   * There is at most one per component and connected piece of the mesh. A
   * Dirichlet edge, a hanging node or an odd cycle of edges rules it out, and
   * pinning a DoF would then be wrong.
   * @code
   * // After all other constraints, and before close():
   * ncfe::NullVectors(dof_handler, constraints).constrain(constraints);
   * @endcode
   * CG converges without this, but direct solvers and eigensolvers need it. It
   * does not fix the constant of a pure Neumann problem. For other elements it
   * does nothing. It throws once the mesh or the DoFs have changed.
   */
  class NullVectors
  {
  public:
    /**
     * Finds those that satisfy the homogeneous @p constraints. A constraint
     * with several masters is taken to exclude them. All ranks must call this.
     */
    template <int dim>
    NullVectors(const DoFHandler<dim>           &dof_handler,
                const AffineConstraints<double> &constraints);

    /**
     * The same on all ranks.
     */
    unsigned int
    size() const
    {
      return pins.size();
    }

    /**
     * Sets one DoF of each to zero, which leaves the space of functions as it
     * is. All ranks must call this.
     */
    void
    constrain(AffineConstraints<double> &constraints) const;

    /**
     * Subtracts the multiples that make those DoFs zero, which leaves the
     * function as it is. @p vector must have no ghost entries. All ranks must
     * call this.
     */
    template <typename VectorType>
    void
    remove_from(VectorType &vector) const
    {
      require_current();
      if (pins.empty())
        return;
      std::vector<double> multiples(pins.size());
      for (const Entry &entry : owned_entries)
        if (entry.dof == pins[entry.vector])
          multiples[entry.vector] = vector(entry.dof);
      Utilities::MPI::sum(multiples, communicator, multiples);

      // Some vector types must not alternate between reading and writing.
      std::vector<types::global_dof_index> dofs;
      std::vector<double>                  changes;
      for (const Entry &entry : owned_entries)
        {
          dofs.push_back(entry.dof);
          changes.push_back(-multiples[entry.vector] * entry.value);
        }
      vector.add(dofs, changes);
      vector.compress(VectorOperation::add);
    }

  private:
    void
    require_current() const;

    struct Entry
    {
      types::global_dof_index dof;
      unsigned int            vector;

      /// One at the pinned DoF.
      double value;
    };

    MPI_Comm                               communicator;
    std::vector<types::global_dof_index>   pins;
    std::vector<Entry>                     owned_entries;
    std::shared_ptr<const internal::Stamp> stamp;
  };
} // namespace ncfe

#endif
