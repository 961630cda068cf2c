#include <deal.II/base/polynomial.h>

#include <ncfe/fe/sampled_functionals.h>

#include "hu_zhang_form.h"

namespace ncfe::internal
{
  namespace
  {
    void
    tabulate_edge_dofs(const unsigned int m,
                       const bool         are_values,
                       const QGauss<1>   &rule,
                       HuZhangTables     &tables)
    {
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
  } // namespace



  HuZhangKernel
  hu_zhang_form(const HuZhangSpace &space,
                const bool          is_frame,
                const bool          has_gauss_values,
                const unsigned int  n_points)
  {
    const auto        tables = std::make_shared<HuZhangTables>();
    const std::size_t n      = space.size();
    tabulate_edge_dofs(space.degree,
                       has_gauss_values,
                       QGauss<1>(n_points),
                       *tables);
    tables->moments.resize(n * n);
    for (std::size_t i = 0; i < n; ++i)
      tables->moments[i * n + i] = 1;
    if (is_frame)
      prescribe_traces(space.degree, n, *tables);

    HuZhangKernel form{space, is_frame, tables};
    if (space.is_mapped)
      {
        HuZhangBasis<double>               basis(form);
        const MultilinearCell<2>::Vertices square = {
          {{{0., 0.}}, {{1., 0.}}, {{0., 1.}}, {{1., 1.}}}};
        basis.reinit(MultilinearCell<2>(square));
        tables->coefficients.assign(basis.coefficients(),
                                    basis.coefficients() + n * n);
      }
    return form;
  }



  HuZhangKernel
  first_order_form(const HuZhangSpace::Enrichment enrichment,
                   const ChoSheenKernel          &quartic)
  {
    return hu_zhang_form({1, false, {}, enrichment, quartic}, false, false, 4);
  }
} // namespace ncfe::internal
