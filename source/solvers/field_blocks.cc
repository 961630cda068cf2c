#include <deal.II/fe/fe_system.h>

#include <ncfe/base/collective.h>

#include "../assembly/cell_matrices.h"
#include "field_blocks.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Some DoFs of each cell, numbered as they first appear. Equal components
     * then get equal numbers.
     */
    struct Restriction
    {
      Restriction(const CellDoFs                  &dofs,
                  const std::vector<unsigned int> &cell_dofs,
                  const MPI_Comm                  &communicator)
      {
        const auto for_each_slot = [&](const auto &work) {
          for (std::size_t cell = 0; cell < dofs.n_cells(); ++cell)
            for (const unsigned int i : cell_dofs)
              work(dofs.slots_of(cell)[i]);
        };

        // Each entry gets its new number plus one. Doubles hold them exactly.
        LevelVector        names   = dofs.numbering.make_vector();
        const unsigned int n_owned = dofs.numbering.n_owned();
        for_each_slot([&](const unsigned int slot) {
          if (const unsigned int entry = dofs.entry_of(slot);
              entry < n_owned &&
              std::exchange(names.local_element(entry), 1) == 0)
            positions.push_back(entry);
        });
        owned = Utilities::MPI::create_ascending_partitioning(
          communicator,
          positions.size())[Utilities::MPI::this_mpi_process(communicator)];
        double next = owned.is_empty() ? 0 : *owned.begin();
        for (const unsigned int entry : positions)
          names.local_element(entry) = ++next;
        names.update_ghost_values();

        const auto number_of = [&](const unsigned int entry) {
          return static_cast<types::global_dof_index>(
            names.local_element(entry) - 1);
        };
        for_each_slot([&](const unsigned int slot) {
          if (dofs.is_free(slot))
            return builder.add(number_of(slot));
          CellDoFs::Combination<types::global_dof_index> combination;
          dofs.for_each_term(
            slot, [&](const unsigned int entry, const double weight) {
              if (names.local_element(entry) > 0)
                combination.emplace_back(number_of(entry), weight);
              else
                is_closed = false;
            });
          builder.add_constrained(number_of(dofs.entry_of(slot)), combination);
        });
      }

      CellDoFs::Builder         builder;
      IndexSet                  owned;
      std::vector<unsigned int> positions;

      /// Whether no constraint ties these DoFs to others.
      bool is_closed = true;
    };



    template <int dim>
    std::unique_ptr<FiniteElement<dim>>
    element_of(const FiniteElement<dim> &system, const ComponentRange field)
    {
      std::vector<const FiniteElement<dim> *> parts;
      unsigned int                            n_components = 0;
      for (const Leaf<dim> &leaf : leaves_of(system))
        if (leaf.first_component - field.first < field.count)
          {
            parts.push_back(leaf.element);
            n_components += leaf.element->n_components();
          }
      AssertThrow(n_components == field.count,
                  ExcMessage(
                    "The extractor does not select whole elements of " +
                    system.get_name() + ". Correct it."));
      if (parts.size() == 1)
        return parts[0]->clone();
      return std::make_unique<FESystem<dim>>(
        parts, std::vector<unsigned int>(parts.size(), 1));
    }
  } // namespace



  template <int dim>
  std::vector<FieldBlock<dim>>
  split_field(const CellOperator<dim> &form, const ComponentRange field)
  {
    const FiniteElement<dim> &system       = form.dof_handler.get_fe();
    const MPI_Comm            communicator = communicator_of(form.dof_handler);

    std::vector<FieldBlock<dim>> blocks;
    const auto add_block = [&](const ComponentRange components,
                               const Restriction   &part) {
      auto fe   = element_of(system, components);
      auto dofs = std::make_shared<CellDoFs>(part.builder,
                                             form.cells->size(),
                                             fe->n_dofs_per_cell(),
                                             part.owned,
                                             communicator);
      blocks.push_back({components, std::move(fe), dofs, {part.positions}});
    };

    auto whole = element_of(system, field);
    if (const auto twins = field.count > 1 && whole->is_primitive() ?
                             form.twins(field) :
                             std::vector<unsigned int>();
        !twins.empty())
      {
        std::vector<CellDoFs::Builder> builders;
        for (unsigned int c = 0; c < field.count; ++c)
          {
            const ComponentRange component{field.first + c, 1};
            Restriction          part(*form.dofs,
                             cell_dofs_in(system, component),
                             communicator);
            if (!on_all_ranks(part.is_closed, communicator))
              break;

            unsigned int b = 0;
            while (
              b < blocks.size() &&
              !(twins[blocks[b].components.first - field.first] == twins[c] &&
                on_all_ranks(builders[b] == part.builder, communicator)))
              ++b;
            if (b < blocks.size())
              blocks[b].positions.push_back(part.positions);
            else
              {
                add_block(component, part);
                builders.push_back(std::move(part.builder));
              }
            if (c + 1 == field.count)
              return blocks;
          }
        blocks.clear();
      }

    if (field.count == system.n_components())
      blocks.push_back({field, system.clone(), form.dofs, {}});
    else
      add_block(field, {*form.dofs, cell_dofs_in(system, field), communicator});
    return blocks;
  }



  void
  BlockwiseOperator::vmult(const ArrayView<double>       &result,
                           const ArrayView<const double> &source) const
  {
    AssertThrow(result.size() == n_owned && source.size() == n_owned,
                ExcMessage("The vectors must hold the locally owned DoFs, and "
                           "no ghost entries."));
    if (blocks[0].first.empty())
      return blocks[0].second(result.data(), source.data());

    const double *from = source.data();
    if (from == result.data())
      {
        copy.assign(source.begin(), source.end());
        from = copy.data();
      }
    std::fill(result.begin(), result.end(), 0.);
    for (const auto &[of_components, apply] : blocks)
      for (const std::vector<unsigned int> &positions : of_components)
        {
          input.resize(positions.size());
          output.resize(positions.size());
          for (std::size_t k = 0; k < positions.size(); ++k)
            input[k] = from[positions[k]];
          apply(output.data(), input.data());
          for (std::size_t k = 0; k < positions.size(); ++k)
            result[positions[k]] = output[k];
        }
  }



  template std::vector<FieldBlock<2>>
  split_field(const CellOperator<2> &, ComponentRange);
  template std::vector<FieldBlock<3>>
  split_field(const CellOperator<3> &, ComponentRange);
} // namespace ncfe::internal
