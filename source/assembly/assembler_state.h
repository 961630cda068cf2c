#ifndef ncfe_source_assembly_assembler_state_h
#define ncfe_source_assembly_assembler_state_h

// What an Assembler keeps between assemblies, and its passes over the items.

#include <ncfe/assembly/assembler.h>
#include <ncfe/base/collective.h>
#include <ncfe/base/threads.h>
#include <ncfe/fe/integration.h>

#include "../forms/form_check.h"
#include "cell_matrices.h"
#include "chunk_loop.h"
#include "scatter.h"

namespace ncfe
{
  template <int dim>
  struct Assembler<dim>::Implementation
  {
    using Domain = internal::Domain;
    using Target = internal::AssemblyTarget;
    using Wanted = internal::Wanted;

    Implementation(const WeakForm<dim>             &form,
                   const DoFHandler<dim>           &dof_handler,
                   const AffineConstraints<double> &constraints)
      : form(form)
      , layout(dof_handler, constraints)
    {}

    const FiniteElement<dim> &
    fe() const
    {
      return layout.dof_handler->get_fe();
    }

    MPI_Comm
    communicator() const
    {
      return communicator_of(*layout.dof_handler);
    }

    /**
     * Defaults follow the element, which may change between assemblies.
     */
    internal::Integration<dim>
    integration() const
    {
      const auto shape = fe().reference_cell();
      return {mapping ? *mapping :
              shape.is_hyper_cube() ?
                        default_mapping(fe()) :
                        shape.template get_default_linear_mapping<dim>(),
              fe(),
              cell_rule ? *cell_rule :
              shape.is_hyper_cube() ?
                          default_quadrature(fe()) :
                          internal::gauss_rule_on<dim>(shape, fe().degree + 1),
              placed_rule,
              face_rule ? *face_rule : default_face_quadrature(fe()),
              *internal::stages_for(instruction_set)};
    }

    /**
     * The same with what is known of the curved ones among @p cells, which is
     * kept in @p storage.
     */
    internal::Integration<dim>
    integration_on(const internal::CellLayout<dim> &cells,
                   internal::CellBends<dim>        &storage) const
    {
      internal::Integration<dim> how    = integration();
      const auto                 leaves = internal::leaves_of(fe());
      if (internal::GeometryReader<dim>(how.mapping).degree() > 1 &&
          std::any_of(leaves.begin(), leaves.end(), [](const auto &leaf) {
            return leaf.nonconforming;
          }))
        {
          storage.update(how.mapping, cells);
          how.bends = &storage;
        }
      return how;
    }

    /**
     * Those that take part in a vector.
     */
    std::map<Domain, internal::Terms<dim>>
    terms(const Target::Vector vector = Target::Vector::rhs) const
    {
      std::map<Domain, internal::Terms<dim>> by_domain;
      for (const auto &term : form.get_terms())
        if (vector != (term->kind == internal::TermData<dim>::Kind::load ?
                         Target::Vector::product :
                         Target::Vector::loads))
          by_domain[term->domain].push_back(term.get());
      return by_domain;
    }

    /**
     * Null if the form needs none.
     */
    std::unique_ptr<const internal::FluxCorrections<dim>>
    flux_corrections() const
    {
      if (!layout.corrects_fluxes)
        return nullptr;
      return std::make_unique<internal::FluxCorrections<dim>>(
        *layout.cells, integration().mapping);
    }

    void
    update_layout()
    {
      if (layout.update(form))
        forget_notes();
    }

    void
    forget_notes()
    {
      matrix_notes = {};
      bends        = {};
      thread_plans.clear();
    }

    void
    require_sizes(const std::vector<types::global_dof_index> &sizes) const
    {
      for (const auto size : sizes)
        AssertThrow(size == layout.dof_handler->n_dofs(),
                    ExcMessage("The matrix, pattern or vector has the size " +
                               std::to_string(size) + ", but there are " +
                               std::to_string(layout.dof_handler->n_dofs()) +
                               " DoFs. Reinitialize it before assembly."));
    }

    void
    check(const internal::Integration<dim> &how,
          const bool                        integrates_matrix) const
    {
      if constexpr (dim == 2)
        if (placed_rule)
          placed_rule->check_element(*internal::leaves_of(fe())[0].element);
      AssertThrow(how.cell_rule.size() > 0 && how.face_rule.size() > 0,
                  ExcMessage("A quadrature rule has no points. Set another."));
      internal::check_form(form,
                           fe(),
                           !integrates_matrix ? 0 :
                           placed_rule        ? placed_rule->size() :
                                                how.cell_rule.size());
      internal::check_integration(fe(), how.mapping, how.cell_rule);
      if (integrates_matrix)
        internal::check_patch_test_rule(fe(), how.cell_rule);
    }

    internal::Fields<dim>
    import_fields(const bool for_residual)
    {
      internal::Fields<dim> fields;
      const auto            need_iterate = [&](const std::string &reason) {
        AssertThrow(iterate,
                    ExcMessage(reason + " depends on the solution. Call "
                                                   "linearize_at() first."));
        if (fields.count(nullptr))
          return;
        stamp_of_iterate.value().require_current("The point of linearization",
                                                 "Call linearize_at() again.");
        if (iterate->dofs != layout.dofs)
          iterate = layout.import(std::make_shared<internal::FieldData<dim>>(
            internal::FieldData<dim>{layout.dof_handler, [&](double *copy) {
                                       std::copy(iterate->values.begin(),
                                                 iterate->values.end(),
                                                 copy);
                                     }}));
        fields.emplace(nullptr, iterate);
      };

      if (for_residual)
        need_iterate("The residual");
      for (const auto &term : form.get_terms())
        for (const auto &argument : term->integrand.arguments)
          if (term->factor == 0)
            break;
          else if (!argument.field)
            need_iterate("The " + term->name);
          else if (!fields.count(argument.field.get()))
            fields.emplace(argument.field.get(), layout.import(argument.field));
      return fields;
    }

    /**
     * Items of different parts share no row, unless one is deferred.
     */
    const internal::ThreadPlan &
    thread_plan(const Domain domain)
    {
      auto &plan = thread_plans[domain];
      if (plan && plan->is_current())
        return *plan;

      const internal::CellDoFs &dofs  = *layout.dofs;
      const auto                items = layout.items(domain);
      plan.emplace(items.size())
        .defer_conflicts(
          dofs.numbering.size(), [&](const std::size_t item, const auto &work) {
            for (unsigned int side = 0; side < items.n_sides(); ++side)
              std::for_each_n(dofs.slots_of(items.cell(item, side)),
                              dofs.dofs_per_cell,
                              [&](const unsigned int slot) {
                                work(dofs.entry_of(slot));
                                dofs.for_each_term(slot,
                                                   [&](const unsigned int entry,
                                                       double) {
                                                     work(entry);
                                                   });
                              });
          });
      return plan.value();
    }

    /**
     * Integrates the items that are @p chosen, or with null all.
     */
    void
    integrate(const internal::Pass<dim>              &pass,
              const Domain                            domain,
              const internal::Destination<dim>       &destination,
              const std::function<bool(std::size_t)> &chosen = {})
    {
      const internal::ThreadPlan        &plan = thread_plan(domain);
      std::deque<internal::Scatter<dim>> scatters;
      for (unsigned int part = 0; part < plan.n_parts(); ++part)
        scatters.emplace_back(pass, destination);

      const auto run = [&](const unsigned int part, const auto &add_items) {
        internal::Scatter<dim>  &scatter = scatters[part];
        internal::ChunkLoop<dim> loop(
          pass,
          [&](const auto &...integrals) { scatter.add(integrals...); },
          [&](const auto... items) { scatter.prefetch(items...); });
        add_items(loop);
        loop.flush();
        if (part == 0)
          used_fe_values |= loop.uses_fe_values();
      };
      const auto run_range = [&](const unsigned int part,
                                 const std::size_t  begin,
                                 const std::size_t  end) {
        run(part, [&](internal::ChunkLoop<dim> &loop) {
          if (!chosen && plan.deferred.empty())
            return loop.add(begin, end);
          for (std::size_t item = begin; item < end; ++item)
            if (!plan.is_deferred(item) && (!chosen || chosen(item)))
              loop.add(item);
        });
      };

      // A matrix takes calls from one thread only, and corrections reach rows
      // that the plan does not know.
      if (pass.corrections ||
          (destination.matrix && !destination.matrix->storage.values))
        run_range(0, 0, pass.items.size());
      else
        plan.run(run_range);
      if (!plan.deferred.empty())
        run(0, [&](internal::ChunkLoop<dim> &loop) {
          for (const std::size_t item : plan.deferred)
            if (!chosen || chosen(item))
              loop.add(item);
        });
      for (internal::Scatter<dim> &scatter : scatters)
        scatter.flush();
    }

    /**
     * Chooses the items with a constraint whose number is @p wanted.
     */
    template <typename Predicate>
    std::function<bool(std::size_t)>
    with_constraint(const internal::Items<dim> &items,
                    const Predicate            &wanted) const
    {
      return [&items, wanted, &dofs = *layout.dofs](const std::size_t item) {
        for (unsigned int side = 0; side < items.n_sides(); ++side)
          for (unsigned int i = 0; i < dofs.dofs_per_cell; ++i)
            if (const unsigned int slot =
                  dofs.slots_of(items.cell(item, side))[i];
                !dofs.is_free(slot) && wanted(dofs.constraint_of(slot)))
              return true;
        return false;
      };
    }

    void
    assemble(const Domain                      domain,
             const internal::Terms<dim>       &of_domain,
             const internal::Integration<dim> &how,
             const internal::Fields<dim>      &fields,
             Wanted                            wanted,
             const internal::Destination<dim> &destination,
             const bool                        only_at_constraints)
    {
      wanted.has_curved_cells          = how.has_curved_cells();
      const internal::Items<dim> items = layout.items(domain);
      const auto                 corrections =
        domain == Domain::cells ? flux_corrections() : nullptr;
      const auto run = [&](std::function<bool(std::size_t)> chosen) {
        const internal::LoweredForm<dim> lowered(of_domain, fe(), wanted);
        internal::Destination<dim>       to = destination;
        if (lowered.matrix_entries.empty() || !to.matrix)
          to.matrix = nullptr;
        else if (to.matrix->storage.values && !wanted.corrects_fluxes &&
                 internal::are_worth_noting(items.size(),
                                            lowered.matrix_entries.size()))
          to.positions = &matrix_notes.positions(layout,
                                                 domain,
                                                 lowered.matrix_entries,
                                                 to.matrix->storage);

        // Corrected cells may read a constraint of a neighbor.
        if (corrections)
          chosen = [&, chosen](const std::size_t item) {
            return corrections->applies_to(item) ?
                     wanted.corrects_fluxes :
                     !wanted.corrects_fluxes && (!chosen || chosen(item));
          };
        if (!lowered.is_void())
          integrate({lowered,
                     how,
                     items,
                     fields,
                     wanted.corrects_fluxes ? corrections.get() : nullptr},
                    domain,
                    to,
                    chosen);
      };
      const auto run_both =
        [&](const std::function<bool(std::size_t)> &chosen) {
          for (unsigned int pass = 0; pass < (corrections ? 2 : 1); ++pass)
            {
              wanted.corrects_fluxes = pass == 1;
              run(chosen);
            }
        };

      run_both(only_at_constraints ?
                 with_constraint(items, [](unsigned int) { return true; }) :
                 nullptr);
      if (wanted.matrix || destination.inhomogeneities.empty())
        return;

      // Only the items with such a constraint need their matrix.
      wanted.matrix = true;
      wanted.vector = Wanted::Vector::none;
      run_both(with_constraint(items, [&](const unsigned int constraint) {
        return destination.inhomogeneities[constraint] != 0;
      }));
    }

    std::string
    add_cell_matrices(const internal::CellLayout<dim>  &cells,
                      const internal::ComponentRange    components,
                      internal::PackedMatrices<double> &packed)
    {
      const auto fields = import_fields(false);
      Wanted     wanted{true,
                    Wanted::Vector::none,
                    components.first,
                    components.first + components.count};
      bool       is_symmetric = true, has_faces = false;
      throw_on_all_ranks(communicator(), [&]() {
        internal::CellBends<dim> of_level;
        const auto               how =
          integration_on(cells,
                         &cells == layout.cells.get() ? bends : of_level);
        wanted.has_curved_cells = how.has_curved_cells();
        check(how, true);
        for (const auto &[domain, of_domain] : terms())
          if (const internal::LoweredForm<dim> lowered(of_domain, fe(), wanted);
              lowered.is_void())
            continue;
          else if (domain == Domain::interior_faces)
            has_faces = true;
          else
            is_symmetric &= internal::add_cell_matrices<dim>(
              {lowered, how, {cells, layout.items(domain).faces}, fields},
              internal::cell_dofs_in(fe(), components),
              packed);
      });
      is_symmetric = internal::on_all_ranks(is_symmetric, communicator());
      return has_faces ? "The form has terms on interior faces" :
             layout.corrects_fluxes ?
                         "The form reconstructs across hanging faces" :
             is_symmetric ? "" :
                            internal::unsymmetric_cells;
    }

    void
    visit_cell_matrices(
      const typename internal::CellOperator<dim>::Visit &visit)
    {
      const auto fields = import_fields(false);
      throw_on_all_ranks(communicator(), [&]() {
        const auto how = integration_on(*layout.cells, bends);
        check(how, true);
        Wanted wanted;
        wanted.has_curved_cells = how.has_curved_cells();
        for (const auto &[domain, of_domain] : terms())
          if (domain != Domain::interior_faces)
            internal::visit_cell_matrices<dim>(
              {internal::LoweredForm<dim>(of_domain, fe(), wanted),
               how,
               layout.items(domain),
               fields},
              visit);
      });
    }

    const WeakForm<dim>          &form;
    internal::AssemblyLayout<dim> layout;

    internal::Observer<const Mapping<dim>> mapping;
    std::optional<Quadrature<dim>>         cell_rule;
    std::optional<CellQuadrature>          placed_rule;
    std::optional<Quadrature<dim - 1>>     face_rule;
    InstructionSet instruction_set = available_instruction_sets().back();

    std::shared_ptr<const internal::FieldValues> iterate;
    std::optional<internal::Stamp>               stamp_of_iterate;

    // These follow from the layout.
    internal::MatrixNotes<dim>                            matrix_notes;
    internal::CellBends<dim>                              bends;
    std::map<Domain, std::optional<internal::ThreadPlan>> thread_plans;

    bool used_fe_values = false;
  };
} // namespace ncfe

#endif
