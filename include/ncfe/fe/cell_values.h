#ifndef ncfe_fe_cell_values_h
#define ncfe_fe_cell_values_h

#include <ncfe/base/config.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/std_cxx20/iota_view.h>
#include <deal.II/base/table.h>

#include <ncfe/fe/cell_quadrature.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/kernels/closed_form.h>

namespace ncfe
{
  /**
   * FEValues for a CellQuadrature and a scalar element:
   * @code
   * ncfe::CellValues<2> values(fe, ncfe::QChoSheen(3));
   * for (const auto &cell : dof_handler.active_cell_iterators())
   *   {
   *     values.reinit(cell);
   *     for (const unsigned int q : values.quadrature_point_indices())
   *       ... values.shape_grad(i, q) * values.JxW(q) ...
   *   }
   * @endcode
   * The number of points varies where a rule falls back. It always computes
   * values, gradients, points and weights, and allocates nothing in reinit().
   * The mapping must outlive this object.
   */
  template <int dim>
  class CellValues
  {
    static_assert(dim == 2,
                  "The rules that depend on the cell exist in 2D only.");

  public:
    using Indices = std_cxx20::ranges::iota_view<unsigned int, unsigned int>;

    CellValues(const Mapping<dim>       &mapping,
               const FiniteElement<dim> &fe,
               const CellQuadrature     &quadrature);

    CellValues(const FiniteElement<dim> &fe, const CellQuadrature &quadrature)
      : CellValues(internal::linear_mapping<dim>(), fe, quadrature)
    {}

    void
    reinit(const typename Triangulation<dim>::cell_iterator &cell);

    Indices
    quadrature_point_indices() const
    {
      return Indices(0u, n_quadrature_points);
    }

    Indices
    dof_indices() const
    {
      return Indices(0u, dofs_per_cell);
    }

    double
    shape_value(const unsigned int i, const unsigned int q) const
    {
      AssertIndexRange(q, n_quadrature_points);
      return values(i, q);
    }

    const Tensor<1, dim> &
    shape_grad(const unsigned int i, const unsigned int q) const
    {
      AssertIndexRange(q, n_quadrature_points);
      return gradients(i, q);
    }

    double
    shape_value_component(const unsigned int i,
                          const unsigned int q,
                          const unsigned int) const
    {
      return shape_value(i, q);
    }

    const Tensor<1, dim> &
    shape_grad_component(const unsigned int i,
                         const unsigned int q,
                         const unsigned int) const
    {
      return shape_grad(i, q);
    }

    double
    JxW(const unsigned int q) const
    {
      AssertIndexRange(q, n_quadrature_points);
      return weights[q];
    }

    const Point<dim> &
    quadrature_point(const unsigned int q) const
    {
      AssertIndexRange(q, n_quadrature_points);
      return points[q];
    }

    const std::vector<Point<dim>> &
    get_quadrature_points() const
    {
      return points;
    }

    const unsigned int dofs_per_cell;

    static constexpr unsigned int max_points = 9;

    /**
     * On the present cell. It never exceeds #max_points.
     */
    unsigned int n_quadrature_points = 0;

  private:
    template <typename Kernel>
    void
    reinit(const Kernel &chosen, const CellGeometry<dim> &cell);

    const internal::GeometryReader<dim> geometry;
    const internal::CellRule            rule;
    const QGauss<dim>                   last_resort{3};
    internal::ElementKernel             kernel;

    Table<2, double>         values;
    Table<2, Tensor<1, dim>> gradients;
    std::vector<Point<dim>>  points;
    std::vector<double>      weights;
  };
} // namespace ncfe

#endif
