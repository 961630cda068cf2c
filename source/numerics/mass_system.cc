#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>

#include <ncfe/dofs/boundary_values.h>

#include "mass_system.h"

namespace ncfe::internal
{
  namespace
  {
    IndexSet
    with_masters(const IndexSet                  &dofs,
                 const AffineConstraints<double> &constraints)
    {
      std::set<types::global_dof_index> named;
      for (const auto &line : constraints.get_lines())
        {
          named.insert(line.index);
          for (const auto &entry : line.entries)
            named.insert(entry.first);
        }
      IndexSet result = dofs;
      result.add_indices(named.begin(), named.end());
      return result;
    }



    void
    sum_over_ranks(const Vector<double> &local, MassSystem::WorkVector &global)
    {
      for (unsigned int i = 0; i < local.size(); ++i)
        global.local_element(i) = local[i];
      global.compress(VectorOperation::add);
    }
  } // namespace



  MassSystem::MassSystem(
    const IndexSet                                  &owned,
    const IndexSet                                  &relevant,
    const MPI_Comm                                  &communicator,
    const AffineConstraints<double>                 &constraints,
    const std::map<types::global_dof_index, double> &fixed_values)
    : numbering(owned, with_masters(relevant, constraints), communicator)
    , couplings(numbering.size())
    , local_rhs(numbering.size())
    , local_solution(numbering.size())
    , diagonal(numbering.make_vector())
    , local_source(numbering.size())
    , local_result(numbering.size())
  {
    for (const auto &line : constraints.get_lines())
      {
        local_constraints.add_line(numbering(line.index));
        local_constraints.set_inhomogeneity(numbering(line.index),
                                            line.inhomogeneity);
        for (const auto &[master, weight] : line.entries)
          local_constraints.add_entry(numbering(line.index),
                                      numbering(master),
                                      weight);
      }
    std::map<types::global_dof_index, double> local_values;
    for (const auto &[dof, value] : fixed_values)
      local_values[numbering(dof)] = value;
    constrain_free_dofs(local_values, local_constraints);
    local_constraints.close();
  }



  const MassSystem::DoFs &
  MassSystem::localize(const DoFs &dofs)
  {
    local_dofs.resize(dofs.size());
    std::transform(dofs.begin(),
                   dofs.end(),
                   local_dofs.begin(),
                   std::cref(numbering));
    return local_dofs;
  }



  void
  MassSystem::reserve(const DoFs &dofs)
  {
    local_constraints.add_entries_local_to_global(localize(dofs),
                                                  couplings,
                                                  false);
  }



  void
  MassSystem::allocate_matrix()
  {
    if (couplings.n_rows() == 0)
      return;
    pattern.copy_from(couplings);
    couplings.reinit(0, 0);
    matrix.reinit(pattern);
  }



  void
  MassSystem::add(const FullMatrix<double> &cell_matrix,
                  const Vector<double>     &cell_rhs,
                  const DoFs               &dofs)
  {
    allocate_matrix();
    local_constraints.distribute_local_to_global(
      cell_matrix, cell_rhs, localize(dofs), matrix, local_rhs);
  }



  void
  MassSystem::import_scaled(const WorkVector &global,
                            Vector<double>   &local) const
  {
    exchange = global;
    exchange.scale(scaling);
    exchange.update_ghost_values();
    for (unsigned int i = 0; i < local.size(); ++i)
      local[i] = exchange.local_element(i);
    exchange.zero_out_ghost_values();
  }



  void
  MassSystem::vmult(WorkVector &result, const WorkVector &source) const
  {
    import_scaled(source, local_source);
    if (numbering.size() > 0)
      matrix.vmult(local_result, local_source);
    sum_over_ranks(local_result, result);
    result.scale(scaling);
  }



  void
  MassSystem::solve(const double tolerance)
  {
    allocate_matrix();
    WorkVector rhs = numbering.make_vector(), solution = rhs;
    exchange = scaling = rhs;
    sum_over_ranks(local_rhs, rhs);
    for (unsigned int i = 0; i < numbering.size(); ++i)
      local_result[i] = matrix.diag_element(i);
    sum_over_ranks(local_result, diagonal);

    // With a unit diagonal, small cells count as much as large ones.
    std::transform(diagonal.begin(),
                   diagonal.end(),
                   scaling.begin(),
                   [](const double entry) {
                     return entry > 0 ? 1 / std::sqrt(entry) : 0;
                   });
    rhs.scale(scaling);
    const double norm = rhs.l2_norm();

    SolverControl control(100000, tolerance * norm, false, false);
    if (norm > 0)
      SolverCG<WorkVector>(control).solve(*this,
                                          solution,
                                          rhs,
                                          PreconditionIdentity());
    import_scaled(solution, local_solution);
    if (numbering.size() > 0)
      local_constraints.distribute(local_solution);
    diagonal.update_ghost_values();
  }
} // namespace ncfe::internal
