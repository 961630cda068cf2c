#include <deal.II/dofs/dof_tools.h>
#include <deal.II/hp/fe_values.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/quadrature_criss_cross.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/numerics/project.h>

#include <numeric>

#include "../grid/known_boundary.h"
#include "mass_system.h"

namespace ncfe
{
  namespace
  {
    /**
     * One rule per element, each fine enough for its mass matrix.
     */
    template <int rule_dim, int dim>
    hp::QCollection<rule_dim>
    rules_for_mass(const hp::QCollection<rule_dim> &given,
                   const hp::FECollection<dim>     &collection)
    {
      AssertThrow(given.size() == 1 || given.size() == collection.size(),
                  ExcMessage("Give one quadrature rule, or one for each "
                             "element of the collection."));
      hp::QCollection<rule_dim> rules;
      for (unsigned int index = 0; index < collection.size(); ++index)
        {
          const Quadrature<rule_dim> &rule =
            given[given.size() > 1 ? index : 0];
          const FiniteElement<dim> &fe    = collection[index];
          Quadrature<rule_dim>      exact = QGauss<rule_dim>(fe.degree + 1);
          bool                      is_suitable = true;
          if constexpr (rule_dim == 2 && dim == 2)
            {
              exact = default_quadrature(fe, 2 * fe.degree);
              is_suitable =
                !internal::has_pieces(fe) || internal::follows_diagonals(rule);
            }
          rules.push_back(is_suitable && rule.size() >= exact.size() ? rule :
                                                                       exact);
        }
      return rules;
    }



    UpdateFlags
    mass_flags()
    {
      return update_values | update_quadrature_points | update_JxW_values;
    }



    /**
     * Adds the integrals on a cell or face, for some of the shape functions.
     */
    template <int dim>
    void
    add_mass_terms(const FEValuesBase<dim>          &values,
                   const std::vector<unsigned int>  &shapes,
                   const internal::MassSystem::DoFs &dofs,
                   const Function<dim>              &function,
                   internal::MassSystem             &system)
    {
      internal::require_components(function, values.get_fe().n_components());
      FullMatrix<double> matrix(shapes.size());
      Vector<double>     rhs(shapes.size()), f(function.n_components),
        phi(shapes.size());
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const Point<dim> &x = values.quadrature_point(q);
          if (f.size() == 1)
            f[0] = function.value(x);
          else
            function.vector_value(x, f);

          for (unsigned int c = 0; c < f.size(); ++c)
            {
              AssertThrow(std::isfinite(f[c]),
                          ExcMessage(
                            "The function to project is not finite at " +
                            internal::describe(x) + "."));
              for (unsigned int i = 0; i < shapes.size(); ++i)
                phi[i] = values.shape_value_component(shapes[i], q, c);
              for (unsigned int i = 0; i < shapes.size(); ++i)
                if (const double weighted = phi[i] * values.JxW(q);
                    weighted != 0)
                  {
                    rhs[i] += weighted * f[c];
                    for (unsigned int j = 0; j < shapes.size(); ++j)
                      matrix(i, j) += weighted * phi[j];
                  }
            }
        }
      system.add(matrix, rhs, dofs);
    }



    template <int dim>
    internal::MassSystem::DoFs
    dofs_of_shapes(const typename DoFHandler<dim>::active_cell_iterator &cell,
                   const std::vector<unsigned int>                      &shapes)
    {
      internal::MassSystem::DoFs all(cell->get_fe().n_dofs_per_cell()),
        chosen(shapes.size());
      cell->get_dof_indices(all);
      for (unsigned int i = 0; i < shapes.size(); ++i)
        chosen[i] = all[shapes[i]];
      return chosen;
    }



    /**
     * The shape functions of the selected components that belong to a face.
     */
    template <int dim>
    std::vector<unsigned int>
    shapes_on_face(const FiniteElement<dim> &fe,
                   const unsigned int        face_no,
                   const ComponentMask      &mask)
    {
      std::vector<unsigned int> shapes;
      for (unsigned int k = 0; k < fe.n_dofs_per_face(); ++k)
        if (const unsigned int i = fe.face_to_cell_index(k, face_no);
            mask[fe.get_nonzero_components(i).first_selected_component()])
          shapes.push_back(i);
      return shapes;
    }



    struct TraceComponents
    {
      ComponentMask projected;

      /// Their functionals give the values.
      ComponentMask sampled;
    };

    template <int dim>
    TraceComponents
    split_by_conformity(const hp::FECollection<dim> &collection,
                        const ComponentMask         &mask)
    {
      ComponentMask projected(collection.n_components(), false),
        sampled = projected;
      for (unsigned int index = 0; index < collection.size(); ++index)
        for (const auto &leaf : internal::leaves_of(collection[index]))
          if (mask[leaf.first_component] && !leaf.face_dofs.empty())
            {
              const bool is_sampled = internal::is_nonconforming(*leaf.element);
              AssertThrow(
                is_sampled ||
                  (leaf.element->n_components() == 1 &&
                   leaf.element->conforms(FiniteElementData<dim>::H1)),
                ExcMessage(
                  "The trace of " + leaf.element->get_name() +
                  " is not determined by its DoFs on a face. Mask it, and use "
                  "the function that VectorTools has for it."));
              (is_sampled ? sampled : projected)
                .set(leaf.first_component, true);
            }
      AssertThrow((projected & sampled).n_selected_components() == 0,
                  ExcMessage(
                    "A component is conforming in some cells and not in "
                    "others. Use ncfe::interpolate_boundary_values()."));
      return {projected, sampled};
    }
  } // namespace



  template <int dim>
  void
  project_boundary_values(
    const hp::MappingCollection<dim>          &mappings,
    const DoFHandler<dim>                     &dof_handler,
    const BoundaryFunctions<dim>              &functions,
    const hp::QCollection<dim - 1>            &rules,
    std::map<types::global_dof_index, double> &boundary_values,
    const ComponentMask                       &mask)
  {
    internal::require_dofs(dof_handler, mask);
    const auto &collection = dof_handler.get_fe_collection();
    const auto  components = split_by_conformity(collection, mask);
    if (components.sampled.n_selected_components() > 0)
      ncfe::interpolate_boundary_values(
        mappings, dof_handler, functions, boundary_values, components.sampled);
    if (components.projected.n_selected_components() == 0)
      return;

    const auto for_each_face = [&](const auto &work) {
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->is_locally_owned() && has_boundary_id(cell->face(f)) &&
              functions.count(boundary_id_of(cell->face(f))))
            if (const auto shapes =
                  shapes_on_face(cell->get_fe(), f, components.projected);
                !shapes.empty())
              work(cell, f, shapes, dofs_of_shapes<dim>(cell, shapes));
    };

    const IndexSet relevant =
      DoFTools::extract_locally_relevant_dofs(dof_handler);
    internal::MassSystem system(dof_handler.locally_owned_dofs(),
                                relevant,
                                internal::communicator_of(dof_handler),
                                AffineConstraints<double>(),
                                {});
    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      hp::FEFaceValues<dim> values(mappings,
                                   collection,
                                   rules_for_mass(rules, collection),
                                   mass_flags());
      for_each_face(
        [&](const auto &, const auto, const auto &, const auto &dofs) {
          system.reserve(dofs);
        });
      for_each_face([&](const auto &cell,
                        const auto  f,
                        const auto &shapes,
                        const auto &dofs) {
        values.reinit(cell, f);
        add_mass_terms(values.get_present_fe_values(),
                       shapes,
                       dofs,
                       *functions.at(boundary_id_of(cell->face(f))),
                       system);
      });
    });
    system.solve();
    for (const auto dof : relevant)
      if (system.involves(dof))
        boundary_values[dof] = system.solution_at(dof);
  }



  template <int dim>
  internal::DoFValues
  internal::project_to_values(const hp::MappingCollection<dim> &mappings,
                              const DoFHandler<dim>            &dof_handler,
                              const AffineConstraints<double>  &constraints,
                              const hp::QCollection<dim>       &rules,
                              const Function<dim>              &function,
                              const bool enforce_zero_boundary,
                              const hp::QCollection<dim - 1> &boundary_rules,
                              const bool project_to_boundary_first)
  {
    require_dofs(dof_handler);
    const auto    &collection   = dof_handler.get_fe_collection();
    const MPI_Comm communicator = internal::communicator_of(dof_handler);

    std::map<types::global_dof_index, double> boundary_values;
    if (enforce_zero_boundary)
      {
        const KnownBoundary<dim> boundary(dof_handler.get_triangulation());
        std::vector<types::global_dof_index> dofs;
        for (const auto &cell : dof_handler.active_cell_iterators())
          for (const unsigned int f : cell->face_indices())
            if (boundary.has(cell, f) && cell->at_boundary(f))
              {
                dofs.resize(cell->get_fe().n_dofs_per_face(f));
                if (!dofs.empty())
                  cell->face(f)->get_dof_indices(dofs, cell->active_fe_index());
                for (const auto dof : dofs)
                  boundary_values[dof] = 0;
              }
      }
    else if (project_to_boundary_first)
      {
        BoundaryFunctions<dim> functions;
        for (const auto id : dof_handler.get_triangulation().get_boundary_ids())
          functions[id] = &function;
        ncfe::project_boundary_values(
          mappings, dof_handler, functions, boundary_rules, boundary_values);
      }

    const IndexSet &owned = dof_handler.locally_owned_dofs();
    MassSystem      system(owned,
                      DoFTools::extract_locally_relevant_dofs(dof_handler),
                      communicator,
                      constraints,
                      boundary_values);
    throw_on_all_ranks(communicator, [&]() {
      std::vector<unsigned int> shapes;
      const auto                for_each_cell = [&](const auto &work) {
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned() && cell->get_fe().n_dofs_per_cell() > 0)
            {
              shapes.resize(cell->get_fe().n_dofs_per_cell());
              std::iota(shapes.begin(), shapes.end(), 0);
              work(cell, dofs_of_shapes<dim>(cell, shapes));
            }
      };

      hp::FEValues<dim> values(mappings,
                               collection,
                               rules_for_mass(rules, collection),
                               mass_flags());
      for_each_cell(
        [&](const auto &, const auto &dofs) { system.reserve(dofs); });
      for_each_cell([&](const auto &cell, const auto &dofs) {
        values.reinit(cell);
        add_mass_terms(
          values.get_present_fe_values(), shapes, dofs, function, system);
      });
    });
    // With a null vector, CG would diverge once it reaches rounding errors.
    system.solve(has_frame(collection) ? 1e-13 : 1e-14);

    DoFValues result{owned, {}};
    for (const auto dof : owned)
      result.values.push_back(system.solution_at(dof));
    return result;
  }

#define NCFE_INSTANTIATE(dim)                               \
  template void project_boundary_values(                    \
    const hp::MappingCollection<dim> &,                     \
    const DoFHandler<dim> &,                                \
    const BoundaryFunctions<dim> &,                         \
    const hp::QCollection<(dim)-1> &,                       \
    std::map<types::global_dof_index, double> &,            \
    const ComponentMask &);                                 \
  template internal::DoFValues internal::project_to_values( \
    const hp::MappingCollection<dim> &,                     \
    const DoFHandler<dim> &,                                \
    const AffineConstraints<double> &,                      \
    const hp::QCollection<dim> &,                           \
    const Function<dim> &,                                  \
    const bool,                                             \
    const hp::QCollection<(dim)-1> &,                       \
    const bool)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
