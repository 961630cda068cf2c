#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/null_vectors.h>
#include <ncfe/dofs/stamp.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/edge_reversal.h>
#include <ncfe/grid/mesh_parts.h>

#include <boost/serialization/vector.hpp>

#include <unordered_map>

namespace ncfe
{
  namespace
  {
    using DoF = types::global_dof_index;

    /**
     * Disjoint sets of DoFs, in which each entry of a null vector is a known
     * multiple of that at the set's root.
     */
    class ProportionalSets
    {
    public:
      struct Node
      {
        DoF    parent;
        double ratio = 1;

        /// For a root: the entries are forced to vanish.
        bool is_zero = false;

        /// For a root: the first DoF that is known to be unconstrained.
        DoF pin = numbers::invalid_dof_index;
      };

      /**
       * With the root as its parent.
       */
      Node &
      find(const DoF dof)
      {
        path.clear();
        Node *node = &nodes.try_emplace(dof, Node{dof}).first->second;
        for (DoF at = dof; node->parent != at;
             at = node->parent, node = &nodes[at])
          path.push_back(node);
        for (auto step = path.rbegin(); step != path.rend(); node = *step++)
          {
            (*step)->ratio *= node->ratio;
            (*step)->parent = node->parent;
          }
        return *node;
      }

      Node &
      root_of(const DoF dof)
      {
        return nodes[find(dof).parent];
      }

      /**
       * States that the entry at @p a is @p ratio times that at @p b.
       */
      void
      link(const DoF a, const DoF b, const double ratio)
      {
        const Node   of_a = find(a), of_b = find(b);
        Node        &root_a = nodes[of_a.parent], &root_b = nodes[of_b.parent];
        const double between_roots = ratio * of_b.ratio / of_a.ratio;
        if (&root_a == &root_b)
          {
            root_a.is_zero |= std::abs(between_roots - 1) > 1e-10;
            return;
          }
        const bool b_stays = of_b.parent < of_a.parent;
        Node      &kept    = b_stays ? root_b : root_a,
             &joined       = b_stays ? root_a : root_b;
        joined.parent      = kept.parent;
        joined.ratio       = b_stays ? between_roots : 1 / between_roots;
        kept.is_zero |= joined.is_zero;
        kept.pin = std::min(kept.pin, joined.pin);
      }

      std::unordered_map<DoF, Node> nodes;

    private:
      std::vector<Node *> path;
    };



    /**
     * A frame among the leaves of an element.
     */
    struct Frame
    {
      std::vector<unsigned int> cell_dofs;
      std::vector<double>       null_vector;
      internal::EdgeReversal    reversal;
    };

    /**
     * For each element of the collection.
     */
    template <int dim>
    std::vector<std::vector<Frame>>
    frames_of(const hp::FECollection<dim> &collection)
    {
      std::vector<std::vector<Frame>> result(collection.size());
      for (unsigned int index = 0; index < collection.size(); ++index)
        for (const auto &leaf : internal::leaves_of(collection[index]))
          if (internal::is_frame(*leaf.element))
            {
              const auto &definition = leaf.nonconforming->get_definition();
              result[index].push_back(
                {leaf.cell_dofs,
                 definition.null_vector,
                 internal::EdgeReversal(definition.functionals)});
            }
      return result;
    }



    /**
     * Whether a boundary value rules out each frame's null vector on each part
     * of the mesh. That is the usual case, and needs no sets.
     */
    template <int dim>
    bool
    is_held_everywhere(const DoFHandler<dim>           &dof_handler,
                       const AffineConstraints<double> &constraints)
    {
      if (dof_handler.get_fe_collection().size() > 1)
        return false;
      const auto frames = frames_of(dof_handler.get_fe_collection())[0];
      const MeshParts<dim> parts(dof_handler.get_triangulation());
      std::vector<int>     is_held(parts.size() * frames.size());
      std::vector<DoF>     dofs(dof_handler.get_fe().n_dofs_per_cell());
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned() && cell->at_boundary())
          {
            cell->get_dof_indices(dofs);
            for (unsigned int f = 0; f < frames.size(); ++f)
              for (unsigned int i = 0; i < frames[f].cell_dofs.size(); ++i)
                if (const auto *const entries =
                      constraints.get_constraint_entries(
                        dofs[frames[f].cell_dofs[i]]);
                    entries && entries->empty() &&
                    frames[f].null_vector[i] != 0 &&
                    frames[f].reversal.mask_of(cell) == 0)
                  is_held[parts.number_of(cell) * frames.size() + f] = 1;
          }
      Utilities::MPI::max(is_held,
                          internal::communicator_of(dof_handler),
                          is_held);
      return std::count(is_held.begin(), is_held.end(), 0) == 0;
    }



    /**
     * The DoFs that other ranks may know too.
     */
    struct SharedDoFs
    {
      std::set<DoF> on_ghost_cells, in_constraints;
    };

    template <int dim>
    SharedDoFs
    link_locally(const DoFHandler<dim>           &dof_handler,
                 const AffineConstraints<double> &constraints,
                 ProportionalSets                &sets)
    {
      const auto          frames = frames_of(dof_handler.get_fe_collection());
      SharedDoFs          shared;
      std::vector<DoF>    dofs;
      std::vector<double> z;
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (!cell->is_artificial())
          for (const Frame &frame : frames[cell->active_fe_index()])
            {
              dofs.resize(cell->get_fe().n_dofs_per_cell());
              cell->get_dof_indices(dofs);
              z = frame.null_vector;
              frame.reversal.apply(frame.reversal.mask_of(cell), z);

              const auto first =
                std::find_if(z.begin(), z.end(), [](const double entry) {
                  return entry != 0;
                });
              for (unsigned int i = 0; i < z.size(); ++i)
                if (z[i] != 0)
                  {
                    const DoF dof = dofs[frame.cell_dofs[i]];
                    sets.link(dof,
                              dofs[frame.cell_dofs[first - z.begin()]],
                              z[i] / *first);
                    if (cell->is_ghost())
                      shared.on_ghost_cells.insert(dof);
                  }
            }

      for (const auto &line : constraints.get_lines())
        {
          const auto is_known = [&](const auto &entry) {
            return sets.nodes.count(entry.first) > 0;
          };
          const bool is_link = line.entries.size() == 1 &&
                               sets.nodes.count(line.index) &&
                               line.entries[0].second != 0;
          if (is_link)
            {
              sets.link(line.index,
                        line.entries[0].first,
                        line.entries[0].second);
              shared.in_constraints.insert({line.index, line.entries[0].first});
              continue;
            }
          if (sets.nodes.count(line.index))
            sets.root_of(line.index).is_zero = true;
          for (const auto &entry : line.entries)
            if (is_known(entry))
              sets.root_of(entry.first).is_zero = true;
        }

      for (const DoF dof : dof_handler.locally_owned_dofs())
        if (sets.nodes.count(dof) && !constraints.is_constrained(dof))
          sets.root_of(dof).pin = std::min(sets.root_of(dof).pin, dof);
      return shared;
    }



    constexpr unsigned int n_fields = 5;

    /**
     * For each DoF: itself, its root, the ratio between them, whether its set
     * vanishes, and whether it is the pin.
     */
    std::vector<double>
    facts_about(const std::set<DoF> &dofs, ProportionalSets &sets)
    {
      std::vector<double> facts;
      for (const DoF dof : dofs)
        {
          const auto node = sets.find(dof), root = sets.root_of(dof);
          facts.insert(facts.end(),
                       {double(dof),
                        double(node.parent),
                        node.ratio,
                        double(root.is_zero),
                        double(root.pin == dof)});
        }
      return facts;
    }



    void
    learn(const double *const fact, ProportionalSets &sets)
    {
      const auto dof = static_cast<DoF>(fact[0]);
      sets.link(dof, static_cast<DoF>(fact[1]), fact[2]);
      auto &root = sets.root_of(dof);
      root.is_zero |= fact[3] != 0;
      if (fact[4] != 0)
        root.pin = std::min(root.pin, dof);
    }



    /**
     * Afterwards all ranks know all sets, with the same pins. The interfaces
     * between ranks go to the neighbors only. What goes to all is a few DoFs
     * per set and neighbor, and those that constraints link.
     */
    void
    link_across_ranks(const SharedDoFs                    &shared,
                      const std::set<types::subdomain_id> &neighbors,
                      const MPI_Comm                      &communicator,
                      ProportionalSets                    &sets)
    {
      std::set<DoF> published = shared.in_constraints;
      for (const auto &[dof, node] : sets.nodes)
        if (node.parent == dof)
          published.insert(
            {dof, node.pin == numbers::invalid_dof_index ? dof : node.pin});

      const auto on_interface = facts_about(shared.on_ghost_cells, sets);
      std::map<unsigned int, std::vector<double>> outgoing;
      for (const unsigned int rank : neighbors)
        outgoing[rank] = on_interface;
      for (const auto &[rank, facts] :
           Utilities::MPI::some_to_some(communicator, outgoing))
        for (std::size_t k = 0; k < facts.size(); k += n_fields)
          if (sets.nodes.count(static_cast<DoF>(facts[k])))
            {
              learn(&facts[k], sets);
              published.insert(static_cast<DoF>(facts[k + 1]));
            }

      for (const auto &facts :
           Utilities::MPI::all_gather(communicator,
                                      facts_about(published, sets)))
        for (std::size_t k = 0; k < facts.size(); k += n_fields)
          learn(&facts[k], sets);
    }
  } // namespace



  template <int dim>
  NullVectors::NullVectors(const DoFHandler<dim>           &dof_handler,
                           const AffineConstraints<double> &constraints)
    : communicator(internal::communicator_of(dof_handler))
    , stamp(std::make_shared<internal::Stamp>(dof_handler))
  {
    internal::require_dofs(dof_handler);
    if (!internal::has_frame(dof_handler.get_fe_collection()) ||
        is_held_everywhere(dof_handler, constraints))
      return;

    ProportionalSets sets;
    const SharedDoFs shared = link_locally(dof_handler, constraints, sets);
    if (internal::n_ranks(communicator) > 1)
      link_across_ranks(shared,
                        dynamic_cast<const parallel::TriangulationBase<dim> &>(
                          dof_handler.get_triangulation())
                          .ghost_owners(),
                        communicator,
                        sets);

    for (const auto &[dof, node] : sets.nodes)
      if (node.parent == dof && !node.is_zero &&
          node.pin != numbers::invalid_dof_index)
        pins.push_back(node.pin);
    std::sort(pins.begin(), pins.end());

    for (const DoF dof : dof_handler.locally_owned_dofs())
      if (sets.nodes.count(dof))
        if (const DoF pin = sets.root_of(dof).pin;
            std::binary_search(pins.begin(), pins.end(), pin))
          owned_entries.push_back(
            {dof,
             static_cast<unsigned int>(
               std::lower_bound(pins.begin(), pins.end(), pin) - pins.begin()),
             sets.find(dof).ratio / sets.find(pin).ratio});
  }



  void
  NullVectors::require_current() const
  {
    stamp->require_current("NullVectors", "Build a new one.");
  }



  void
  NullVectors::constrain(AffineConstraints<double> &constraints) const
  {
    require_current();
    for (const DoF pin : pins)
      if (constraints.can_store_line(pin))
        constraints.add_line(pin);
  }

  template NullVectors::NullVectors(const DoFHandler<2> &,
                                    const AffineConstraints<double> &);
  template NullVectors::NullVectors(const DoFHandler<3> &,
                                    const AffineConstraints<double> &);
} // namespace ncfe
