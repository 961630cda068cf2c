#include <deal.II/grid/tria_accessor.h>

#include "cell_transfer.h"

namespace ncfe::internal
{
  template <int dim>
  CellTransfer<dim>::CellTransfer(const Mapping<dim>          &mapping,
                                  const hp::FECollection<dim> &collection,
                                  const unsigned int           n_functions)
    : collection(collection)
    , n_functions(n_functions)
    , mapping(mapping)
  {}



  template <int dim>
  typename CellTransfer<dim>::Route &
  CellTransfer<dim>::route(const unsigned int from, const unsigned int to)
  {
    if (const auto known = routes.find({from, to}); known != routes.end())
      return known->second;

    Route result{{}, std::vector<bool>(collection[to].n_dofs_per_cell(), true)};
    for (const Leaf<dim> &target : leaves_of(collection[to]))
      for (const Leaf<dim> &source : leaves_of(collection[from]))
        {
          const unsigned int n_source = source.element->n_components(),
                             n_target = target.element->n_components();
          if (source.cell_dofs.empty() || target.cell_dofs.empty() ||
              source.first_component + n_source <= target.first_component ||
              target.first_component + n_target <= source.first_component)
            continue;
          AssertThrow(source.first_component == target.first_component &&
                        n_source == n_target,
                      ExcMessage(collection[from].get_name() + " and " +
                                 collection[to].get_name() +
                                 " group their components differently. Use "
                                 "ncfe::project() between them."));
          result.links.push_back(
            {source.cell_dofs,
             target.cell_dofs,
             std::make_unique<LeafTransfer<dim>>(mapping,
                                                 *source.element,
                                                 *target.element)});
          for (const unsigned int i : target.cell_dofs)
            result.lacks_source[i] = false;
        }
    return routes[{from, to}] = std::move(result);
  }



  template <int dim>
  void
  CellTransfer<dim>::set_to_zero(CellFunctions &functions) const
  {
    functions.values.assign(n_functions *
                              collection[functions.fe_index].n_dofs_per_cell(),
                            0.);
  }



  template <int dim>
  void
  CellTransfer<dim>::add_product(const Link               &link,
                                 const FullMatrix<double> &matrix,
                                 const CellFunctions      &source,
                                 CellFunctions            &result) const
  {
    for (unsigned int k = 0; k < n_functions; ++k)
      {
        const double *const in =
          &source.values[k * collection[source.fe_index].n_dofs_per_cell()];
        double *const out =
          &result.values[k * collection[result.fe_index].n_dofs_per_cell()];
        for (unsigned int i = 0; i < link.to.size(); ++i)
          {
            double sum = 0;
            for (unsigned int j = 0; j < link.from.size(); ++j)
              sum += matrix(i, j) * in[link.from[j]];
            out[link.to[i]] += sum;
          }
      }
  }



  template <int dim>
  void
  CellTransfer<dim>::convert(const Cell          &cell,
                             const CellFunctions &source,
                             CellFunctions       &result)
  {
    set_to_zero(result);
    for (const Link &link : route(source.fe_index, result.fe_index).links)
      add_product(link, link.transfer->on_same_cell(cell), source, result);
  }



  template <int dim>
  void
  CellTransfer<dim>::prolong(const Cell          &parent,
                             const CellFunctions &source,
                             Children            &results)
  {
    const unsigned int n_children = parent->n_children();
    for (unsigned int c = 0; c < n_children; ++c)
      {
        results[c].fe_index = source.fe_index;
        set_to_zero(results[c]);
      }
    for (const Link &link : route(source.fe_index, source.fe_index).links)
      {
        const auto &matrices = link.transfer->to_children(parent);
        for (unsigned int c = 0; c < n_children; ++c)
          add_product(link, matrices[c], source, results[c]);
      }
  }



  template <int dim>
  void CellTransfer<dim>::restrict(const Cell     &parent,
                                   const Children &sources,
                                   CellFunctions  &result)
  {
    set_to_zero(result);
    const auto first = sources.begin(), end = first + parent->n_children();
    for (auto leader = first; leader != end; ++leader)
      {
        const auto is_alike = [&](const CellFunctions &child) {
          return child.fe_index == leader->fe_index;
        };
        if (std::none_of(first, leader, is_alike))
          for (const Link &link :
               route(leader->fe_index, result.fe_index).links)
            {
              const auto &matrices = link.transfer->from_children(parent);
              for (auto child = leader; child != end; ++child)
                if (is_alike(*child))
                  add_product(link, matrices[child - first], *child, result);
            }
      }
  }

  template class CellTransfer<2>;
  template class CellTransfer<3>;
} // namespace ncfe::internal
