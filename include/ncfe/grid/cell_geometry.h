#ifndef ncfe_grid_cell_geometry_h
#define ncfe_grid_cell_geometry_h

#include <ncfe/base/config.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <ncfe/kernels/curved_cell.h>

#include <memory>
#include <optional>

namespace ncfe
{
  /**
   * A cell, and the coordinate systems in which elements define their spaces.
   *
   * Its vertices span a convex *straight cell* with the multilinear map $F_1$.
   * A curved cell is the image of a polynomial map $F$ of higher degree, and
   * takes its axes from the straight one.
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

    /**
     * Curves the cell by a map of that degree, unless the map is multilinear.
     * @p points are the images of those of `QGaussLobatto<dim>(degree + 1)`.
     */
    void
    curve_through(const unsigned int                 degree,
                  const ArrayView<const Point<dim>> &points);

    bool
    is_curved() const
    {
      return degree > 1;
    }

    /**
     * Whether the Jacobian of a curved cell is not positive somewhere.
     */
    bool
    is_folded() const;

    /**
     * About the largest distance between $F$ and $F_1$, over the cell's
     * thickness in that direction.
     */
    double
    bend_size() const
    {
      return relative_bend;
    }

    /**
     * "The cell with the vertices ...", for messages.
     */
    std::string
    describe() const;

    Point<dim>
    real_point(const Point<dim> &unit_point) const;

    /**
     * The inverse of real_point(). It also serves points near the cell.
     */
    Point<dim>
    unit_point(const Point<dim> &real_point) const;

    /**
     * The same, but for a point that is too far it gives nothing.
     */
    std::optional<Point<dim>>
    find_unit_point(const Point<dim> &real_point) const;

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
     * Coordinates on $[-1,1]^d$, from the inverse of the cell's map. A
     * space of polynomials in them is *mapped*.
     */
    Coordinates
    reference_coordinates(const Point<dim> &unit_point) const
    {
      return is_curved() ?
               on_curved_cell(unit_point).reference :
               map.template reference_coordinates<2>(xi(unit_point));
    }

    /**
     * The affine coordinates in which the face centres of the straight cell are
     * $\pm e_k$.
     */
    Coordinates
    midline_coordinates(const Point<dim> &unit_point) const
    {
      return is_curved() ?
               on_curved_cell(unit_point).midline :
               internal::MidlineAxes<dim>(map).template coordinates<2>(
                 xi(unit_point));
    }

    /**
     * The midline_coordinates() of the point that $F_1$ gives in place of $F$.
     * They are affine on straight cells only, but keep an enrichment regular
     * on thin bent ones.
     */
    Coordinates
    straight_coordinates(const Point<dim> &unit_point) const
    {
      return is_curved() ? on_curved_cell(unit_point).straight :
                           midline_coordinates(unit_point);
    }

    /**
     * The affine coordinates whose axes are the diagonals, with the vertices 3
     * and 2 at $(1,0)$ and $(0,1)$. Quadrilaterals only.
     */
    template <int d = dim, typename = std::enable_if_t<d == 2>>
    Coordinates
    diagonal_coordinates(const Point<dim> &unit_point) const
    {
      return internal::DiagonalAxes<>(map).from_midline(
        midline_coordinates(unit_point));
    }

    /**
     * The straight cell as the library's kernels see it.
     */
    const internal::MultilinearCell<dim> &
    multilinear() const
    {
      return map;
    }

    internal::Bend<dim>
    bend() const
    {
      return {is_curved() ? bend_coefficients.data() : nullptr, degree};
    }

  private:
    internal::CellCoordinates<Jet<dim>, dim>
    on_curved_cell(const Point<dim> &unit_point) const;

    static std::array<double, dim>
    xi(const Point<dim> &unit_point)
    {
      return internal::MultilinearCell<dim>::reference_point(unit_point);
    }

    internal::MultilinearCell<dim>   map;
    std::array<Point<dim>, 1 << dim> corners;

    unsigned int                         degree        = 1;
    double                               relative_bend = 0;
    std::vector<std::array<double, dim>> bend_coefficients;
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
     * Gives the geometry of cells as a mapping places them. Each thread needs
     * an object of its own.
     */
    template <int dim>
    class GeometryReader
    {
    public:
      using Cell = typename Triangulation<dim>::cell_iterator;

      explicit GeometryReader(const Mapping<dim> &mapping);

      CellGeometry<dim>
      operator()(const Cell &cell) const;

      /**
       * That of the curved cells, and one if there can be none.
       */
      unsigned int
      degree() const
      {
        return bend_degree;
      }

      /**
       * False for a cell that is known to be straight without a look at it.
       */
      bool
      may_curve(const Cell &cell) const;

      /**
       * Whether the mesh's own vertices are known to determine the geometry.
       */
      bool
      follows_mesh() const
      {
        return bend_degree == 1 && mapping.preserves_vertex_locations();
      }

      /**
       * Whether the vertices and the manifolds do.
       */
      bool
      follows_manifolds() const
      {
        return is_plain;
      }

    private:
      /// For MappingCrissCross, the one that it takes its edges from.
      const Mapping<dim> &mapping;
      const bool          has_parabolas;
      bool                is_plain = true, is_polynomial = true;
      unsigned int        bend_degree = 1;

      // These sample the mapping, from the first cell on that needs it.
      mutable std::unique_ptr<FiniteElement<dim>> no_element;
      mutable std::unique_ptr<FEValues<dim>>      probe;
    };
  } // namespace internal

  using internal::measure_of;
  using internal::relative_rounding;
} // namespace ncfe

#endif
