#include <ncfe/base/collective.h>
#include <ncfe/dofs/stamp.h>
#include <ncfe/numerics/interpolate.h>
#include <ncfe/solvers/saddle_point.h>

#include "matrix_rows.h"
#include "pressure_laplacian.h"

namespace ncfe
{
  template <int dim>
  void
  PreconditionSaddlePoint::invert_schur(const DoFHandler<dim> &dof_handler,
                                        const internal::Field &pressure,
                                        const ArrayView<const double> &diagonal)
  {
    const unsigned int n_components = dof_handler.get_fe().n_components();
    const unsigned int end =
      pressure.first_component + pressure.n_components(dim);
    AssertThrow(end <= n_components,
                ExcMessage("The element has " + std::to_string(n_components) +
                           " component(s). Correct the pressure's extractor."));
    pressure_mask = ComponentMask(n_components, false);
    for (unsigned int c = pressure.first_component; c < end; ++c)
      pressure_mask.set(c, true);

    const IndexSet &owned = dof_handler.locally_owned_dofs();
    n_owned               = owned.n_elements();
    factors.clear();
    inverse_laplacian.reset();
    throw_on_all_ranks(communicator_of(dof_handler), [&]() {
      AssertThrow(diagonal.size() == n_owned,
                  ExcMessage("On several ranks, use a Trilinos matrix."));
      for (const auto dof : DoFTools::extract_dofs(dof_handler, pressure_mask))
        {
          const unsigned int k = owned.index_within_set(dof);
          AssertThrow(diagonal[k] > 0,
                      ExcMessage("The form for the Schur complement is not "
                                 "positive for each pressure DoF. Give it a "
                                 "positive mass matrix on all cells."));
          factors.emplace_back(k, 1 / diagonal[k]);
        }
    });
    stamp = std::make_shared<internal::Stamp>(dof_handler);
  }



  template <int dim>
  void
  PreconditionSaddlePoint::add_inertia(
    const TrilinosWrappers::SparseMatrix &matrix,
    const Assembler<dim>                 &inertia)
  {
    const DoFHandler<dim> &dof_handler = inertia.get_dof_handler();
    const IndexSet        &owned       = dof_handler.locally_owned_dofs();
    require_current(owned.n_elements(), owned.n_elements());
    internal::require_rows_of(dof_handler, matrix);

    internal::TrilinosVector masses(owned, communicator_of(dof_handler)),
      ones(masses);
    inertia.assemble_diagonal(masses);
    AssertThrow(masses.min() >= 0 && masses.max() > 0,
                ExcMessage("The form for the inertia is not positive. Give it "
                           "the velocity's mass matrix, over the time step."));
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    ncfe::interpolate(dof_handler,
                      Functions::ConstantFunction<dim>(1., fe.n_components()),
                      ones,
                      pressure_mask);

    std::vector<internal::PressureEntry> pressures;
    std::vector<bool>                    is_listed(n_owned);
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(dofs);
          for (unsigned int i = 0; i < dofs.size(); ++i)
            if (const auto [component, index] = fe.system_to_component_index(i);
                pressure_mask[component] && owned.is_element(dofs[i]))
              {
                const unsigned int row = owned.index_within_set(dofs[i]);
                const bool         is_discontinuous =
                  fe.base_element(fe.component_to_base_index(component).first)
                    .n_dofs_per_face() == 0;
                if (!is_listed[row])
                  pressures.push_back(
                    {row, ones.begin()[row], index == 0 || !is_discontinuous});
                is_listed[row] = true;
              }
        }
    inverse_laplacian = std::make_shared<internal::SubspaceCorrection>(
      internal::invert_pressure_laplacian(
        matrix, internal::owned_entries(std::as_const(masses)), pressures));
  }



  void
  PreconditionSaddlePoint::require_size(const std::size_t n_rows,
                                        const std::size_t n_dofs)
  {
    AssertThrow(n_rows == n_dofs,
                ExcMessage("The matrix has " + std::to_string(n_rows) +
                           " rows, but there are " + std::to_string(n_dofs) +
                           " DoFs. Give both forms the system's DoFHandler."));
  }



  void
  PreconditionSaddlePoint::require_current(const std::size_t result_size,
                                           const std::size_t source_size) const
  {
    AssertThrow(apply,
                ExcMessage("Call initialize() on the preconditioner first."));
    stamp->require_current("PreconditionSaddlePoint",
                           "Call initialize() again.");
    AssertThrow(result_size == n_owned && source_size == n_owned,
                ExcMessage("The vectors must hold the locally owned DoFs, and "
                           "no ghost entries."));
  }



  void
  PreconditionSaddlePoint::write_pressure(double *const       result,
                                          const double *const source) const
  {
    for (const auto &[k, factor] : factors)
      result[k] = factor * source[k];
    if (inverse_laplacian)
      inverse_laplacian->add(result, source);
    for (const auto &entry : factors)
      result[entry.first] *= -1;
  }



  void
  PreconditionSaddlePoint::clear_pressure(double *const vector) const
  {
    for (const auto &entry : factors)
      vector[entry.first] = 0;
  }



  template void
  PreconditionSaddlePoint::invert_schur(const DoFHandler<2> &,
                                        const internal::Field &,
                                        const ArrayView<const double> &);
  template void
  PreconditionSaddlePoint::invert_schur(const DoFHandler<3> &,
                                        const internal::Field &,
                                        const ArrayView<const double> &);
  template void
  PreconditionSaddlePoint::add_inertia(const TrilinosWrappers::SparseMatrix &,
                                       const Assembler<2> &);
  template void
  PreconditionSaddlePoint::add_inertia(const TrilinosWrappers::SparseMatrix &,
                                       const Assembler<3> &);
} // namespace ncfe
