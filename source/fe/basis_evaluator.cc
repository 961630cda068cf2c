#include <deal.II/base/quadrature_lib.h>

#include <ncfe/base/messages.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/components.h>

namespace ncfe::internal
{
  namespace
  {
    /**
     * Gauss-Jordan elimination that destroys @p matrix and returns whether it
     * was regular. FullMatrix::gauss_jordan() allocates, and reports a singular
     * matrix in debug mode only.
     */
    bool
    invert_into(FullMatrix<double> &matrix, FullMatrix<double> &inverse)
    {
      const unsigned int n = matrix.m();
      inverse              = 0;
      for (unsigned int i = 0; i < n; ++i)
        inverse(i, i) = 1;

      for (unsigned int column = 0; column < n; ++column)
        {
          // A column is one functional, and has a scale of its own.
          unsigned int pivot = column;
          double       scale = 0;
          for (unsigned int i = 0; i < n; ++i)
            {
              scale = std::max(scale, std::abs(matrix(i, column)));
              if (i > column &&
                  std::abs(matrix(i, column)) > std::abs(matrix(pivot, column)))
                pivot = i;
            }
          if (!(std::abs(matrix(pivot, column)) > 1e-12 * scale))
            return false;
          matrix.swap_row(pivot, column);
          inverse.swap_row(pivot, column);

          for (unsigned int i = 0; i < n; ++i)
            if (i != column)
              {
                const double factor =
                  -matrix(i, column) / matrix(column, column);
                matrix.add_row(i, factor, column);
                inverse.add_row(i, factor, column);
              }
        }

      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
          inverse(i, j) /= matrix(i, i);
      return true;
    }
  } // namespace



  template <int dim>
  BasisEvaluator<dim>::BasisEvaluator(const FE_Nonconforming<dim> &fe)
    : fe(fe)
    // Moments inside a cell get the smallest exact rule.
    , functionals(fe.get_definition().functionals,
                  fe.n_dofs_per_face() > 0 ? data_rule(fe.degree) :
                                             QGauss<1>(fe.degree + dim - 1))
    , span(fe.n_dofs_per_cell())
  {
    if (const auto &form = fe.get_definition().closed_form)
      closed_form.emplace(*form);
    if (const auto &form = fe.get_definition().curved_form)
      curved_form.emplace(*form);
  }



  template <int dim>
  void
  BasisEvaluator<dim>::evaluate(const CellGeometry<dim>    &cell,
                                ArrayView<const Point<dim>> unit_points,
                                const ShapeTables<dim>     &tables,
                                const unsigned int          reversed,
                                PointMap                    map)
  {
    require_suitable_cell(fe, cell);
    std::optional<KernelValues> &form =
      cell.is_curved() ? curved_form : closed_form;
    if (map == PointMap::criss_cross &&
        !(form && fe.get_definition().is_piecewise))
      {
        converted_points.clear();
        for (const Point<dim> &point : unit_points)
          converted_points.push_back(cell.from_criss_cross(point));
        unit_points.reinit(converted_points.data(), converted_points.size());
        map = PointMap::multilinear;
      }

    if (!form)
      evaluate_by_definition(cell, unit_points, tables);
    else
      {
        const double condition = form->evaluate(cell, unit_points, map, tables);
        AssertThrow(!cell.is_curved() ||
                      condition <= HuZhangKernel::largest_condition,
                    ExcMessage(cell.describe() + " is too bent for " +
                               fe.get_name() + ": its edges bulge by " +
                               describe(cell.bend_size(), 2) +
                               " times its thickness. Refine the mesh along "
                               "the curve, or use a mapping of degree one."));
        AssertThrow(condition <= HuZhangKernel::largest_condition,
                    ExcMessage("The cell around " +
                               describe(cell.real_point(
                                 DoFFunctional<dim>::cell_mean().location())) +
                               " is too distorted for " + fe.get_name() +
                               ": its local system has the condition number " +
                               describe(condition) +
                               ". Refine the mesh, which brings cells nearer "
                               "to parallelograms, or lower the degree."));
      }
    if (reversed != 0)
      tables.orient(reversal(), reversed, unit_points.size());
  }



  template <int dim>
  void
  BasisEvaluator<dim>::evaluate_by_definition(
    const CellGeometry<dim>           &cell,
    const ArrayView<const Point<dim>> &unit_points,
    const ShapeTables<dim>            &tables)
  {
    const bool is_frame = fe.get_definition().is_frame();
    if (!is_frame)
      compute_coefficients(cell);

    for (unsigned int q = 0; q < unit_points.size(); ++q)
      {
        fe.evaluate_span(cell, unit_points[q], make_array_view(span));
        for (unsigned int i = 0; i < span.size(); ++i)
          {
            Jet<dim> phi = is_frame ? span[i] : Jet<dim>();
            for (unsigned int k = 0; k < span.size() && !is_frame; ++k)
              phi = phi + coefficients(i, k) * span[k];
            tables.store(i, q, phi);
          }
      }
  }



  template <int dim>
  void
  BasisEvaluator<dim>::compute_coefficients(const CellGeometry<dim> &cell)
  {
    if (cell.is_curved() && !curved_functionals)
      curved_functionals.emplace(fe.get_definition().functionals,
                                 data_rule(fe.degree));
    SampledFunctionals<dim> &sampled =
      cell.is_curved() ? curved_functionals.value() : functionals;

    const unsigned int n      = span.size();
    const auto        &points = sampled.unit_points();
    if (sampled_span.n_rows() < points.size() || duality.empty())
      {
        sampled_span.reinit(points.size(), n);
        duality.reinit(n, n);
        coefficients.reinit(n, n);
      }

    sampled.reinit(cell);
    for (unsigned int q = 0; q < points.size(); ++q)
      fe.evaluate_span(cell, points[q], {&sampled_span(q, 0), n});

    for (unsigned int k = 0; k < n; ++k)
      for (unsigned int i = 0; i < n; ++i)
        duality(k, i) = sampled.apply(
          i,
          [&](const unsigned int q) { return sampled_span(q, k).value; },
          [&](const unsigned int q) {
            return gradient_of(sampled_span(q, k));
          });

    AssertThrow(invert_into(duality, coefficients),
                ExcMessage("The DoFs of " + fe.get_name() +
                           " do not determine a function of its space on the "
                           "cell with the first vertex " +
                           describe(cell.real_point({})) +
                           ". Use less distorted cells, or check the "
                           "element's span and functionals."));
  }

  template class BasisEvaluator<2>;
  template class BasisEvaluator<3>;
} // namespace ncfe::internal
