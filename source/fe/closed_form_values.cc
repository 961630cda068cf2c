#include <ncfe/fe/basis_evaluator.h>

namespace ncfe::internal
{
  namespace
  {
    /**
     * @p functions takes the order of derivatives, as a type, and a point.
     */
    template <int dim, typename Functions>
    [[gnu::flatten]] void
    tabulate(const Functions                   &functions,
             const unsigned int                 n_functions,
             const ArrayView<const Point<dim>> &unit_points,
             const ShapeTables<dim>            &tables)
    {
      const auto up_to = [&](const auto order) {
        for (unsigned int q = 0; q < unit_points.size(); ++q)
          {
            const auto phi =
              functions(order,
                        MultilinearCell<dim>::reference_point(unit_points[q]));
            for (unsigned int i = 0; i < n_functions; ++i)
              tables.store(i, q, phi[i]);
          }
      };
      if (tables.hessians)
        up_to(std::integral_constant<int, 2>());
      else if (tables.gradients)
        up_to(std::integral_constant<int, 1>());
      else
        up_to(std::integral_constant<int, 0>());
    }



    template <int dim, typename Kernel>
    [[gnu::flatten]] double
    tabulate_form(const Kernel                      &kernel,
                  const MultilinearCell<dim>        &cell,
                  const ArrayView<const Point<dim>> &unit_points,
                  [[maybe_unused]] const PointMap    map,
                  const ShapeTables<dim>            &tables)
    {
      const typename Kernel::template Basis<double> basis(kernel, cell);
      tabulate(
        [&](const auto order, const std::array<double, dim> &xi) {
          if constexpr (is_piecewise<Kernel>)
            if (map == PointMap::criss_cross)
              return basis.template at<decltype(order)::value>(
                locate_in_square(xi));
          return basis.template evaluate<decltype(order)::value>(xi);
        },
        Kernel::n_dofs,
        unit_points,
        tables);
      if constexpr (dim == 3)
        return basis.condition;
      else
        return 1;
    }
  } // namespace



  KernelValues::KernelValues(const ElementKernel &kernel)
    : kernel(kernel)
  {
    if (const auto *chosen = std::get_if<HuZhangKernel>(&kernel))
      hu_zhang.emplace(*chosen);
  }



  template <int dim>
  double
  KernelValues::evaluate(const CellGeometry<dim>           &cell,
                         const ArrayView<const Point<dim>> &unit_points,
                         const PointMap                     map,
                         const ShapeTables<dim>            &tables)
  {
    if constexpr (dim == 2)
      if (hu_zhang)
        {
          const double condition = hu_zhang->reinit(cell.multilinear());
          tabulate(
            [&](const auto order, const std::array<double, dim> &xi) {
              return hu_zhang->evaluate<decltype(order)::value>(xi);
            },
            hu_zhang->size(),
            unit_points,
            tables);
          return condition;
        }

    return std::visit(
      [&](const auto &chosen) {
        using Kernel = std::decay_t<decltype(chosen)>;
        if constexpr (Kernel::n_dofs > 0 && dimension_of<Kernel> == dim)
          return tabulate_form(
            chosen, cell.multilinear(), unit_points, map, tables);
        else
          return 1.;
      },
      kernel);
  }



  template double
  KernelValues::evaluate(const CellGeometry<2> &,
                         const ArrayView<const Point<2>> &,
                         const PointMap,
                         const ShapeTables<2> &);
  template double
  KernelValues::evaluate(const CellGeometry<3> &,
                         const ArrayView<const Point<3>> &,
                         const PointMap,
                         const ShapeTables<3> &);
} // namespace ncfe::internal
