#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/components.h>

#include "constraint_writer.h"
#include "stock_view.h"

namespace ncfe::internal
{
  namespace
  {
    template <int dim>
    std::unique_ptr<FiniteElement<dim>>
    stand_in_for(const FiniteElement<dim> &fe)
    {
      if (coupling_of(fe) == Coupling::stock)
        return fe.clone();
      if (coupling_of(fe) != Coupling::nodal)
        return std::make_unique<FE_Nothing<dim>>();

      // Line 0 runs along the second axis.
      const auto            functionals = *functionals_of(fe);
      std::vector<Point<1>> nodes       = {Point<1>(0.)};
      for (unsigned int i = 0; i < fe.n_dofs_per_line(); ++i)
        nodes.emplace_back(
          functionals[fe.get_first_line_index() + i].location()[1]);
      nodes.emplace_back(1.);

      auto lagrange = std::make_unique<FE_Q<dim>>(Quadrature<1>(nodes));
      auto on_face  = *functionals_on_face(fe);
      for (auto &functional : on_face)
        functional = DoFFunctional<dim>::point_value(functional.location());
      AssertThrow(functionals_on_face(*lagrange) == on_face,
                  ExcMessage(
                    "The point values of " + fe.get_name() +
                    " on a face must be those of a Lagrange element, in its "
                    "order. Otherwise write the constraints yourself."));
      return lagrange;
    }



    template <int dim>
    hp::FECollection<dim>
    stand_ins_for(const hp::FECollection<dim> &collection)
    {
      hp::FECollection<dim> result;
      for (unsigned int index = 0; index < collection.size(); ++index)
        {
          std::vector<std::unique_ptr<FiniteElement<dim>>> owned;
          std::vector<const FiniteElement<dim> *>          bases;
          for (const Leaf<dim> &leaf : leaves_of(collection[index]))
            bases.push_back(
              owned.emplace_back(stand_in_for(*leaf.element)).get());
          if (dynamic_cast<const FESystem<dim> *>(&collection[index]))
            result.push_back(
              FESystem<dim>(bases, std::vector<unsigned int>(bases.size(), 1)));
          else
            result.push_back(*bases[0]);
        }
      return result;
    }



    /**
     * The DoF that each of the view's relevant ones stands for.
     */
    template <int dim>
    std::vector<types::global_dof_index>
    original_dofs(const DoFHandler<dim> &dof_handler,
                  const DoFHandler<dim> &view,
                  const IndexSet        &relevant)
    {
      // Within a leaf, the DoFs on faces come first.
      std::vector<std::vector<std::pair<unsigned int, unsigned int>>> pairs(
        view.get_fe_collection().size());
      for (unsigned int index = 0; index < pairs.size(); ++index)
        {
          const auto from = leaves_of(view.get_fe(index)),
                     to   = leaves_of(dof_handler.get_fe(index));
          for (unsigned int k = 0; k < from.size(); ++k)
            for (unsigned int i = 0;
                 i < std::min(from[k].cell_dofs.size(), to[k].cell_dofs.size());
                 ++i)
              pairs[index].emplace_back(from[k].cell_dofs[i],
                                        to[k].cell_dofs[i]);
        }

      std::vector<types::global_dof_index> original(relevant.n_elements()),
        from, to;
      for (auto cell = dof_handler.begin_active(), twin = view.begin_active();
           cell != dof_handler.end();
           ++cell, ++twin)
        if (!cell->is_artificial())
          {
            from.resize(twin->get_fe().n_dofs_per_cell());
            to.resize(cell->get_fe().n_dofs_per_cell());
            twin->get_dof_indices(from);
            cell->get_dof_indices(to);
            for (const auto &[i, j] : pairs[cell->active_fe_index()])
              original[relevant.index_within_set(from[i])] = to[j];
          }
      return original;
    }
  } // namespace



  template <int dim>
  void
  constrain_with_stock_view(
    const DoFHandler<dim>                                  &dof_handler,
    AffineConstraints<double>                              &constraints,
    const std::function<void(const DoFHandler<dim> &,
                             AffineConstraints<double> &)> &write)
  {
    const auto        &collection = dof_handler.get_fe_collection();
    std::set<Coupling> couplings;
    for (unsigned int index = 0; index < collection.size(); ++index)
      for (const Leaf<dim> &leaf : leaves_of(collection[index]))
        if (!leaf.face_dofs.empty())
          couplings.insert(coupling_of(*leaf.element));
    if (couplings.empty() || couplings == std::set{Coupling::mortar})
      return;
    if (couplings == std::set{Coupling::stock})
      return write(dof_handler, constraints);

    DoFHandler<dim> view(dof_handler.get_triangulation());
    distribute_like(dof_handler, stand_ins_for(collection), view);

    const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(view);
    AffineConstraints<double> found;
    reinit_constraints(found, view.locally_owned_dofs(), relevant);
    write(view, found);

    const auto original  = original_dofs(dof_handler, view, relevant);
    const auto translate = [&](const types::global_dof_index dof) {
      return original[relevant.index_within_set(dof)];
    };
    ConstraintWriter writer(constraints);
    for (const auto &line : found.get_lines())
      if (const auto dof = translate(line.index);
          constraints.can_store_line(dof) && !constraints.is_constrained(dof))
        {
          ConstraintWriter::Terms terms = line.entries;
          for (auto &term : terms)
            term.first = translate(term.first);

          // On the axis of a rotation, deal.II ties a vector to itself.
          if (writer.depends_on(terms, dof))
            writer.equate({{dof, 1.}}, terms);
          else
            {
              writer.set(dof, terms);
              constraints.set_inhomogeneity(dof, line.inhomogeneity);
            }
        }
  }

  template void
  constrain_with_stock_view(
    const DoFHandler<2> &,
    AffineConstraints<double> &,
    const std::function<void(const DoFHandler<2> &,
                             AffineConstraints<double> &)> &);
  template void
  constrain_with_stock_view(
    const DoFHandler<3> &,
    AffineConstraints<double> &,
    const std::function<void(const DoFHandler<3> &,
                             AffineConstraints<double> &)> &);
} // namespace ncfe::internal
