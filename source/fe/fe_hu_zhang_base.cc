#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/fe_hu_zhang_base.h>

namespace ncfe
{
  namespace
  {
    using internal::HuZhangKernel;
    using internal::HuZhangTables;
    using internal::legendre;

    Point<2>
    point_on_edge(const unsigned int face_no, const double along)
    {
      Point<2> point;
      point[face_no / 2]     = face_no % 2;
      point[1 - face_no / 2] = along;
      return point;
    }



    std::vector<Point<1>>
    lobatto_nodes(const unsigned int m)
    {
      return QGaussLobatto<1>(m + 1).get_points();
    }



    /**
     * The frame's function for node @p k of a face, from 0 to m.
     */
    unsigned int
    function_of_node(const unsigned int m,
                     const unsigned int face_no,
                     const unsigned int k)
    {
      return k % m == 0 ?
               GeometryInfo<2>::face_to_cell_vertices(face_no, k / m) :
               4 + face_no * (m - 1) + k - 1;
    }



    void
    tabulate_edge_dofs(const unsigned int m,
                       const bool         are_values,
                       HuZhangTables     &tables)
    {
      const QGauss<1> rule(are_values ? m : m + 1);
      for (unsigned int q = 0; q < rule.size(); ++q)
        {
          const double t = 2 * rule.point(q)[0] - 1;
          tables.points.push_back(t);
          tables.weights.push_back(rule.weight(q));
          for (unsigned int k = 0; k <= m; ++k)
            tables.edge_factors.push_back(
              are_values ? k == q :
                           (2 * k + 1) * rule.weight(q) * legendre(k, t));
        }
    }



    /**
     * Gives the function of each node the edge moments of its Lagrange
     * polynomial. There are as many nodes as moments.
     */
    void
    prescribe_traces(const unsigned int m,
                     const std::size_t  n,
                     HuZhangTables     &tables)
    {
      std::fill_n(tables.moments.begin(), 4 * n * m, 0.);
      const auto lagrange =
        Polynomials::generate_complete_Lagrange_basis(lobatto_nodes(m));
      for (const unsigned int f : GeometryInfo<2>::face_indices())
        for (unsigned int node = 0; node <= m; ++node)
          for (std::size_t q = 0; q < tables.points.size(); ++q)
            {
              double *const moments =
                &tables.moments[function_of_node(m, f, node) * n];
              const double *const factors = &tables.edge_factors[q * (m + 1)];
              const double        value =
                lagrange[node].value((tables.points[q] + 1) / 2);
              for (unsigned int k = 0; k < m; ++k)
                moments[f * m + k] += factors[k] * value;
              if (m % 2 == 0)
                moments[n - 1] += factors[m] / 4 * value;
            }
    }



    HuZhangKernel
    make_form(const internal::HuZhangSpace &space,
              const bool                    is_frame,
              const bool                    has_gauss_values)
    {
      const auto        tables = std::make_shared<HuZhangTables>();
      const std::size_t n      = space.size();
      tabulate_edge_dofs(space.degree, has_gauss_values, *tables);
      tables->moments.resize(n * n);
      for (std::size_t i = 0; i < n; ++i)
        tables->moments[i * n + i] = 1;
      if (is_frame)
        prescribe_traces(space.degree, n, *tables);

      HuZhangKernel form{space, is_frame, tables};
      if (space.is_mapped)
        {
          internal::HuZhangBasis<double>               basis(form);
          const internal::MultilinearCell<2>::Vertices square = {
            {{{0., 0.}}, {{1., 0.}}, {{0., 1.}}, {{1., 1.}}}};
          basis.reinit(internal::MultilinearCell<2>(square));
          tables->coefficients.assign(basis.coefficients(),
                                      basis.coefficients() + n * n);
        }
      return form;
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
    definition.complete_degree    = m;
    definition.is_mapped          = is_mapped;
    definition.closed_form        = make_form(space, is_frame, has_values);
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
      {
        internal::HuZhangBasis<double> basis(form);
        basis.reinit(cell.multilinear());
        std::copy_n(basis.evaluate<2>(
                      internal::MultilinearCell<dim>::reference_point(
                        unit_point)),
                    span.size(),
                    span.begin());
        return;
      }

    std::vector<Jet<dim>> scratch;
    form.space.evaluate(cell.reference_coordinates(unit_point),
                        cell.midline_coordinates(unit_point),
                        scratch,
                        span.data());
  }



  template class FE_HuZhangBase<2>;
} // namespace ncfe
