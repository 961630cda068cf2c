#include "sparsity.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Rows of an item that have the same columns.
     */
    struct RowGroup
    {
      std::vector<unsigned int> rows, columns;
    };

    template <int dim>
    std::vector<RowGroup>
    row_groups(const Terms<dim> &terms, const FiniteElement<dim> &fe)
    {
      const LoweredForm<dim>                            form(terms, fe, {});
      std::map<unsigned int, std::vector<unsigned int>> columns;
      for (const auto &entry : form.matrix_entries)
        columns[entry.i].push_back(entry.j);
      std::map<std::vector<unsigned int>, std::vector<unsigned int>> rows;
      for (const auto &[i, of_row] : columns)
        rows[of_row].push_back(i);

      std::vector<RowGroup> groups;
      groups.reserve(rows.size());
      for (const auto &[shared, members] : rows)
        groups.push_back({members, shared});
      return groups;
    }
  } // namespace



  template <int dim>
  void
  add_couplings(const AssemblyLayout<dim>              &layout,
                const Terms<dim>                       &terms,
                const std::function<void(types::global_dof_index,
                                         const types::global_dof_index *,
                                         std::size_t)> &add)
  {
    const Items<dim> items = layout.items(terms[0]->domain);
    const CellDoFs  &dofs  = *layout.dofs;
    ItemSlots<dim>   slots_of(items, dofs);

    std::map<Terms<dim>, std::vector<RowGroup>> by_terms;
    Terms<dim>                                  present;
    std::vector<types::global_dof_index>        columns;
    for (std::size_t item = 0; item < items.size(); ++item)
      {
        present.clear();
        for (const TermData<dim> *term : terms)
          if (items.has_term(item, *term))
            present.push_back(term);
        const auto [place, is_new] = by_terms.try_emplace(present);
        if (is_new)
          place->second = row_groups(present, layout.dof_handler->get_fe());

        const unsigned int *const slots = slots_of(item);
        for (const RowGroup &group : place->second)
          {
            columns.clear();
            for (const unsigned int j : group.columns)
              dofs.for_each_term(slots[j],
                                 [&](const unsigned int entry, double) {
                                   columns.push_back(layout.global_dofs[entry]);
                                 });
            std::sort(columns.begin(), columns.end());
            columns.erase(std::unique(columns.begin(), columns.end()),
                          columns.end());

            for (const unsigned int i : group.rows)
              if (slots_of.adds_row(item, i) && !columns.empty())
                dofs.for_each_term(slots[i],
                                   [&](const unsigned int entry, double) {
                                     add(layout.global_dofs[entry],
                                         columns.data(),
                                         columns.size());
                                   });
          }
      }
  }



#define NCFE_INSTANTIATE(dim)                                 \
  template void add_couplings(                                \
    const AssemblyLayout<dim> &,                              \
    const Terms<dim> &,                                       \
    const std::function<void(types::global_dof_index,         \
                             const types::global_dof_index *, \
                             std::size_t)> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
