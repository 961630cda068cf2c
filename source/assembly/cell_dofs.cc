#include "cell_dofs.h"

namespace ncfe::internal
{
  void
  CellDoFs::Builder::add(
    const Combination<types::global_dof_index> &combination)
  {
    if (combination.size() == 1 && combination[0].second == 1)
      return add(combination[0].first);
    indices.push_back(numbers::invalid_dof_index);
    combinations.push_back(combination);
  }



  void
  CellDoFs::Builder::add_constrained(
    const types::global_dof_index               dof,
    const Combination<types::global_dof_index> &combination)
  {
    indices.push_back(numbers::invalid_dof_index);
    combinations.push_back(combination);
    constrained_dofs.push_back(dof);
  }



  IndexSet
  CellDoFs::ghosts_of(const Builder &builder, const IndexSet &owned)
  {
    std::set<types::global_dof_index> found;
    const auto note = [&](const types::global_dof_index index) {
      if (index != numbers::invalid_dof_index && !owned.is_element(index))
        found.insert(index);
    };
    if (owned.n_elements() < owned.size())
      {
        std::for_each(builder.indices.begin(), builder.indices.end(), note);
        std::for_each(builder.constrained_dofs.begin(),
                      builder.constrained_dofs.end(),
                      note);
        for (const auto &combination : builder.combinations)
          for (const auto &term : combination)
            note(term.first);
      }

    IndexSet ghosts(owned.size());
    ghosts.add_indices(found.begin(), found.end());
    return ghosts;
  }



  CellDoFs::CellDoFs(const Builder     &builder,
                     const std::size_t  n_owned_cells,
                     const unsigned int dofs_per_cell,
                     const IndexSet    &owned,
                     const MPI_Comm    &communicator)
    : dofs_per_cell(dofs_per_cell)
    , numbering(owned, ghosts_of(builder, owned), communicator)
    , n_owned_cells(n_owned_cells)
    , n_entries(numbering.size())
  {
    for (const types::global_dof_index dof : builder.constrained_dofs)
      constrained_entries.push_back(numbering(dof));
    slots.resize(builder.indices.size());
    unsigned int *slot = slots.data();
    for (const types::global_dof_index index : builder.indices)
      if (index != numbers::invalid_dof_index)
        *slot++ = numbering(index);
      else
        {
          const auto &global = builder.combinations[combinations.size()];
          *slot++            = n_entries + combinations.size();
          combinations.emplace_back();
          for (const auto &[unknown, weight] : global)
            combinations.back().emplace_back(numbering(unknown), weight);
        }
  }



  CellDoFs::CellDoFs(const CellDoFs &all, const unsigned int n_kept)
    : dofs_per_cell(n_kept)
    , numbering(all.numbering)
    , n_owned_cells(all.n_owned_cells)
    , n_entries(all.n_entries)
    , slots(n_owned_cells * n_kept)
    , combinations(all.combinations)
    , constrained_entries(all.constrained_entries)
  {
    for (std::size_t cell = 0; cell < n_owned_cells; ++cell)
      for (unsigned int i = 0; i < n_kept; ++i)
        slots[cell * n_kept + i] = all.slots_of(cell)[i];
  }



  LevelVector
  CellDoFs::mark_entries(const std::vector<unsigned int>        &cell_dofs,
                         const std::function<bool(std::size_t)> &chosen) const
  {
    LevelVector marks = numbering.make_vector();
    const auto mark = [this, entries = marks.begin()](const unsigned int slot) {
      for_each_term(slot, [=](const unsigned int entry, double) {
        entries[entry] = 1;
      });
    };
    for (std::size_t cell = 0; cell < n_owned_cells; ++cell)
      if (chosen && !chosen(cell))
        continue;
      else if (cell_dofs.empty())
        std::for_each_n(slots_of(cell), dofs_per_cell, mark);
      else
        for (const unsigned int i : cell_dofs)
          mark(slots_of(cell)[i]);
    marks.compress(VectorOperation::add);
    return marks;
  }
} // namespace ncfe::internal
