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
    row_groups(const LoweredForm<dim> &form)
    {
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
                const FluxCorrections<dim>             *corrections,
                const std::function<void(types::global_dof_index,
                                         const types::global_dof_index *,
                                         std::size_t)> &add)
  {
    const Items<dim> items = layout.items(terms[0]->domain);
    const CellDoFs  &dofs  = *layout.dofs;
    ItemSlots<dim>   slots_of(items, dofs);

    // By the terms that are present, and whether there are corrections.
    using Key = std::pair<Terms<dim>, bool>;
    std::map<Key, std::pair<LoweredForm<dim>, std::vector<RowGroup>>> kinds;
    Key                                                               key;
    std::vector<CellDoFs::Combination<unsigned int>>                  corrected;
    std::vector<types::global_dof_index>                              columns;
    for (std::size_t item = 0; item < items.size(); ++item)
      {
        key.first.clear();
        for (const TermData<dim> *term : terms)
          if (items.has_term(item, *term))
            key.first.push_back(term);
        key.second =
          corrections && !items.faces && corrections->applies_to(item);
        auto kind = kinds.find(key);
        if (kind == kinds.end())
          {
            Wanted wanted;
            wanted.corrects_fluxes = key.second;
            LoweredForm<dim> form(key.first,
                                  layout.dof_handler->get_fe(),
                                  wanted);
            auto             groups = row_groups(form);
            kind =
              kinds.try_emplace(key, std::move(form), std::move(groups)).first;
          }
        if (key.second)
          corrected = corrections->expand(item, kind->second.first, dofs);

        const unsigned int *const slots = slots_of(item);
        const auto for_each_dof = [&](const unsigned int i, const auto &work) {
          const auto take = [&](const unsigned int entry, double) {
            work(layout.global_dofs[entry]);
          };
          if (!key.second)
            return dofs.for_each_term(slots[i], take);
          for (const auto &term : corrected[i])
            dofs.for_each_term(term.first, take);
        };
        for (const RowGroup &group : kind->second.second)
          {
            columns.clear();
            for (const unsigned int j : group.columns)
              for_each_dof(j, [&](const auto dof) { columns.push_back(dof); });
            std::sort(columns.begin(), columns.end());
            columns.erase(std::unique(columns.begin(), columns.end()),
                          columns.end());

            for (const unsigned int i : group.rows)
              if (slots_of.adds_row(item, i) && !columns.empty())
                for_each_dof(i, [&](const auto dof) {
                  add(dof, columns.data(), columns.size());
                });
          }
      }
  }



#define NCFE_INSTANTIATE(dim)                                 \
  template void add_couplings(                                \
    const AssemblyLayout<dim> &,                              \
    const Terms<dim> &,                                       \
    const FluxCorrections<dim> *,                             \
    const std::function<void(types::global_dof_index,         \
                             const types::global_dof_index *, \
                             std::size_t)> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
