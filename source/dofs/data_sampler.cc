#include <ncfe/base/messages.h>
#include <ncfe/dofs/data_sampler.h>
#include <ncfe/fe/components.h>

namespace ncfe::internal
{
  namespace
  {
    template <int dim>
    std::vector<bool>
    servable_components(const hp::FECollection<dim> &collection,
                        bool                         needs_help)
    {
      std::vector<bool> servable(collection.n_components(), true);
      for (unsigned int index = 0; index < collection.size(); ++index)
        for (const Leaf<dim> &leaf : leaves_of(collection[index]))
          {
            needs_help |= is_nonconforming(*leaf.element);
            if (!functionals_of(*leaf.element))
              std::fill_n(servable.begin() + leaf.first_component,
                          leaf.element->n_components(),
                          false);
          }
      return needs_help ? servable : std::vector<bool>(servable.size(), false);
    }
  } // namespace



  template <int dim>
  DataSampler<dim>::DataSampler(const hp::MappingCollection<dim> &mappings,
                                const DoFHandler<dim>            &dof_handler,
                                const ComponentMask              &mask,
                                const bool serves_all_known)
  {
    require_dofs(dof_handler, mask);
    const auto             &collection = dof_handler.get_fe_collection();
    const std::vector<bool> servable =
      servable_components(collection, serves_all_known);
    remaining = ComponentMask(servable.size(), false);
    for (unsigned int c = 0; c < servable.size(); ++c)
      remaining.set(c, mask[c] && !servable[c]);

    parts.resize(collection.size());
    for (unsigned int index = 0; index < collection.size(); ++index)
      {
        geometries.emplace_back(mappings[mappings.size() > 1 ? index : 0]);
        for (const Leaf<dim> &leaf : leaves_of(collection[index]))
          {
            if (!mask[leaf.first_component] || !servable[leaf.first_component])
              continue;
            const FiniteElement<dim> &fe  = *leaf.element;
            const auto                all = *functionals_of(fe);
            for (unsigned int face = 0; face <= whole_cell; ++face)
              {
                const bool                      is_face = face < whole_cell;
                std::vector<DoFFunctional<dim>> functionals;
                std::vector<unsigned int>       cell_dofs;
                for (unsigned int k = 0;
                     k < (is_face ? fe.n_dofs_per_face() : all.size());
                     ++k)
                  {
                    const unsigned int i =
                      is_face ? fe.face_to_cell_index(k, face) : k;
                    functionals.push_back(all[i]);
                    cell_dofs.push_back(leaf.cell_dofs[i]);
                  }
                if (!functionals.empty())
                  parts[index][face].push_back(
                    {&fe,
                     leaf.first_component,
                     cell_dofs,
                     {functionals, data_rule(fe.degree)}});
              }
          }
      }
  }



  template <int dim>
  void
  DataSampler<dim>::sample(
    const typename DoFHandler<dim>::active_cell_iterator &cell,
    const unsigned int                                    face_no,
    const Function<dim>                                  &function,
    const DoFValueSink                                   &sink)
  {
    require_components(function, remaining.size());
    std::vector<Part> &wanted = parts[cell->active_fe_index()][face_no];
    if (wanted.empty())
      return;

    const CellGeometry<dim> geometry =
      geometries[cell->active_fe_index()](cell);
    dof_indices.resize(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(dof_indices);

    for (Part &part : wanted)
      {
        require_suitable_cell(*part.element, geometry);
        part.functionals.reinit(geometry,
                                part.functionals.reversal().mask_of(cell));
        points.clear();
        for (const Point<dim> &unit_point : part.functionals.unit_points())
          points.push_back(geometry.real_point(unit_point));
        evaluate(function, part, false);
        if (part.functionals.needs_gradients())
          require_gradients(function, part, geometry);

        for (unsigned int i = 0; i < part.cell_dofs.size(); ++i)
          sink(dof_indices[part.cell_dofs[i]],
               part.functionals.apply(
                 i,
                 [&](const unsigned int q) { return values[q]; },
                 [&](const unsigned int q) { return gradients[q]; }));
      }
  }



  /**
   * In release mode, a Function that lacks gradient() returns zero.
   */
  template <int dim>
  void
  DataSampler<dim>::require_gradients(const Function<dim>     &function,
                                      const Part              &part,
                                      const CellGeometry<dim> &geometry)
  {
    const auto has_slope = [this]() {
      return std::any_of(gradients.begin(),
                         gradients.end(),
                         [](const auto &gradient) {
                           return gradient.norm_square() != 0;
                         });
    };
    if (has_slope())
      return;

    const std::vector<double> sampled = values;
    points                            = {geometry.real_point(0.37 *
                                  GeometryInfo<dim>::unit_cell_vertex(3)),
                                         geometry.real_point(Point<dim>::unit_vector(0) * 0.371 +
                                  Point<dim>::unit_vector(1) * 0.3717)};
    evaluate(function, part, true);
    AssertThrow(has_slope() || !(std::abs(values[0] - values[1]) >
                                 1e-13 * std::abs(values[0])),
                ExcMessage("The function varies near " + describe(points[0]) +
                           ", but its gradient is zero. Normal derivatives are "
                           "DoFs, so override gradient()."));
    values = sampled;
    gradients.assign(values.size(), {});
  }



  template <int dim>
  void
  DataSampler<dim>::evaluate(const Function<dim> &function,
                             const Part          &part,
                             const bool           with_all_gradients)
  {
    // A gradient may be singular at a vertex, where none is needed.
    const auto wants_gradient = [&](const unsigned int q) {
      return with_all_gradients || part.functionals.needs_gradient_at(q);
    };
    values.resize(points.size());
    gradients.assign(points.size(), {});
    if (function.n_components == 1)
      {
        function.value_list(points, values);
        for (unsigned int q = 0; q < points.size(); ++q)
          if (wants_gradient(q))
            gradients[q] = function.gradient(points[q]);
        return;
      }

    // Many vector-valued functions implement these two alone.
    Vector<double>              all_values(function.n_components);
    std::vector<Tensor<1, dim>> all_gradients(function.n_components);
    for (unsigned int q = 0; q < points.size(); ++q)
      {
        function.vector_value(points[q], all_values);
        values[q] = all_values[part.component];
        if (wants_gradient(q))
          {
            function.vector_gradient(points[q], all_gradients);
            gradients[q] = all_gradients[part.component];
          }
      }
  }



  template class DataSampler<2>;
  template class DataSampler<3>;
} // namespace ncfe::internal
