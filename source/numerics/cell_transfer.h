#ifndef ncfe_source_numerics_cell_transfer_h
#define ncfe_source_numerics_cell_transfer_h

#include <deal.II/hp/fe_collection.h>

#include <ncfe/fe/components.h>

#include <map>

#include "leaf_transfer.h"

namespace ncfe::internal
{
  /**
   * Some functions on one cell: the DoF values of one after the other.
   */
  struct CellFunctions
  {
    unsigned int        fe_index = 0;
    std::vector<double> values;
  };

  /**
   * Moves functions between a cell and its children, and between the elements
   * of a collection. The results' `fe_index` says which element is wanted.
   */
  template <int dim>
  class CellTransfer
  {
  public:
    using Cell     = typename Triangulation<dim>::cell_iterator;
    using Children = std::array<CellFunctions, 1 << dim>;

    CellTransfer(const Mapping<dim>          &mapping,
                 const hp::FECollection<dim> &collection,
                 const unsigned int           n_functions);

    void
    convert(const Cell          &cell,
            const CellFunctions &source,
            CellFunctions       &result);

    /**
     * The children get the parent's element.
     */
    void
    prolong(const Cell &parent, const CellFunctions &source, Children &results);

    void restrict(const Cell     &parent,
                  const Children &sources,
                  CellFunctions  &result);

    /**
     * The DoFs of an element whose component is FE_Nothing in another.
     */
    const std::vector<bool> &
    dofs_without_source(const unsigned int from, const unsigned int to)
    {
      return route(from, to).lacks_source;
    }

    const hp::FECollection<dim> collection;
    const unsigned int          n_functions;

  private:
    const Mapping<dim> &mapping;

    struct Link
    {
      std::vector<unsigned int>          from, to;
      std::unique_ptr<LeafTransfer<dim>> transfer;
    };

    struct Route
    {
      std::vector<Link> links;
      std::vector<bool> lacks_source;
    };

    Route &
    route(const unsigned int from, const unsigned int to);

    void
    set_to_zero(CellFunctions &functions) const;

    void
    add_product(const Link               &link,
                const FullMatrix<double> &matrix,
                const CellFunctions      &source,
                CellFunctions            &result) const;

    std::map<std::pair<unsigned int, unsigned int>, Route> routes;
  };
} // namespace ncfe::internal

#endif
