#include <ncfe/base/inlining.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/kernels/isoparametric_p2.h>

namespace ncfe::internal
{
  namespace
  {
    /**
     * @p functions takes the order of derivatives, as a type, and a point.
     */
    template <int dim, typename Functions>
    NCFE_FLATTEN void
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
    NCFE_FLATTEN double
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



    constexpr double too_bent = std::numeric_limits<double>::infinity();

    double
    tabulate_isoparametric(const unsigned int               n_functions,
                           const CellGeometry<2>           &cell,
                           const ArrayView<const Point<2>> &unit_points,
                           const PointMap                   map,
                           const ShapeTables<2>            &tables)
    {
      const IsoparametricP2<> element(cell.multilinear(), cell.bend());
      const CurvedCell<2>     curved(cell.multilinear(), cell.bend());
      if (!(element.smallest_jacobian() > 0))
        return too_bent;

      bool is_located = true;
      tabulate(
        [&](const auto order, const std::array<double, 2> &xi) {
          TrianglePoint place = locate_in_square(xi);
          if (map == PointMap::multilinear)
            {
              const auto x     = curved.coordinates<0>(xi).midline;
              const auto found = element.locate({{x[0].value, x[1].value}});
              is_located &= found.has_value();
              place = found.value_or(place);
            }
          std::array<Jet<2, decltype(order)::value>, 9> phi;
          element.for_each_function<decltype(order)::value>(
            place, [&](const unsigned int i, const auto &f) { phi[i] = f; });
          return phi;
        },
        n_functions,
        unit_points,
        tables);
      return is_located ? 1 : too_bent;
    }
  } // namespace



  KernelValues::KernelValues(const ElementKernel &kernel)
    : kernel(kernel)
  {
    if (const auto *chosen = std::get_if<HuZhangKernel>(&kernel))
      hu_zhang.emplace(*chosen);
  }



  bool
  KernelValues::survives_bending(const CellGeometry<2> &cell)
  {
    const double size = cell.bend_size();
    if (size <= safe_bend_size(std::get<HuZhangKernel>(kernel).space.degree))
      return true;

    // The determinant can vanish, and be back by the end.
    const Bend<2> bend = cell.bend();
    const auto    n_steps =
      static_cast<unsigned int>(std::min(20 * size, 100.)) + 1;
    std::vector<std::array<double, 2>> part(bend.n_coefficients(bend.degree));
    double                             straight = 0;
    for (unsigned int step = 0; step <= n_steps; ++step)
      {
        for (std::size_t k = 0; k < part.size(); ++k)
          for (unsigned int d = 0; d < 2; ++d)
            part[k][d] = bend.coefficients[k][d] * step / n_steps;
        hu_zhang.value().reinit(cell.multilinear(), {part.data(), bend.degree});
        if (step == 0)
          straight = hu_zhang.value().determinant();
        if (!(hu_zhang.value().determinant() / straight > 0.1))
          return false;
      }
    return true;
  }



  template <int dim>
  double
  KernelValues::evaluate(const CellGeometry<dim>           &cell,
                         const ArrayView<const Point<dim>> &unit_points,
                         const PointMap                     map,
                         const ShapeTables<dim>            &tables)
  {
    if constexpr (dim == 2)
      if (cell.is_curved() && !hu_zhang)
        return tabulate_isoparametric(
          8 + std::holds_alternative<PiecewiseP2Kernel<true>>(kernel),
          cell,
          unit_points,
          map,
          tables);

    if constexpr (dim == 2)
      if (hu_zhang)
        {
          if (!survives_bending(cell))
            return too_bent;
          const double condition =
            hu_zhang->reinit(cell.multilinear(), cell.bend());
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



  void
  span_of_kernel(const ElementKernel     &kernel,
                 const CellGeometry<2>   &cell,
                 const Point<2>          &unit_point,
                 const ArrayView<Jet<2>> &span)
  {
    Table<2, double>       values(span.size(), 1);
    Table<2, Tensor<1, 2>> gradients(span.size(), 1);
    Table<2, Tensor<2, 2>> hessians(span.size(), 1);
    AssertThrow(std::isfinite(KernelValues(kernel).evaluate<2>(
                  cell,
                  {&unit_point, 1},
                  PointMap::multilinear,
                  {&values, &gradients, &hessians})),
                ExcMessage(cell.describe() + " is too bent. Refine the mesh."));
    for (unsigned int i = 0; i < span.size(); ++i)
      span[i] = make_jet(values(i, 0), gradients(i, 0), hessians(i, 0));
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
