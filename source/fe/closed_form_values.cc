#include <ncfe/fe/basis_evaluator.h>

namespace ncfe::internal
{
  namespace
  {
    /**
     * @p functions takes the order of derivatives, as a type, and a point.
     */
    template <typename Functions>
    [[gnu::flatten]] void
    tabulate(const Functions                 &functions,
             const unsigned int               n_functions,
             const ArrayView<const Point<2>> &unit_points,
             const ShapeTables<2>            &tables)
    {
      const auto up_to = [&](const auto order) {
        for (unsigned int q = 0; q < unit_points.size(); ++q)
          {
            const auto phi =
              functions(order,
                        MultilinearCell<2>::reference_point(unit_points[q]));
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



    template <typename Form>
    [[gnu::flatten]] void
    tabulate_form(const Form                      &form,
                  const MultilinearCell<2>        &cell,
                  const ArrayView<const Point<2>> &unit_points,
                  [[maybe_unused]] const PointMap  map,
                  const ShapeTables<2>            &tables)
    {
      const typename Form::template Basis<double> basis(form, cell);
      tabulate(
        [&](const auto order, const std::array<double, 2> &xi) {
          if constexpr (is_piecewise<Form>)
            if (map == PointMap::criss_cross)
              return basis.template at<decltype(order)::value>(
                locate_in_square(xi));
          return basis.template evaluate<decltype(order)::value>(xi);
        },
        Form::n_dofs,
        unit_points,
        tables);
    }
  } // namespace



  ClosedFormValues::ClosedFormValues(const ClosedForm &form)
    : form(form)
  {
    if (const auto *chosen = std::get_if<HuZhangForm>(&form))
      hu_zhang.emplace(*chosen);
  }



  double
  ClosedFormValues::evaluate(const CellGeometry<2>           &cell,
                             const ArrayView<const Point<2>> &unit_points,
                             const PointMap                   map,
                             const ShapeTables<2>            &tables)
  {
    if (hu_zhang)
      {
        const double condition = hu_zhang->reinit(cell.multilinear());
        tabulate(
          [&](const auto order, const std::array<double, 2> &xi) {
            return hu_zhang->evaluate<decltype(order)::value>(xi);
          },
          hu_zhang->size(),
          unit_points,
          tables);
        return condition;
      }

    std::visit(
      [&](const auto &chosen) {
        if constexpr (std::decay_t<decltype(chosen)>::n_dofs > 0)
          tabulate_form(chosen, cell.multilinear(), unit_points, map, tables);
      },
      form);
    return 1;
  }
} // namespace ncfe::internal
