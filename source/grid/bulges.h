#ifndef ncfe_source_grid_bulges_h
#define ncfe_source_grid_bulges_h

#include <map>

#include "cell_complex.h"

namespace ncfe::internal
{
  /**
   * What the nodes of second order add to the straight edges and faces of a
   * CellComplex. Nodes that only slide along those, or lie inside a cell, do
   * not change the domain and are left out.
   */
  class Bulges
  {
  public:
    /// Those of a cell's corners at a point: its linear shape functions.
    using Weights = std::array<double, 8>;

    explicit Bulges(const CellComplex &complex);

    bool
    curve(const CellComplex::Cell &cell) const;

    /**
     * From the straight cell to the curved one.
     */
    Tensor<1, 3>
    offset(const CellComplex::Cell &cell, const Weights &weights) const;

    /**
     * The name of an element type of higher order that may be curved.
     */
    std::optional<std::string> unread_type;

  private:
    void
    read_element(const CellComplex &complex, const std::size_t element);

    const Tensor<1, 3> *
    find(const CellComplex::Cell         &cell,
         const std::vector<unsigned int> &part) const;

    /// By the key of an edge or a face. That of a face comes on top of those
    /// of its edges.
    std::map<CellComplex::Corners, Tensor<1, 3>> of_part;
  };
} // namespace ncfe::internal

#endif
