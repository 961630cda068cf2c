#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/dofs/stamp.h>
#include <ncfe/fe/components.h>
#include <ncfe/numerics/mg_transfer.h>

#include <numeric>
#include <random>

#include "averaged_map.h"
#include "leaf_transfer.h"

namespace ncfe::internal
{
  namespace
  {
    using Proposals = AveragedMap::Proposals;

    /**
     * A cell's DoFs on its level. Of periodic ones, that which the level
     * matrices keep.
     */
    template <typename Cell>
    void
    read_level_dofs(const Cell                           &cell,
                    const MGConstrainedDoFs              &constrained,
                    std::vector<types::global_dof_index> &dofs)
    {
      cell->get_mg_dof_indices(dofs);
      const auto &periodic = constrained.get_level_constraints(cell->level());
      if (periodic.n_constraints() > 0)
        for (auto &dof : dofs)
          if (periodic.is_identity_constrained(dof))
            dof = periodic.get_constraint_entries(dof)->front().first;
    }



    /**
     * What the cells of @p level give the DoFs of their children.
     */
    template <int dim>
    Proposals
    prolongation_from(const unsigned int       level,
                      const Mapping<dim>      &mapping,
                      const DoFHandler<dim>   &dof_handler,
                      const MGConstrainedDoFs &constrained)
    {
      const auto leaves = leaves_of(dof_handler.get_fe());
      std::map<const FiniteElement<dim> *, LeafTransfer<dim>> transfers;
      for (const Leaf<dim> &leaf : leaves)
        transfers.try_emplace(leaf.element,
                              mapping,
                              *leaf.element,
                              *leaf.element);

      Proposals                            result;
      std::vector<types::global_dof_index> coarse(
        dof_handler.get_fe().n_dofs_per_cell());
      std::vector<std::vector<types::global_dof_index>> fine(1 << dim, coarse);
      const auto                                        add_row =
        [&](const auto row, const double *weights, const Leaf<dim> &leaf) {
          result.rows.push_back(row);
          if (!constrained.is_boundary_index(level + 1, row))
            for (const unsigned int j : leaf.cell_dofs)
              if (const double weight = *weights++;
                  std::abs(weight) > 1e-14 &&
                  !constrained.is_boundary_index(level, coarse[j]))
                result.entries.push_back({row, coarse[j], weight});
        };

      if (level < dof_handler.get_triangulation().n_levels())
        for (const auto &cell : dof_handler.mg_cell_iterators_on_level(level))
          if (cell->has_children() && cell->is_locally_owned_on_level())
            {
              read_level_dofs(cell, constrained, coarse);
              for (unsigned int c = 0; c < cell->n_children(); ++c)
                read_level_dofs(cell->child(c), constrained, fine[c]);
              for (auto &[element, transfer] : transfers)
                {
                  const auto &matrices = transfer.to_children(cell);
                  for (const Leaf<dim> &leaf : leaves)
                    for (unsigned int c = 0;
                         leaf.element == element && c < cell->n_children();
                         ++c)
                      for (unsigned int i = 0; i < leaf.cell_dofs.size(); ++i)
                        add_row(fine[c][leaf.cell_dofs[i]],
                                &matrices[c](i, 0),
                                leaf);
                }
            }
      return result;
    }



    /**
     * Where the unconstrained DoFs of the active cells are on their levels.
     */
    struct Copies
    {
      std::vector<Proposals> inside, on_refinement_edge;
    };

    template <int dim>
    Copies
    find_copies(const DoFHandler<dim>   &dof_handler,
                const MGConstrainedDoFs &constrained,
                const IndexSet          &hanging)
    {
      const auto &tria = dof_handler.get_triangulation();
      Copies      copies;
      copies.inside.resize(tria.n_global_levels());
      copies.on_refinement_edge.resize(tria.n_global_levels());

      // A vertex between two levels is inside the coarser one, which decides.
      const LocalDoFs numbering(dof_handler.locally_owned_dofs(),
                                DoFTools::extract_locally_active_dofs(
                                  dof_handler),
                                communicator_of(dof_handler));
      auto            is_inside = numbering.make_vector();

      std::vector<types::global_dof_index> active(
        dof_handler.get_fe().n_dofs_per_cell()),
        on_level         = active;
      const auto collect = [&](const bool at_edge, auto &of_levels) {
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            {
              cell->get_dof_indices(active);
              read_level_dofs(cell, constrained, on_level);
              for (unsigned int i = 0; i < active.size(); ++i)
                {
                  double &mark = is_inside.local_element(numbering(active[i]));
                  if (hanging.is_element(active[i]) || (at_edge && mark > 0) ||
                      at_edge != constrained.at_refinement_edge(cell->level(),
                                                                on_level[i]))
                    continue;
                  mark                 = !at_edge;
                  Proposals &proposals = of_levels[cell->level()];
                  proposals.rows.push_back(active[i]);
                  proposals.entries.push_back({active[i], on_level[i], 1.});
                }
            }
      };
      collect(false, copies.inside);
      is_inside.compress(VectorOperation::add);
      is_inside.update_ghost_values();
      collect(true, copies.on_refinement_edge);
      return copies;
    }



    /**
     * The owned rows of a matrix that have only a diagonal entry, with the
     * inverse of that.
     */
    template <typename Multiply, typename Diagonal>
    std::vector<std::pair<std::size_t, double>>
    find_uncoupled(const std::vector<types::global_dof_index> &owned,
                   const Multiply                             &multiply,
                   const Diagonal                             &diagonal_at)
    {
      std::vector<double> diagonal(owned.size());
      std::transform(owned.begin(), owned.end(), diagonal.begin(), diagonal_at);

      // Powers of two multiply exactly. Couplings may cancel in one probe, but
      // hardly in all.
      std::vector<bool> is_coupled(owned.size());
      std::mt19937      random(owned.empty() ? 0 : owned.front());
      for (unsigned int trial = 0; trial < 8; ++trial)
        {
          std::vector<double> probe(owned.size());
          for (double &value : probe)
            value = 1 << random() % 16;
          const std::vector<double> product = multiply(probe);
          for (std::size_t i = 0; i < owned.size(); ++i)
            if (product[i] != diagonal[i] * probe[i])
              is_coupled[i] = true;
        }

      std::vector<std::pair<std::size_t, double>> rows;
      for (std::size_t i = 0; i < owned.size(); ++i)
        if (!is_coupled[i])
          rows.emplace_back(i, diagonal[i] != 0 ? 1 / diagonal[i] : 1);
      return rows;
    }
  } // namespace



  struct LevelMaps::Implementation
  {
    template <int dim>
    explicit Implementation(const DoFHandler<dim> &dof_handler)
      : stamp(dof_handler)
    {}

    Stamp stamp;

    /// From each level to the next, and to the active DoFs.
    std::vector<AveragedMap> upward, from_inside, from_edge;

    bool is_periodic = false;

    /**
     * Of two periodic DoFs, the system matrix may keep one and the level
     * matrices the other. So both are copied to the level, except for the rows
     * that have only a diagonal entry. These are listed here with its inverse.
     */
    std::vector<std::pair<std::size_t, double>> uncoupled;

    /// The damping by the diagonal, or zero for a DoF that a level smooths.
    Values                                jacobi;
    std::function<Values(const Values &)> multiply;

    /// Of the present cycle.
    Values first_step, residual, of_uncoupled;

    bool
    has_edges() const
    {
      return std::any_of(from_edge.begin(),
                         from_edge.end(),
                         [](const AveragedMap &map) { return !map.is_zero; });
    }

    Values
    smooth(Values values) const
    {
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] *= jacobi[i];
      return values;
    }

    Values
    left_after(const Values &step) const
    {
      Values left = multiply(step);
      for (std::size_t i = 0; i < left.size(); ++i)
        left[i] = residual[i] - left[i];
      return left;
    }
  };



  template <int dim>
  LevelMaps::LevelMaps(const Mapping<dim>      &mapping,
                       const DoFHandler<dim>   &dof_handler,
                       const MGConstrainedDoFs *level_constraints)
    : communicator(communicator_of(dof_handler))
  {
    require_one_element(dof_handler);
    AssertThrow(dof_handler.has_level_dofs(),
                ExcMessage("The levels have no DoFs. Call distribute_mg_dofs() "
                           "first."));
    require_shape_of_parents(mapping, "MGTransfer");
    implementation = std::make_unique<Implementation>(dof_handler);

    MGConstrainedDoFs without_boundary;
    if (!level_constraints)
      without_boundary.initialize(dof_handler);
    const MGConstrainedDoFs &constrained =
      level_constraints ? *level_constraints : without_boundary;

    const auto owned = [](const IndexSet &set) {
      return Owned{set, indices_in(set)};
    };
    active                 = owned(dof_handler.locally_owned_dofs());
    const IndexSet hanging = ncfe::extract_hanging_node_dofs(dof_handler);
    Copies         copies  = find_copies(dof_handler, constrained, hanging);

    auto &maps = *implementation;
    for (unsigned int l = 0; l < copies.inside.size(); ++l)
      {
        levels.push_back(owned(dof_handler.locally_owned_mg_dofs(l)));
        maps.is_periodic |=
          constrained.get_level_constraints(l).n_constraints() > 0;

        maps.from_inside.emplace_back(std::move(copies.inside[l]),
                                      active.set,
                                      levels[l].set,
                                      communicator);
        maps.from_edge.emplace_back(std::move(copies.on_refinement_edge[l]),
                                    active.set,
                                    levels[l].set,
                                    communicator);
        if (l == 0)
          continue;

        Proposals proposals;
        throw_on_all_ranks(communicator, [&]() {
          proposals =
            prolongation_from(l - 1, mapping, dof_handler, constrained);
        });
        maps.upward.emplace_back(std::move(proposals),
                                 levels[l].set,
                                 levels[l - 1].set,
                                 communicator);
      }
    maps.is_periodic = on_any_rank(maps.is_periodic, communicator);
  }



  LevelMaps::~LevelMaps() = default;



  bool
  LevelMaps::needs_matrix() const
  {
    return implementation->has_edges() || implementation->is_periodic;
  }



  void
  LevelMaps::set_matrix(
    const std::function<Values(const Values &)>          &multiply,
    const std::function<double(types::global_dof_index)> &diagonal_at)
  {
    Implementation &maps = *implementation;
    if (maps.is_periodic)
      maps.uncoupled = find_uncoupled(active.list, multiply, diagonal_at);
    if (!maps.has_edges())
      return;

    maps.multiply = multiply;
    maps.jacobi.assign(active.list.size(), 0.);
    maps.first_step = maps.residual = maps.jacobi;
    Values probe(active.list.size());
    throw_on_all_ranks(communicator, [&]() {
      for (std::size_t i = 0; i < probe.size(); ++i)
        if (std::any_of(maps.from_edge.begin(),
                        maps.from_edge.end(),
                        [&](const AveragedMap &map) { return map.has_row[i]; }))
          {
            maps.jacobi[i] = 1 / diagonal_at(active.list[i]);
            AssertThrow(std::isfinite(maps.jacobi[i]),
                        ExcMessage("The system matrix has a zero on its "
                                   "diagonal. Assemble it before build()."));
            probe[i] = std::sin(1e3 * (active.list[i] + 1.));
          }
    });

    // The power method comes close enough to the largest eigenvalue for the
    // damped step to converge.
    const auto norm = [this](const Values &values) {
      const double square =
        std::inner_product(values.begin(), values.end(), values.begin(), 0.);
      return std::sqrt(n_ranks(communicator) > 1 ?
                         Utilities::MPI::sum(square, communicator) :
                         square);
    };
    double largest = 0;
    for (unsigned int step = 0; step < 10; ++step)
      {
        const double before = norm(probe);
        probe               = maps.smooth(multiply(probe));
        largest             = norm(probe) / before;
      }
    for (double &factor : maps.jacobi)
      factor *= 1.4 / largest;
  }



  const LevelMaps::Values &
  LevelMaps::start_cycle(Values residual)
  {
    Implementation &maps = *implementation;
    maps.stamp.require_current("MGTransfer", "Call build() again.");
    maps.residual = std::move(residual);
    maps.of_uncoupled.clear();
    for (const auto &[i, inverse] : maps.uncoupled)
      maps.of_uncoupled.push_back(inverse *
                                  std::exchange(maps.residual[i], 0.));
    if (maps.multiply)
      {
        maps.first_step = maps.smooth(maps.residual);
        maps.residual   = maps.left_after(maps.first_step);
      }
    return maps.residual;
  }



  void
  LevelMaps::finish_cycle(Values &correction) const
  {
    const Implementation &maps = *implementation;
    if (maps.multiply)
      {
        const Values last_step = maps.smooth(maps.left_after(correction));
        for (std::size_t i = 0; i < correction.size(); ++i)
          correction[i] += maps.first_step[i] + last_step[i];
      }
    for (std::size_t k = 0; k < maps.of_uncoupled.size(); ++k)
      correction[maps.uncoupled[k].first] = maps.of_uncoupled[k];
  }



  LevelMaps::Values
  LevelMaps::prolongate(const unsigned int to_level, const Values &coarse) const
  {
    Values fine(levels.at(to_level).list.size());
    implementation->upward.at(to_level - 1).vmult_add(fine, coarse);
    return fine;
  }



  LevelMaps::Values
  LevelMaps::restrict_from(const unsigned int level, const Values &fine) const
  {
    Values coarse(levels.at(level - 1).list.size());
    implementation->upward.at(level - 1).Tvmult_add(coarse, fine);
    return coarse;
  }



  void
  LevelMaps::add_from_level(const unsigned int level,
                            const Values      &on_level,
                            Values            &active_values) const
  {
    const Implementation &maps = *implementation;
    maps.from_inside[level].vmult_add(active_values, on_level);
    if (level + 1 < levels.size() && !maps.from_edge[level + 1].is_zero)
      maps.from_edge[level + 1].vmult_add(active_values,
                                          prolongate(level + 1, on_level));
  }



  LevelMaps::Values
  LevelMaps::to_level(const unsigned int level,
                      const Values      &active_values) const
  {
    const Implementation &maps = *implementation;
    Values                on_level(levels[level].list.size());
    if (level + 1 < levels.size() && !maps.from_edge[level + 1].is_zero)
      {
        Values on_edge(levels[level + 1].list.size());
        maps.from_edge[level + 1].Tvmult_add(on_edge, active_values);
        on_level = restrict_from(level + 1, on_edge);
      }
    maps.from_inside[level].Tvmult_add(on_level, active_values);
    return on_level;
  }



  template LevelMaps::LevelMaps(const Mapping<2> &,
                                const DoFHandler<2> &,
                                const MGConstrainedDoFs *);
  template LevelMaps::LevelMaps(const Mapping<3> &,
                                const DoFHandler<3> &,
                                const MGConstrainedDoFs *);
} // namespace ncfe::internal
