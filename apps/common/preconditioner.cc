#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/trilinos_index_access.h>
#include <deal.II/lac/trilinos_precondition.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/components.h>
#include <ncfe/solvers/auxiliary_space.h>

#include <Epetra_Import.h>

#include "preconditioner.h"

namespace ncfe::apps
{
  LinearSolver::Inverse
  factorize_without(const Matrix                    &matrix,
                    const std::vector<unsigned int> &positions)
  {
    const Epetra_CrsMatrix &all = matrix.trilinos_matrix();
    Epetra_Vector           drops_row(all.RowMap()), drops_column(all.ColMap());
    for (const unsigned int k : positions)
      drops_row[int(k)] = 1;
    drops_column.Import(drops_row,
                        Epetra_Import(all.ColMap(), all.RowMap()),
                        Insert);

    Epetra_CrsMatrix block(Copy,
                           all.RowMap(),
                           all.ColMap(),
                           all.MaxNumEntries());
    for (int row = 0; row < all.NumMyRows(); ++row)
      {
        int     length = 0, *columns = nullptr;
        double *values = nullptr;
        all.ExtractMyRowView(row, length, values, columns);
        const int diagonal =
          all.ColMap().LID(TrilinosWrappers::global_index(all.RowMap(), row));
        const double one = 1;
        if (drops_row[row] != 0)
          block.InsertMyValues(row, 1, &one, &diagonal);
        else
          for (int k = 0; k < length; ++k)
            if (drops_column[columns[k]] == 0)
              block.InsertMyValues(row, 1, values + k, columns + k);
      }
    block.FillComplete();

    const auto copy = std::make_shared<Matrix>();
    copy->reinit(block);
    return [copy, inverse = LinearSolver::factorize(*copy)](
             GlobalVector &result, const GlobalVector &source) {
      inverse(result, source);
    };
  }



  template <int dim>
  LinearSolver::Inverse
  second_order_preconditioner(const DoFHandler<dim>           &dof_handler,
                              const AffineConstraints<double> &constraints,
                              const Matrix                    &matrix)
  {
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    if (internal::is_frame(fe) || (internal::is_nonconforming(fe) &&
                                   internal::complete_degree_of(fe) > 1))
      {
        const auto auxiliary = std::make_shared<PreconditionAuxiliarySpace>();
        auxiliary->initialize(dof_handler, constraints, matrix);
        return LinearSolver::as_inverse(auxiliary);
      }

    TrilinosWrappers::PreconditionAMG::AdditionalData settings;
    settings.aggregation_threshold = 0.02;
    settings.constant_modes        = internal::constant_modes_of(dof_handler);
    const auto amg = std::make_shared<TrilinosWrappers::PreconditionAMG>();
    amg->initialize(matrix, settings);
    return LinearSolver::as_inverse(amg);
  }



  template LinearSolver::Inverse
  second_order_preconditioner(const DoFHandler<2> &,
                              const AffineConstraints<double> &,
                              const Matrix &);
  template LinearSolver::Inverse
  second_order_preconditioner(const DoFHandler<3> &,
                              const AffineConstraints<double> &,
                              const Matrix &);
} // namespace ncfe::apps
