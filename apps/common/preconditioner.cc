#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/trilinos_precondition.h>

#include <ncfe/fe/components.h>
#include <ncfe/solvers/auxiliary_space.h>

#include "preconditioner.h"

namespace ncfe::apps
{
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
    DoFTools::extract_constant_modes(dof_handler,
                                     ComponentMask(fe.n_components(), true),
                                     settings.constant_modes);
    const auto amg = std::make_shared<TrilinosWrappers::PreconditionAMG>();
    amg->initialize(matrix, settings);
    return LinearSolver::as_inverse(amg);
  }



  template LinearSolver::Inverse
  second_order_preconditioner(const DoFHandler<2> &,
                              const AffineConstraints<double> &,
                              const Matrix &);
} // namespace ncfe::apps
