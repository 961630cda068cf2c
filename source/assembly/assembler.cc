#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#ifdef __GLIBC__
#  include <malloc.h>
#endif

#include "assembler_state.h"
#include "sparsity.h"

namespace ncfe
{
  template <int dim>
  Assembler<dim>::Assembler(const WeakForm<dim>             &form,
                            const DoFHandler<dim>           &dof_handler,
                            const AffineConstraints<double> &constraints)
    : implementation(
        std::make_unique<Implementation>(form, dof_handler, constraints))
  {}



  template <int dim>
  Assembler<dim>::Assembler(Assembler &&) noexcept = default;



  template <int dim>
  Assembler<dim>::~Assembler() = default;



  template <int dim>
  void
  Assembler<dim>::set_mapping(const Mapping<dim> &mapping)
  {
    implementation->mapping = &mapping;
  }



  template <int dim>
  void
  Assembler<dim>::set_quadrature(const Quadrature<dim> &quadrature)
  {
    implementation->cell_rule = quadrature;
    implementation->placed_rule.reset();
  }



  template <int dim>
  void
  Assembler<dim>::set_quadrature(const CellQuadrature &quadrature)
  {
    AssertThrow(dim == 2,
                ExcMessage("The rules that depend on the cell exist in 2D "
                           "only. Use a Gauss rule."));
    implementation->cell_rule.reset();
    implementation->placed_rule = quadrature;
  }



  template <int dim>
  void
  Assembler<dim>::set_face_quadrature(const Quadrature<dim - 1> &quadrature)
  {
    implementation->face_rule = quadrature;
  }



  template <int dim>
  void
  Assembler<dim>::set_instruction_set(const InstructionSet instruction_set)
  {
    AssertThrow(internal::stages_for(instruction_set),
                ExcMessage("This CPU or this build lacks the instruction set " +
                           to_string(instruction_set) +
                           ". Choose one of available_instruction_sets()."));
    implementation->instruction_set = instruction_set;
  }



  template <int dim>
  std::optional<InstructionSet>
  Assembler<dim>::get_instruction_set() const
  {
    internal::require_dofs(get_dof_handler());
    if (!implementation->integration().has_kernels())
      return {};
    return implementation->instruction_set;
  }



  template <int dim>
  std::string
  Assembler<dim>::get_path() const
  {
    const auto set = get_instruction_set();
    return !set ? "FEValues" :
                  "SIMD (" + to_string(*set) + ")" +
                    (implementation->used_fe_values ? " and FEValues" : "");
  }



  template <int dim>
  void
  Assembler<dim>::reinit()
  {
    implementation->layout.clear();
    implementation->forget_notes();
  }



  template <int dim>
  const DoFHandler<dim> &
  Assembler<dim>::get_dof_handler() const
  {
    return *implementation->layout.dof_handler;
  }



  template <int dim>
  bool
  Assembler<dim>::is_linear() const
  {
    const auto &terms = implementation->form.get_terms();
    return std::none_of(terms.begin(), terms.end(), [](const auto &term) {
      return term->kind == internal::TermData<dim>::Kind::nonlinear;
    });
  }



  template <int dim>
  void
  Assembler<dim>::add_couplings(
    const std::vector<types::global_dof_index> &sizes,
    const AddEntries                           &add) const
  {
    Implementation &state = *implementation;
    state.update_layout();
    throw_on_all_ranks(state.communicator(), [&]() {
      state.require_sizes(sizes);
      const auto corrections = state.flux_corrections();
      for (const auto &entry : state.terms())
        internal::add_couplings(state.layout,
                                entry.second,
                                corrections.get(),
                                add);

      const internal::CellDoFs &dofs = *state.layout.dofs;
      for (const auto dof : get_dof_handler().locally_owned_dofs())
        add(dof, &dof, 1);
      std::for_each_n(dofs.slots_of(0),
                      state.layout.cells->size() * dofs.dofs_per_cell,
                      [&](const unsigned int slot) {
                        const auto &dof =
                          state.layout.global_dofs[dofs.entry_of(slot)];
                        if (!dofs.is_free(slot))
                          add(dof, &dof, 1);
                      });
    });
  }



#ifdef DEAL_II_WITH_TRILINOS
  template <int dim>
  void
  Assembler<dim>::reinit_matrix(TrilinosWrappers::SparseMatrix &matrix) const
  {
    implementation->update_layout();
    const IndexSet &owned = get_dof_handler().locally_owned_dofs();
    const auto     &dofs  = implementation->layout.global_dofs;
    const std::set<types::global_dof_index> ghosts(dofs.begin() +
                                                     owned.n_elements(),
                                                   dofs.end());
    IndexSet                                rows = owned;
    rows.add_indices(ghosts.begin(), ghosts.end());

    // No rows would mean all rows.
    if (rows.is_empty() && rows.size() > 0)
      rows.add_index(0);
    DynamicSparsityPattern pattern(rows);
    make_sparsity_pattern(pattern);
    SparsityTools::distribute_sparsity_pattern(pattern,
                                               owned,
                                               implementation->communicator(),
                                               rows);
    matrix.reinit(owned, owned, pattern, implementation->communicator());

#  ifdef __GLIBC__
    // The heap would keep the many small rows, which take half as much as the
    // matrix.
    if (pattern.n_nonzero_elements() > 10000000)
      {
        pattern.reinit(0, 0);
        malloc_trim(0);
      }
#  endif
  }
#endif



  template <int dim>
  void
  Assembler<dim>::store_iterate(const internal::FieldData<dim> &iterate)
  {
    Implementation &state = *implementation;
    state.iterate.reset();
    state.update_layout();
    state.iterate =
      state.layout.import(std::make_shared<internal::FieldData<dim>>(iterate));
    state.stamp_of_iterate.emplace(get_dof_handler());
  }



  template <int dim>
  void
  Assembler<dim>::run(const internal::AssemblyTarget &target) const
  {
    using Vector          = internal::AssemblyTarget::Vector;
    using Wanted          = internal::Wanted;
    Implementation &state = *implementation;
    state.update_layout();
    state.used_fe_values     = false;
    const bool reads_iterate = target.vector == Vector::residual ||
                               target.vector == Vector::product ||
                               target.vector == Vector::reactions;
    const auto fields = state.import_fields(reads_iterate);

    internal::Destination<dim> destination{state.layout};
    destination.ignores_constraints = target.vector == Vector::loads ||
                                      target.vector == Vector::product ||
                                      target.vector == Vector::reactions;
    Wanted wanted{bool(target.add_to_matrix) ||
                  target.vector == Vector::diagonal};
    if (target.add_to_matrix)
      destination.matrix = &target;

    // On one rank, an array needs no copy with ghost entries.
    const IndexSet &owned = get_dof_handler().locally_owned_dofs();
    double *const   array =
      target.add_to_vector ? target.array_of_vector(owned) : nullptr;
    const bool has_copy =
      target.add_to_vector &&
      !(array && internal::n_ranks(state.communicator()) == 1);
    internal::LevelVector sums;
    if (has_copy)
      state.layout.dofs->numbering.reinit(sums);
    double *const entries = has_copy ? sums.begin() : array;
    if (target.vector == Vector::diagonal)
      destination.diagonal = entries;
    else if (target.add_to_vector)
      {
        destination.vector = entries;
        wanted.vector =
          reads_iterate ? Wanted::Vector::residual : Wanted::Vector::rhs;
        if (target.vector == Vector::rhs)
          destination.inhomogeneities = state.layout.inhomogeneities();
      }

    throw_on_all_ranks(state.communicator(), [&]() {
      state.require_sizes(target.sizes);
      AssertThrow(!target.storage.owned_rows ||
                    *target.storage.owned_rows == owned,
                  ExcMessage("The rows of the matrix on this rank are not the "
                             "locally owned DoFs. Use a parallel "
                             "triangulation with a matrix that is partitioned "
                             "by DoFHandler::locally_owned_dofs()."));
      const auto how = state.integration_on(*state.layout.cells, state.bends);
      state.check(how, wanted.matrix || !destination.inhomogeneities.empty());
      if (target.storage.values)
        state.matrix_notes.check(target.storage);
      for (const auto &[domain, terms] : state.terms(target.vector))
        state.assemble(domain,
                       terms,
                       how,
                       fields,
                       wanted,
                       destination,
                       target.vector == Vector::reactions);
    });

    if (!has_copy)
      return;
    sums.compress(VectorOperation::add);
    if (array)
      std::transform(sums.begin(), sums.end(), array, array, std::plus<>());
    else if (!owned.is_empty())
      target.add_to_vector(internal::indices_in(owned), sums.begin());
  }



  template <int dim>
  internal::CellOperator<dim>
  Assembler<dim>::cell_operator() const
  {
    Implementation &state = *implementation;
    state.update_layout();
    return {
      *state.layout.dof_handler,
      *state.layout.constraints,
      state.layout.cells,
      state.layout.dofs,
      [&state](const auto &cells, const auto components, auto &packed) {
        return state.add_cell_matrices(cells, components, packed);
      },
      false,
      [&state](const internal::ComponentRange components) {
        return internal::find_twins(state.terms(), state.fe(), components);
      },
      internal::GeometryReader<dim>(state.integration().mapping).degree() > 1,
      [&state](const auto &visit) { state.visit_cell_matrices(visit); }};
  }



  template class Assembler<2>;
  template class Assembler<3>;
} // namespace ncfe
