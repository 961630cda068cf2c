#include <ncfe/base/messages.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/cell_values.h>
#include <ncfe/fe/components.h>

namespace ncfe
{
  template <int dim>
  CellValues<dim>::CellValues(const Mapping<dim>       &mapping,
                              const FiniteElement<dim> &fe,
                              const CellQuadrature     &quadrature)
    : dofs_per_cell(fe.n_dofs_per_cell())
    , geometry(mapping)
    , rule(quadrature.get_rule())
    , values(dofs_per_cell, last_resort.size())
    , gradients(dofs_per_cell, last_resort.size())
    , points(last_resort.size())
    , weights(last_resort.size())
  {
    quadrature.check_element(fe);
    kernel = *internal::kernel_of(fe);
  }



  template <int dim>
  void
  CellValues<dim>::reinit(
    const typename Triangulation<dim>::cell_iterator &cell)
  {
    const CellGeometry<dim> shape = geometry(cell);
    AssertThrow(!shape.is_curved(),
                ExcMessage(shape.describe() +
                           " is curved, but the rules that depend on the cell "
                           "need straight edges. Use FEValues with a Gauss "
                           "rule, or ncfe::Assembler, which does so on such "
                           "cells."));
    std::visit(
      [&](const auto &chosen) {
        if constexpr (internal::has_cell_rules<std::decay_t<decltype(chosen)>>)
          this->reinit(chosen, shape);
      },
      kernel);
  }



  template <int dim>
  template <typename Kernel>
  void
  CellValues<dim>::reinit(const Kernel &chosen, const CellGeometry<dim> &cell)
  {
    using namespace ncfe::internal;
    CellRule used   = rule;
    auto     placed = place_rule(used, chosen, cell.multilinear());
    if (rule.falls_back && rule.n_points == 2 &&
        placed.fault == rule_faults::low_rank)
      {
        used.n_points = 3;
        placed        = place_rule(used, chosen, cell.multilinear());
      }

    const bool needs_gauss = is_unusable(rule, placed.fault);
    AssertThrow(rule.falls_back || !needs_gauss,
                ExcMessage("The rule of Cho and Sheen has no real points on "
                           "the cell with the first vertex " +
                           describe(cell.real_point({})) +
                           ". Allow its fallback, or choose the element's "
                           "parameter nearer the default."));
    n_quadrature_points = needs_gauss ? last_resort.size() : used.n_points;
    points.resize(n_quadrature_points);

    const MidlineAxes<2>                          axes(cell.multilinear());
    const typename Kernel::template Basis<double> basis(chosen,
                                                        cell.multilinear());
    const ShapeTables<2>                          tables{&values, &gradients};
    for (const unsigned int q : quadrature_point_indices())
      {
        std::array<double, 2> point;
        if (needs_gauss)
          {
            const auto x = axes.coordinates<0>(
              MultilinearCell<2>::reference_point(last_resort.point(q)));
            point      = {{x[0].value, x[1].value}};
            weights[q] = last_resort.weight(q) *
                         determinant(cell.jacobian(last_resort.point(q)));
          }
        else
          {
            point      = placed.points[q];
            weights[q] = placed.weight;
          }

        const auto real = cell.multilinear().from_midline(point);
        points[q]       = {real[0], real[1]};
        const auto phi  = basis.template at_midline_point<1>(point);
        for (unsigned int i = 0; i < Kernel::n_dofs; ++i)
          tables.store(i, q, phi[i]);
      }
  }

  template class CellValues<2>;
} // namespace ncfe
