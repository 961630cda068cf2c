#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/fe_hu_zhang_base.h>

#include "hu_zhang_form.h"

namespace ncfe
{
  namespace
  {
    using internal::function_of_node;
    using internal::HuZhangKernel;
    using internal::legendre;
    using internal::lobatto_nodes;

    Point<2>
    point_on_edge(const unsigned int face_no, const double along)
    {
      Point<2> point;
      point[face_no / 2]     = face_no % 2;
      point[1 - face_no / 2] = along;
      return point;
    }



    /**
     * Its functions have the trace $\pm L_m$ on each edge, which no moment
     * below m sees.
     */
    std::vector<double>
    frame_null_vector(const unsigned int m, const unsigned int n)
    {
      std::vector<double> z(n);
      const auto          nodes = lobatto_nodes(m);
      for (const unsigned int f : GeometryInfo<2>::face_indices())
        for (unsigned int k = 0; k <= m; ++k)
          z[function_of_node(m, f, k)] = (m % 2 == 1 && f % 2 == 0 ? -1 : 1) *
                                         legendre(m, 2 * nodes[k][0] - 1);
      if (m % 2 == 0)
        z.back() = -1;
      return z;
    }
  } // namespace



  template <int dim>
  ElementDefinition<dim>
  FE_HuZhangBase<dim>::define(const unsigned int      degree,
                              const EdgeDoFs          edge_dofs,
                              const bool              is_mapped,
                              const HuZhangEnrichment enrichment)
  {
    using Functional              = DoFFunctional<dim>;
    const unsigned int m          = degree;
    const bool         is_frame   = edge_dofs == EdgeDoFs::frame;
    const bool         has_values = edge_dofs == EdgeDoFs::gauss_points;
    const bool         has_xm_y   = enrichment != HuZhangEnrichment::x_ym,
               has_x_ym           = enrichment != HuZhangEnrichment::xm_y;

    const std::string name = std::string("FE_HuZhang") +
                             (is_frame   ? "" :
                              has_values ? "Point" :
                                           "Moment") +
                             (is_mapped ? "Parametric" : "");
    AssertThrow(m >= 1 && m <= max_degree,
                ExcMessage("The degree of " + name + " must be from 1 to " +
                           std::to_string(max_degree) + "."));
    AssertThrow(
      m % 2 == 1 || !has_values,
      ExcMessage(
        name +
        " exists for odd degrees only. Use FE_HuZhangMomentParametric."));
    AssertThrow((m % 2 == 1 && m > 1) || (has_xm_y && has_x_ym),
                ExcMessage("The spaces with one mixed term exist for odd "
                           "degrees from 3 on. Use the default of " +
                           name + "."));

    const internal::HuZhangSpace space{
      m, is_mapped, {{has_x_ym ? 1. : 0., has_xm_y ? -1. : 0.}}};
    auto definition   = is_frame ?
                          ElementDefinition<dim>::with_vertex_values("", 0) :
                          ElementDefinition<dim>();
    definition.name   = name + (!has_x_ym ? "_XmY" : !has_xm_y ? "_XYm" : "");
    definition.degree = m + 1;
    definition.complete_degree     = m;
    definition.is_mapped           = is_mapped;
    definition.closed_form         = internal::hu_zhang_form(space,
                                                     is_frame,
                                                     has_values,
                                                     has_values ? m : m + 1);
    definition.serves_curved_cells = true;
    definition.curved_form =
      is_mapped ?
        definition.closed_form :
        internal::hu_zhang_form(space,
                                is_frame,
                                false,
                                m <= 2 ? m + 2 :
                                         internal::data_rule(m + 1).size());
    definition.dofs_per_object[1] = m - is_frame;
    definition.dofs_per_object[2] = space.size() - 4 * m;
    if (is_frame)
      definition.null_vector = frame_null_vector(m, space.size());

    // From computed inf-sup constants, which end at the degree 6.
    if (m <= 6 && (m > 1 || edge_dofs == EdgeDoFs::moments) && has_xm_y &&
        has_x_ym)
      definition.pressure_degree = m <= 2     ? m - 1 :
                                   m % 2 == 1 ? m - 2 :
                                   is_frame   ? m - 3 :
                                                m - 1;

    auto      &functionals = definition.functionals;
    const auto nodes = is_frame ? lobatto_nodes(m) : QGauss<1>(m).get_points();
    for (const unsigned int f : GeometryInfo<dim>::face_indices())
      for (unsigned int k = is_frame; k < m; ++k)
        functionals.push_back(
          is_frame || has_values ?
            Functional::point_value(point_on_edge(f, nodes[k][0])) :
            Functional::edge_moment(f, k));
    for (unsigned int sum = 0; sum + 4 <= m; ++sum)
      for (unsigned int j = 0; j <= sum; ++j)
        functionals.push_back(is_mapped ?
                                Functional::reference_moment(sum - j, j) :
                                Functional::cell_moment(sum - j, j));
    if (m % 2 == 0)
      functionals.push_back(is_frame ? Functional::zero() :
                                       Functional::mean_edge_moment(m));
    return definition;
  }



  template <int dim>
  FE_HuZhangBase<dim>::FE_HuZhangBase(const unsigned int      degree,
                                      const EdgeDoFs          edge_dofs,
                                      const bool              is_mapped,
                                      const HuZhangEnrichment enrichment)
    : FE_Nonconforming<dim>(define(degree, edge_dofs, is_mapped, enrichment))
  {}



  template <int dim>
  Quadrature<dim>
  FE_HuZhangBase<dim>::default_quadrature() const
  {
    return QGauss<dim>(this->degree + 1);
  }



  template <int dim>
  void
  FE_HuZhangBase<dim>::evaluate_span(const CellGeometry<dim>   &cell,
                                     const Point<dim>          &unit_point,
                                     const ArrayView<Jet<dim>> &span) const
  {
    const auto &form =
      std::get<HuZhangKernel>(*this->get_definition().closed_form);
    if (form.is_frame)
      return internal::span_of_kernel((cell.is_curved() ?
                                         this->get_definition().curved_form :
                                         this->get_definition().closed_form)
                                        .value(),
                                      cell,
                                      unit_point,
                                      span);

    std::vector<Jet<dim>> scratch(2 * form.space.degree + 4);
    form.space.evaluate(cell.reference_coordinates(unit_point),
                        cell.midline_coordinates(unit_point),
                        scratch.data(),
                        span.data());
  }



  template class FE_HuZhangBase<2>;
} // namespace ncfe
