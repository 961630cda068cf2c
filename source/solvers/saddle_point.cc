#include <ncfe/base/collective.h>
#include <ncfe/dofs/stamp.h>
#include <ncfe/solvers/saddle_point.h>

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
    ComponentMask mask(n_components, false);
    for (unsigned int c = pressure.first_component; c < end; ++c)
      mask.set(c, true);

    const IndexSet &owned = dof_handler.locally_owned_dofs();
    n_owned               = owned.n_elements();
    factors.clear();
    throw_on_all_ranks(communicator_of(dof_handler), [&]() {
      AssertThrow(diagonal.size() == n_owned,
                  ExcMessage("On several ranks, use a Trilinos matrix."));
      for (const auto dof : DoFTools::extract_dofs(dof_handler, mask))
        {
          const unsigned int k = owned.index_within_set(dof);
          AssertThrow(diagonal[k] > 0,
                      ExcMessage("The form for the Schur complement is not "
                                 "positive for each pressure DoF. Give it a "
                                 "positive mass matrix on all cells."));
          factors.emplace_back(k, -1 / diagonal[k]);
        }
    });
    stamp = std::make_shared<internal::Stamp>(dof_handler);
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
} // namespace ncfe
