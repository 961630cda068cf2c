#include <deal.II/lac/trilinos_precondition.h>

#include <ncfe/fe/components.h>
#include <ncfe/solvers/auxiliary_space.h>
#include <ncfe/solvers/elliptic_preconditioner.h>

#include "hierarchy.h"
#include "matrix_rows.h"

namespace ncfe
{
  namespace
  {
    /**
     * A FieldBlock in the terms of deal.II.
     */
    template <int dim>
    struct AssembledBlock
    {
      AssembledBlock(const internal::CellOperator<dim> &form,
                     const internal::FieldBlock<dim>   &block)
        : dof_handler(form.dof_handler.get_triangulation())
      {
        dof_handler.distribute_dofs(*block.fe);
        const internal::CellDoFs &dofs      = *block.dofs;
        const auto                number_of = [&](const unsigned int entry) {
          return dofs.numbering.vector_index(entry);
        };

        const auto stock = form.cells->dofs_of(dof_handler, constraints);
        std::vector<types::global_dof_index> numbers(dofs.numbering.n_owned());
        const std::size_t n_slots = dofs.n_cells() * dofs.dofs_per_cell;
        for (std::size_t k = 0; k < n_slots; ++k)
          if (const unsigned int entry = stock->slots_of(0)[k];
              entry < numbers.size())
            numbers[entry] = number_of(dofs.entry_of(dofs.slots_of(0)[k]));
        dof_handler.renumber_dofs(numbers);

        reinit_constraints(constraints, dof_handler);
        std::for_each_n(
          dofs.slots_of(0), n_slots, [&](const unsigned int slot) {
            const auto dof = number_of(dofs.entry_of(slot));
            if (dofs.is_free(slot) || constraints.is_constrained(dof))
              return;
            constraints.add_line(dof);
            dofs.for_each_term(
              slot, [&](const unsigned int entry, const double weight) {
                constraints.add_entry(dof, number_of(entry), weight);
              });
          });
        constraints.close();

        std::string ignored_defect;
        matrix.reinit(*internal::integrate_level(form,
                                                 {form.cells, block.dofs},
                                                 block.components,
                                                 ignored_defect)
                         ->assemble(communicator_of(dof_handler)));
      }

      DoFHandler<dim>                dof_handler;
      AffineConstraints<double>      constraints;
      TrilinosWrappers::SparseMatrix matrix;
    };
  } // namespace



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

    /// What #blocks refer to.
    std::vector<std::shared_ptr<void>> sources;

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
      if (suits_multigrid(*block.fe, form.dof_handler.get_triangulation()))
        state->blocks.add(
          block.positions,
          [levels = std::make_shared<internal::Hierarchy>(
             form, block, PreconditionMultigrid::AdditionalData())](
            double *result, const double *source) {
            levels->cycle(result, source);
          });
      else
        {
          const auto own = std::make_shared<AssembledBlock<dim>>(form, block);
          state->sources.push_back(own);
          state->blocks.add(block.positions,
                            state->without_levels(own->dof_handler,
                                                  own->constraints,
                                                  own->matrix));
        }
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
