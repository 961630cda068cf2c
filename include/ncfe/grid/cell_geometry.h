#ifndef ncfe_grid_cell_geometry_h
#define ncfe_grid_cell_geometry_h

#include <ncfe/base/config.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <ncfe/kernels/frames.h>

#include <memory>

namespace ncfe
{
  /**
   * A convex cell with straight edges, and the coordinate systems in which
   * elements define their spaces.
   *
   * Points are given on deal.II's unit cell $[0,1]^d$. Coordinates come as Jet
   * objects, that is, with their derivatives by the real coordinates.
   */
  template <int dim>
  class CellGeometry
  {
  public:
    using Coordinates = std::array<Jet<dim>, dim>;

    /**
     * Takes the vertices in deal.II's order. Throws if the cell is no
     * quadrilateral or hexahedron, or is not convex, degenerate or inverted.
     */
    explicit CellGeometry(const ArrayView<const Point<dim>> &vertices);

    /**
     * Takes the vertices that the mesh has.
     */
    explicit CellGeometry(
      const typename Triangulation<dim>::cell_iterator &cell);

    Point<dim>
    real_point(const Point<dim> &unit_point) const;

    /**
     * The inverse of real_point(). It also serves points near the cell.
     */
    Point<dim>
    unit_point(const Point<dim> &real_point) const;

    /**
     * The unit point whose real_point() is the image of @p unit_point under
     * MappingCrissCross. Quadrilaterals only.
     */
    Point<dim>
    from_criss_cross(const Point<dim> &unit_point) const;

    /**
     * The derivative of real_point().
     */
    Tensor<2, dim>
    jacobian(const Point<dim> &unit_point) const;

    /**
     * Coordinates on $[-1,1]^d$, from the inverse of the multilinear map. A
     * space of polynomials in them is *mapped*.
     */
    Coordinates
    reference_coordinates(const Point<dim> &unit_point) const
    {
      return map.template reference_coordinates<2>(xi(unit_point));
    }

    /**
     * The affine coordinates in which the face centres are $\pm e_k$.
     */
    Coordinates
    midline_coordinates(const Point<dim> &unit_point) const
    {
      return internal::MidlineAxes<dim>(map).template coordinates<2>(
        xi(unit_point));
    }

    /**
     * The affine coordinates whose axes are the diagonals, with the vertices 3
     * and 2 at $(1,0)$ and $(0,1)$. Quadrilaterals only.
     */
    template <int d = dim, typename = std::enable_if_t<d == 2>>
    Coordinates
    diagonal_coordinates(const Point<dim> &unit_point) const
    {
      return internal::DiagonalAxes<>(map).template coordinates<2>(
        xi(unit_point));
    }

    /**
     * The cell as the library's kernels see it.
     */
    const internal::MultilinearCell<dim> &
    multilinear() const
    {
      return map;
    }

  private:
    static std::array<double, dim>
    xi(const Point<dim> &unit_point)
    {
      return internal::MultilinearCell<dim>::reference_point(unit_point);
    }

    internal::MultilinearCell<dim>   map;
    std::array<Point<dim>, 1 << dim> corners;
  };



  namespace internal
  {
    /**
     * The cell between the mesh's vertices, which need not be regular.
     */
    template <int dim>
    MultilinearCell<dim>
    shape_of(const typename Triangulation<dim>::cell_iterator &cell)
    {
      typename MultilinearCell<dim>::Vertices vertices;
      for (unsigned int v = 0; v < vertices.size(); ++v)
        std::copy_n(&cell->vertex(v)[0], dim, vertices[v].begin());
      return MultilinearCell<dim>(vertices);
    }

    /**
     * The area or volume. Far from the origin, deal.II's measure() loses all
     * digits.
     */
    template <int dim>
    double
    measure_of(const typename Triangulation<dim>::cell_iterator &cell)
    {
      return shape_of<dim>(cell).measure();
    }

    /**
     * How uncertain a cell's coordinates are, relative to its size. That
     * matters far from the origin.
     */
    template <typename CellIterator>
    double
    relative_rounding(const CellIterator &cell)
    {
      return 4 * std::numeric_limits<double>::epsilon() *
             cell->vertex(0).norm() / cell->minimum_vertex_distance();
    }

    /**
     * The default linear mapping, for the overloads that take none.
     */
    template <int dim>
    const Mapping<dim> &
    linear_mapping()
    {
      return ReferenceCells::get_hypercube<dim>()
        .template get_default_linear_mapping<dim>();
    }

    template <int dim>
    Point<dim>
    unit_center()
    {
      return GeometryInfo<dim>::unit_cell_vertex((1 << dim) - 1) / 2;
    }

    /**
     * Gives the geometry of cells as a mapping places them, and throws if the
     * mapping bends them. Each thread needs an object of its own.
     */
    template <int dim>
    class GeometryReader
    {
    public:
      explicit GeometryReader(const Mapping<dim> &mapping);

      CellGeometry<dim>
      operator()(const typename Triangulation<dim>::cell_iterator &cell) const;

      /**
       * Whether the mesh's own vertices are known to determine the geometry.
       */
      bool
      follows_mesh() const
      {
        return !probe && mapping.preserves_vertex_locations();
      }

    private:
      const Mapping<dim> &mapping;

      // Sample the mapping where it may not be multilinear.
      std::unique_ptr<FiniteElement<dim>> no_element;
      std::unique_ptr<FEValues<dim>>      probe;
    };
  } // namespace internal

  using internal::measure_of;
  using internal::relative_rounding;
} // namespace ncfe

#endif
