#ifndef ncfe_source_numerics_mass_system_h
#define ncfe_source_numerics_mass_system_h

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/sparse_matrix.h>

#include "../assembly/local_dofs.h"

namespace ncfe::internal
{
  /**
   * A distributed system with a mass matrix, which needs neither Trilinos nor
   * PETSc. Each rank keeps the sum over its own cells as a serial matrix.
   */
  class MassSystem
  {
  public:
    using DoFs       = std::vector<types::global_dof_index>;
    using WorkVector = LocalDoFs::WorkVector;

    /**
     * All ranks must call this. Where both have a DoF, @p constraints wins over
     * @p fixed_values.
     */
    MassSystem(const IndexSet                                  &owned,
               const IndexSet                                  &relevant,
               const MPI_Comm                                  &communicator,
               const AffineConstraints<double>                 &constraints,
               const std::map<types::global_dof_index, double> &fixed_values);

    /**
     * Announces a later add(). All such calls come first.
     */
    void
    reserve(const DoFs &dofs);

    void
    add(const FullMatrix<double> &cell_matrix,
        const Vector<double>     &cell_rhs,
        const DoFs               &dofs);

    /**
     * All ranks must call this.
     */
    void
    solve(const double tolerance = 1e-14);

    double
    solution_at(const types::global_dof_index dof) const
    {
      return local_solution[numbering(dof)];
    }

    /**
     * Whether some rank added an equation for this DoF.
     */
    bool
    involves(const types::global_dof_index dof) const
    {
      return diagonal.local_element(numbering(dof)) != 0;
    }

    /**
     * The scaled matrix, for the solver.
     */
    void
    vmult(WorkVector &result, const WorkVector &source) const;

  private:
    const DoFs &
    localize(const DoFs &dofs);

    void
    allocate_matrix();

    void
    import_scaled(const WorkVector &global, Vector<double> &local) const;

    const LocalDoFs           numbering;
    AffineConstraints<double> local_constraints;
    DynamicSparsityPattern    couplings;
    SparsityPattern           pattern;
    SparseMatrix<double>      matrix;
    Vector<double>            local_rhs, local_solution;
    WorkVector                diagonal, scaling;
    DoFs                      local_dofs;
    mutable Vector<double>    local_source, local_result;
    mutable WorkVector        exchange;
  };
} // namespace ncfe::internal

#endif
