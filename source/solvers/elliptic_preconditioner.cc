#include <deal.II/lac/trilinos_precondition.h>

#include <ncfe/fe/components.h>
#include <ncfe/solvers/auxiliary_space.h>
#include <ncfe/solvers/elliptic_preconditioner.h>

#include "hierarchy.h"
#include "matrix_rows.h"

namespace ncfe
{
  struct PreconditionElliptic::Implementation
  {
    template <int dim>
    Implementation(const DoFHandler<dim>           &dof_handler,
                   const AffineConstraints<double> &constraints)
      : blocks(dof_handler.n_locally_owned_dofs())
      , stamp(dof_handler)
    {
      stamp.watch(constraints);
    }

    template <int dim>
    internal::BlockwiseOperator::Apply
    without_levels(const DoFHandler<dim>                &dof_handler,
                   const AffineConstraints<double>      &constraints,
                   const TrilinosWrappers::SparseMatrix &matrix)
    {
      using Vector    = TrilinosWrappers::MPI::Vector;
      const auto wrap = [&](const auto &preconditioner) {
        const Vector model(dof_handler.locally_owned_dofs(),
                           communicator_of(dof_handler));
        return [preconditioner,
                input  = model,
                output = model](double *result, const double *source) mutable {
          std::copy_n(source, input.end() - input.begin(), input.begin());
          preconditioner->vmult(output, input);
          std::copy(output.begin(), output.end(), result);
        };
      };

      // Algebraic multigrid alone would degrade for these.
      const FiniteElement<dim> &fe =
        *internal::leaves_of(dof_handler.get_fe())[0].element;
      if (internal::is_frame(fe) || (internal::is_nonconforming(fe) &&
                                     internal::complete_degree_of(fe) > 1))
        {
          name                 = "an auxiliary space";
          const auto auxiliary = std::make_shared<PreconditionAuxiliarySpace>();
          auxiliary->initialize(dof_handler, constraints, matrix);
          return wrap(auxiliary);
        }

      name = "AMG";
      TrilinosWrappers::PreconditionAMG::AdditionalData settings;
      settings.aggregation_threshold = 0.02;
      settings.constant_modes        = internal::constant_modes_of(dof_handler);
      const auto amg = std::make_shared<TrilinosWrappers::PreconditionAMG>();
      amg->initialize(matrix, settings);
      return wrap(amg);
    }

    internal::BlockwiseOperator blocks;
    internal::Stamp             stamp;
    std::string                 name = "multigrid";
  };



  PreconditionElliptic::PreconditionElliptic() = default;



  PreconditionElliptic::~PreconditionElliptic() = default;



  template <int dim>
  void
  PreconditionElliptic::initialize(const Assembler<dim>  &assembler,
                                   const internal::Field &field)
  {
    implementation.reset();
    const internal::CellOperator<dim> form = assembler.cell_operator();
    auto                              state =
      std::make_unique<Implementation>(form.dof_handler, form.constraints);
    for (const auto &block : internal::split_field(
           form, {field.first_component, field.n_components(dim)}))
      state->blocks.add(
        block.positions,
        [levels = std::make_shared<internal::Hierarchy>(
           form, block, PreconditionMultigrid::AdditionalData())](
          double *result, const double *source) {
          levels->cycle(result, source);
        });
    implementation = std::move(state);
  }



  template <int dim>
  void
  PreconditionElliptic::initialize(const DoFHandler<dim>           &dof_handler,
                                   const AffineConstraints<double> &constraints,
                                   const TrilinosWrappers::SparseMatrix &matrix)
  {
    implementation.reset();
    internal::require_layout(dof_handler, constraints);
    internal::require_rows_of(dof_handler, matrix);
    auto state = std::make_unique<Implementation>(dof_handler, constraints);
    state->blocks.add({},
                      state->without_levels(dof_handler, constraints, matrix));
    implementation = std::move(state);
  }



  void
  PreconditionElliptic::apply(const ArrayView<double>       &result,
                              const ArrayView<const double> &source) const
  {
    AssertThrow(implementation,
                ExcMessage("Call initialize() on the preconditioner first."));
    implementation->stamp.require_current("PreconditionElliptic",
                                          "Call initialize() again.");
    implementation->blocks.vmult(result, source);
  }



  std::string
  PreconditionElliptic::get_name() const
  {
    return implementation ? implementation->name : "";
  }



#define NCFE_INSTANTIATE(dim)                                              \
  template void PreconditionElliptic::initialize(const Assembler<dim> &,   \
                                                 const internal::Field &); \
  template void PreconditionElliptic::initialize(                          \
    const DoFHandler<dim> &,                                               \
    const AffineConstraints<double> &,                                     \
    const TrilinosWrappers::SparseMatrix &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
