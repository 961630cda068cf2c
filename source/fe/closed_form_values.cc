#include <ncfe/fe/basis_evaluator.h>

namespace ncfe::internal
{
  namespace
  {
    template <int order, typename Form>
    [[gnu::flatten]] void
    tabulate(const Form                      &form,
             const MultilinearCell<2>        &cell,
             const ArrayView<const Point<2>> &unit_points,
             const ShapeTables<2>            &tables)
    {
      const typename Form::template Basis<double> basis(form, cell);
      for (unsigned int q = 0; q < unit_points.size(); ++q)
        {
          const auto phi = basis.template evaluate<order>(
            MultilinearCell<2>::reference_point(unit_points[q]));
          for (unsigned int i = 0; i < Form::n_dofs; ++i)
            tables.store(i, q, phi[i]);
        }
    }
  } // namespace



  void
  evaluate_closed_form(const ClosedForm                &form,
                       const CellGeometry<2>           &cell,
                       const ArrayView<const Point<2>> &unit_points,
                       const ShapeTables<2>            &tables)
  {
    std::visit(
      [&](const auto &chosen) {
        if (tables.hessians)
          tabulate<2>(chosen, cell.multilinear(), unit_points, tables);
        else if (tables.gradients)
          tabulate<1>(chosen, cell.multilinear(), unit_points, tables);
        else
          tabulate<0>(chosen, cell.multilinear(), unit_points, tables);
      },
      form);
  }
} // namespace ncfe::internal
