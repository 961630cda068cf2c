#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_poly.h>
#include <deal.II/grid/tria_accessor.h>

#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_rotated_q1_parametric.h>

#include "leaf_transfer.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Whether the child is the image of its part of the parent's unit cell.
     * Manifolds and moved vertices break that.
     */
    template <int dim>
    bool
    is_nested(const typename Triangulation<dim>::cell_iterator &parent,
              const CellGeometry<dim>                          &geometry,
              const unsigned int                                c)
    {
      if (geometry.is_curved())
        return false;
      const auto   child      = parent->child(c);
      const auto   refinement = parent->refinement_case();
      const double tolerance =
        1e-29 * (parent->vertex(0).norm_square() +
                 parent->vertex((1 << dim) - 1).norm_square());
      for (const unsigned int v : GeometryInfo<dim>::vertex_indices())
        if (child->vertex(v).distance_square(
              geometry.real_point(GeometryInfo<dim>::child_to_cell_coordinates(
                GeometryInfo<dim>::unit_cell_vertex(v), c, refinement))) >
            tolerance)
          return false;
      return true;
    }
  } // namespace



  template <int dim>
  LeafTransfer<dim>::LeafTransfer(const Mapping<dim>       &mapping,
                                  const FiniteElement<dim> &source,
                                  const FiniteElement<dim> &target)
    : geometry_of(mapping)
    , source(source)
    , target(target)
    , matrices(1 << dim,
               FullMatrix<double>(target.n_dofs_per_cell(),
                                  source.n_dofs_per_cell()))
  {
    if (!is_nonconforming(source) && !is_nonconforming(target))
      {
        interpolation = matrices[0];
        if (source == target)
          interpolation = IdentityMatrix(source.n_dofs_per_cell());
        else
          target.get_interpolation_matrix(source, interpolation);
        return;
      }

    const auto *own = as_nonconforming(source);
    if constexpr (dim == 2)
      if (!own && is_nonconforming(source))
        {
          substitute = std::make_unique<FE_RotatedQ1Parametric<dim>>();
          own = static_cast<const FE_Nonconforming<dim> *>(substitute.get());
        }
    const auto wanted   = functionals_of(target);
    const auto is_slope = [](const DoFFunctional<dim> &functional) {
      return functional.kind() ==
             DoFFunctional<dim>::Kind::normal_derivative_mean;
    };
    const bool is_lagrange = dynamic_cast<const FE_Poly<dim> *>(&source) &&
                             source.has_support_points() &&
                             !is_nonconforming(source);
    AssertThrow(
      wanted &&
        (own || (is_lagrange &&
                 std::none_of(wanted->begin(), wanted->end(), is_slope))),
      ExcMessage("A function cannot be transferred from " + source.get_name() +
                 " to " + target.get_name() +
                 " cell by cell. Use ncfe::project() with a "
                 "Functions::FEFieldFunction on a copy of the old mesh."));

    const unsigned int weight_degree =
      SampledFunctionals<dim>(*wanted, QGauss<1>(1)).weight_degree();
    const QGauss<1> rule(std::max<unsigned int>(
      (source.degree + weight_degree) / 2 + 1,
      geometry_of.degree() > 1 ? data_rule(source.degree).size() : 0));
    if (own)
      basis.emplace(*own);
    functionals.emplace(*wanted, rule);
    piecewise_functionals.emplace(*wanted, QIterated<1>(rule, 2));
    needs_gradients = functionals->needs_gradients();
  }



  template <int dim>
  const FullMatrix<double> &
  LeafTransfer<dim>::on_same_cell(const Cell &cell)
  {
    if (!functionals)
      return interpolation;
    const CellGeometry<dim> geometry = geometry_of(cell);
    functionals->reinit(geometry, functionals->reversal().mask_of(cell));
    evaluate_source(cell, geometry, functionals->unit_points());
    apply(
      *functionals, [](const unsigned int q) { return q; }, matrices[0]);
    return matrices[0];
  }



  template <int dim>
  void
  LeafTransfer<dim>::compute(const Cell &parent, const bool refines)
  {
    if (!functionals)
      use_stock_matrices(parent, refines);
    else if (refines)
      sample_parent(parent);
    else
      sample_children(parent);
  }



  template <int dim>
  void
  LeafTransfer<dim>::use_stock_matrices(const Cell &parent, const bool refines)
  {
    const auto refinement = parent->refinement_case();
    if (stock_matrices_are_for == std::pair<int, bool>(refinement, refines))
      return;

    std::vector<bool> is_set(target.n_dofs_per_cell());
    for (unsigned int c = 0; c < parent->n_children(); ++c)
      {
        FullMatrix<double> step =
          refines ? target.get_prolongation_matrix(c, refinement) :
                    target.get_restriction_matrix(c, refinement);
        AssertThrow(step.m() == target.n_dofs_per_cell(),
                    ExcMessage("deal.II has no matrices that transfer " +
                               target.get_name() +
                               " between cells. Use ncfe::project()."));

        // Unless a DoF is additive, each child that sees it gives its whole
        // value.
        for (unsigned int i = 0; i < step.m() && !refines; ++i)
          if (!target.restriction_is_additive(i))
            {
              double *const row = &step(i, 0);
              if (is_set[i])
                std::fill_n(row, step.n(), 0.);
              else
                is_set[i] =
                  std::any_of(row, row + step.n(), [](const double entry) {
                    return entry != 0;
                  });
            }
        step.mmult(matrices[c], interpolation);
      }
    stock_matrices_are_for = {refinement, refines};
  }



  template <int dim>
  void
  LeafTransfer<dim>::sample_parent(const Cell &parent)
  {
    const CellGeometry<dim> geometry   = geometry_of(parent);
    const auto             &points     = functionals->unit_points();
    const auto              refinement = parent->refinement_case();
    const bool              varies =
      functionals->depends_on_cell() || functionals->reversal().matters();

    for (unsigned int c = 0; c < parent->n_children(); ++c)
      {
        const Cell child = parent->child(c);
        if (varies)
          functionals->reinit(geometry_of(child),
                              functionals->reversal().mask_of(child));

        moved_points.clear();
        if (!geometry_of.may_curve(child) && is_nested(parent, geometry, c))
          for (const Point<dim> &point : points)
            moved_points.push_back(GeometryInfo<dim>::child_to_cell_coordinates(
              point, c, refinement));
        else
          {
            const CellGeometry<dim> own = geometry_of(child);
            for (const Point<dim> &point : points)
              moved_points.push_back(
                geometry.unit_point(own.real_point(point)));
          }
        evaluate_source(parent, geometry, moved_points);
        apply(
          *functionals, [](const unsigned int q) { return q; }, matrices[c]);
      }
  }



  template <int dim>
  void
  LeafTransfer<dim>::sample_children(const Cell &parent)
  {
    const CellGeometry<dim> geometry   = geometry_of(parent);
    const auto              refinement = parent->refinement_case();
    piecewise_functionals->reinit(geometry,
                                  functionals->reversal().mask_of(parent));
    const Plan &plan = plan_for(refinement);

    for (unsigned int c = 0; c < parent->n_children(); ++c)
      {
        const CellGeometry<dim> child = geometry_of(parent->child(c));
        moved_points                  = plan.on_child[c];
        if (child.is_curved() || !is_nested(parent, geometry, c))
          for (Point<dim> &point : moved_points)
            point = child.unit_point(
              geometry.real_point(GeometryInfo<dim>::child_to_cell_coordinates(
                point, c, refinement)));
        evaluate_source(parent->child(c), child, moved_points);
        apply(
          *piecewise_functionals,
          [&](const unsigned int q) {
            return plan.places[q].first == c ? plan.places[q].second :
                                               numbers::invalid_unsigned_int;
          },
          matrices[c]);
      }
  }



  template <int dim>
  const typename LeafTransfer<dim>::Plan &
  LeafTransfer<dim>::plan_for(const RefinementCase<dim> &refinement)
  {
    using Info                = GeometryInfo<dim>;
    std::optional<Plan> &plan = plans[refinement];
    if (plan && !piecewise_functionals->moves_points())
      return *plan;

    plan.emplace().on_child.resize(Info::n_children(refinement));
    for (const Point<dim> &point : piecewise_functionals->unit_points())
      for (unsigned int c = 0; c < plan->on_child.size(); ++c)
        if (const auto on_child =
              Info::cell_to_child_coordinates(point, c, refinement);
            Info::is_inside_unit_cell(on_child, 1e-12))
          {
            plan->places.emplace_back(c, plan->on_child[c].size());
            plan->on_child[c].push_back(on_child);
            break;
          }
    return *plan;
  }



  template <int dim>
  void
  LeafTransfer<dim>::evaluate_source(const Cell                    &cell,
                                     const CellGeometry<dim>       &geometry,
                                     const std::vector<Point<dim>> &points)
  {
    if (values.n_cols() < points.size())
      {
        values.reinit(source.n_dofs_per_cell(), points.size());
        gradients.reinit(source.n_dofs_per_cell(), points.size());
      }
    if (!basis)
      {
        for (unsigned int i = 0; i < source.n_dofs_per_cell(); ++i)
          for (unsigned int q = 0; q < points.size(); ++q)
            values(i, q) = source.shape_value(i, points[q]);
        return;
      }
    basis->evaluate(geometry,
                    points,
                    {&values, needs_gradients ? &gradients : nullptr},
                    basis->reversal().mask_of(cell));
  }



  template <int dim>
  template <typename Column>
  void
  LeafTransfer<dim>::apply(const SampledFunctionals<dim> &sampled,
                           const Column                  &column,
                           FullMatrix<double>            &matrix) const
  {
    for (unsigned int j = 0; j < matrix.n(); ++j)
      {
        const auto reader = [&](const auto &table) {
          return [&](const unsigned int q) {
            using Entry = std::decay_t<decltype(table(0, 0))>;
            return column(q) == numbers::invalid_unsigned_int ?
                     Entry() :
                     table(j, column(q));
          };
        };
        for (unsigned int i = 0; i < matrix.m(); ++i)
          matrix(i, j) = sampled.apply(i, reader(values), reader(gradients));
      }
  }

  template class LeafTransfer<2>;
  template class LeafTransfer<3>;
} // namespace ncfe::internal
