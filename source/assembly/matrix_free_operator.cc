#include <ncfe/assembly/matrix_free_operator.h>

#include "level_matrix.h"

namespace ncfe
{
  template <int dim>
  MatrixFreeOperator
  MatrixFreeOperator::build(const internal::CellOperator<dim> &form)
  {
    std::string defect;
    const auto  matrix =
      internal::integrate_level(form,
                                {form.cells, form.dofs},
                                {0, form.dof_handler.get_fe().n_components()},
                                defect);
    internal::require_whole_form(defect);
    return {matrix, internal::stamp_of(form, true)};
  }



  void
  MatrixFreeOperator::require_current() const
  {
    stamp->require_current("The matrix-free operator", "Build a new one.");
  }



  void
  MatrixFreeOperator::apply(const ArrayView<double>       &result,
                            const ArrayView<const double> &source) const
  {
    require_current();
    matrix->apply(result, source);
  }



  void
  MatrixFreeOperator::write_inverse_diagonal(
    const ArrayView<double> &entries) const
  {
    require_current();
    matrix->require_owned_size(entries.size());
    const internal::LevelVector diagonal = matrix->diagonal();
    std::transform(diagonal.begin(),
                   diagonal.end(),
                   entries.begin(),
                   [](const double entry) { return 1 / entry; });
  }



  MatrixFreeOperator::size_type
  MatrixFreeOperator::m() const
  {
    return matrix->m();
  }



  double
  MatrixFreeOperator::el(const size_type, const size_type) const
  {
    AssertThrow(false,
                ExcMessage("A matrix-free operator has no single entries. Pass "
                           "its inverse_diagonal() as the preconditioner."));
    return 0;
  }



  double
  MatrixFreeOperator::norm_bound() const
  {
    require_current();
    return matrix->dominant_diagonal(false).linfty_norm();
  }



  std::size_t
  MatrixFreeOperator::memory_consumption() const
  {
    return matrix->memory_consumption();
  }



  template MatrixFreeOperator
  MatrixFreeOperator::build(const internal::CellOperator<2> &);
  template MatrixFreeOperator
  MatrixFreeOperator::build(const internal::CellOperator<3> &);
} // namespace ncfe
