#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/threads.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/quadrature_criss_cross.h>
#include <ncfe/grid/axisymmetry.h>
#include <ncfe/numerics/error_norms.h>

#include <atomic>

namespace ncfe
{
  namespace
  {
    /// The squares of ErrorNorms::norms.
    using Squares = Tensor<1, 3>;

    struct Estimate
    {
      Squares value;

      /// What the two rules differ by, beyond what rounding explains.
      Squares uncertainty;
    };



    template <int dim>
    class ErrorIntegrator
    {
    public:
      using Cell = typename DoFHandler<dim>::active_cell_iterator;

      /// A part of the unit square, from repeated bisection. The square stands
      /// for the cell, or for a piecewise element is folded onto a triangle.
      struct Box
      {
        unsigned int piece  = 0;
        unsigned int depth  = 0;
        Point<dim>   corner = {};
      };

      ErrorIntegrator(const Mapping<dim>           &mapping,
                      const FiniteElement<dim>     &fe,
                      const internal::VectorReader &solution,
                      const JetFunction<dim>       &exact,
                      const ErrorRequest           &request,
                      const unsigned int            n_points)
        : n_pieces(internal::has_pieces(fe) ? 4 : 1)
        , mapping(mapping)
        , fe(fe)
        , solution(solution)
        , exact(exact)
        , request(request)
        , end_component(request.n_components ?
                          request.first_component + *request.n_components :
                          fe.n_components())
        , coarse_rule(std::max(1u, n_points - 1))
        , fine_rule(n_points)
        , dofs(fe.n_dofs_per_cell())
        , dof_values(dofs.size())
        , shapes(fe.n_components())
      {
        for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
          for (unsigned int c = 0; c < fe.n_components(); ++c)
            if (fe.get_nonzero_components(i)[c])
              shapes[c].push_back(i);
      }

      Estimate
      estimate(const Cell &cell, const Box &box)
      {
        const std::shared_ptr<FEValues<dim>> values = values_on(box);
        values->reinit(cell);
        cell->get_dof_indices(dofs);
        solution(dofs, dof_values.data());

        const double stiffness =
          Utilities::fixed_power<2>(1 / cell->minimum_vertex_distance());

        Squares coarse, fine, size;
        for (const unsigned int q : values->quadrature_point_indices())
          for (unsigned int c = request.first_component; c < end_component; ++c)
            {
              const double JxW = (request.is_axisymmetric ?
                                    circumference(values->quadrature_point(q)) :
                                    1) *
                                 values->get_quadrature().weight(q) *
                                 values->jacobian(q).determinant();
              const auto [of_exact, error] = squares_at(*values, q, c);
              size += JxW * of_exact;
              (q < coarse_rule.size() ? coarse : fine) += JxW * error;
            }

        // Far from the origin, each point is off by a share of the cell.
        const Squares of_points =
          Utilities::fixed_power<2>(4 * internal::relative_rounding(cell)) *
          Squares(
            {size[1] / stiffness, size[1], size[2] + stiffness * size[1]});
        size[1] += stiffness * size[0];
        size[2] += stiffness * size[1];

        Estimate result{fine, {}};
        for (unsigned int k = 0; k <= request.order; ++k)
          {
            const double noise    = 1e-26 * size[k] + of_points[k];
            result.uncertainty[k] = std::abs(fine[k] - coarse[k]) - noise -
                                    2 * std::sqrt(noise * fine[k]);
          }
        return result;
      }

      /**
       * Subdivides until each part is certain to a small fraction of @p scale.
       */
      Squares
      improve(const Cell     &cell,
              const Box      &box,
              const Estimate &known,
              const Squares  &scale)
      {
        constexpr double       tolerance  = 1e-5;
        constexpr unsigned int deepest    = 30;
        bool                   is_certain = true;
        for (unsigned int k = 0; k <= request.order; ++k)
          is_certain &= known.uncertainty[k] <=
                        tolerance * std::max(scale[k], known.value[k]);
        if (is_certain)
          return known.value;
        if (box.depth == deepest || n_subdivisions++ > 5000)
          {
            is_resolved = false;
            return known.value;
          }

        Squares sum;
        for (const unsigned int c : GeometryInfo<dim>::vertex_indices())
          {
            const Box child{box.piece,
                            box.depth + 1,
                            box.corner +
                              std::pow(0.5, box.depth + 1) *
                                GeometryInfo<dim>::unit_cell_vertex(c)};
            sum += improve(cell, child, estimate(cell, child), scale);
          }
        return sum;
      }

      const unsigned int n_pieces;
      bool               is_resolved = true;

      /// Bounds the work; the caller resets it for each cell.
      unsigned int n_subdivisions = 0;

    private:
      /**
       * Of one exact component, and of its error.
       */
      std::pair<Squares, Squares>
      squares_at(const FEValues<dim> &values,
                 const unsigned int   q,
                 const unsigned int   component) const
      {
        const Jet<dim> u =
          exact(values.quadrature_point(q), component, request.order);
        double         value    = u.value;
        Tensor<1, dim> gradient = gradient_of(u);
        Tensor<2, dim> hessian  = hessian_of(u);
        const auto     squares  = [&]() {
          return Squares(
            {value * value, gradient.norm_square(), hessian.norm_square()});
        };

        const Squares of_exact = squares();
        for (const unsigned int i : shapes[component])
          {
            value -=
              dof_values[i] * values.shape_value_component(i, q, component);
            if (request.order > 0)
              gradient -=
                dof_values[i] * values.shape_grad_component(i, q, component);
            if (request.order > 1)
              hessian -=
                dof_values[i] * values.shape_hessian_component(i, q, component);
          }
        return {of_exact, squares()};
      }

      /**
       * With the points of both rules, the coarse one first.
       */
      std::shared_ptr<FEValues<dim>>
      values_on(const Box &box)
      {
        const double                width = std::pow(0.5, box.depth);
        std::array<double, dim + 1> key   = {{width + box.piece}};
        for (unsigned int d = 0; d < dim; ++d)
          key[d + 1] = box.corner[d];
        const bool is_common = box.depth <= 3;
        if (is_common && cache.count(key))
          return cache[key];

        std::vector<Point<dim>> points;
        std::vector<double>     weights;
        for (const auto *rule : {&coarse_rule, &fine_rule})
          for (unsigned int q = 0; q < rule->size(); ++q)
            {
              points.push_back(box.corner + width * rule->point(q));
              weights.push_back(Utilities::fixed_power<dim>(width) *
                                rule->weight(q));
              if constexpr (dim == 2)
                if (n_pieces > 1)
                  {
                    weights.back() *= points.back()[0] / 2;
                    points.back() =
                      internal::fold_onto_triangle(box.piece, points.back());
                  }
            }

        // FEValues would refuse JxW values for a part of a piecewise element.
        auto values = std::make_shared<FEValues<dim>>(
          mapping,
          fe,
          Quadrature<dim>(points, weights),
          update_values |
            (request.order > 0 ? update_gradients : update_default) |
            (request.order > 1 ? update_hessians : update_default) |
            update_quadrature_points | update_jacobians);
        if (is_common)
          cache[key] = values;
        return values;
      }

      const Mapping<dim>                  &mapping;
      const FiniteElement<dim>            &fe;
      const internal::VectorReader        &solution;
      const JetFunction<dim>              &exact;
      const ErrorRequest                  &request;
      const unsigned int                   end_component;
      const QGauss<dim>                    coarse_rule, fine_rule;
      std::vector<types::global_dof_index> dofs;
      std::vector<double>                  dof_values;

      /// The shape functions of each component.
      std::vector<std::vector<unsigned int>> shapes;

      std::map<std::array<double, dim + 1>, std::shared_ptr<FEValues<dim>>>
        cache;
    };
  } // namespace



  template <int dim>
  ErrorNorms
  internal::integrate_errors(const Mapping<dim>           &mapping,
                             const DoFHandler<dim>        &dof_handler,
                             const internal::VectorReader &solution,
                             const JetFunction<dim>       &exact,
                             const ErrorRequest           &request)
  {
    require_one_element(dof_handler);
    const unsigned int n_components = dof_handler.get_fe().n_components();
    AssertThrow(request.order <= 2 && request.n_fixed_points != 0u &&
                  request.first_component + request.n_components.value_or(1) <=
                    n_components,
                ExcMessage("Ask for derivatives up to the second, for at least "
                           "one point, and for some of the " +
                           std::to_string(n_components) + " component(s)."));

    const MPI_Comm communicator        = internal::communicator_of(dof_handler);
    const auto    &tria                = dof_handler.get_triangulation();
    const FiniteElement<dim> &fe       = dof_handler.get_fe();
    const unsigned int        n_pieces = internal::has_pieces(fe) ? 4 : 1;
    check_integration(fe, mapping, default_quadrature(fe));

    std::vector<typename ErrorIntegrator<dim>::Cell> cells;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        cells.push_back(cell);

    // Even the coarser rule must be exact for the square of the error's leading
    // term, or all cells would be subdivided.
    unsigned int n_points = std::max(4u, fe.degree + 2);
    for (const auto &leaf : internal::leaves_of(fe))
      n_points =
        std::max(n_points, internal::complete_degree_of(*leaf.element) + 3);

    std::atomic<bool> is_resolved    = true;
    const auto        sum_over_cells = [&](const auto &contribution) {
      const internal::ThreadPlan threads(cells.size());
      std::vector<Squares>       sums(threads.n_parts());
      internal::throw_on_all_ranks(communicator, [&]() {
        threads.run([&](const unsigned int part,
                        const std::size_t  begin,
                        const std::size_t  end) {
          ErrorIntegrator<dim> integrator(mapping,
                                          fe,
                                          solution,
                                          exact,
                                          request,
                                          request.n_fixed_points.value_or(
                                            n_points));
          Squares              sum;
          for (std::size_t index = begin * n_pieces; index < end * n_pieces;
               ++index)
            sum += contribution(integrator,
                                cells[index / n_pieces],
                                index % n_pieces,
                                index);
          sums[part] = sum;
          if (!integrator.is_resolved)
            is_resolved = false;
        });
      });
      return Utilities::MPI::sum(
        std::accumulate(sums.begin(), sums.end(), Squares()), communicator);
    };

    // The first pass gives the scale, so that the second spares the cells that
    // add nothing.
    std::vector<Estimate> estimates(n_pieces * cells.size());
    const Squares         mean =
      sum_over_cells([&](auto              &integrator,
                         const auto        &cell,
                         const unsigned int piece,
                         const std::size_t  index) {
        estimates[index] = integrator.estimate(cell, {piece});
        return estimates[index].value;
      }) /
      static_cast<double>(n_pieces * tria.n_global_active_cells());
    const Squares total = sum_over_cells([&](auto              &integrator,
                                             const auto        &cell,
                                             const unsigned int piece,
                                             const std::size_t  index) {
      if (request.n_fixed_points)
        return estimates[index].value;
      integrator.n_subdivisions = 0;
      return integrator.improve(cell,
                                {piece},
                                estimates[index],
                                (mean + estimates[index].value) / 2);
    });

    return {{{std::sqrt(total[0]), std::sqrt(total[1]), std::sqrt(total[2])}},
            internal::on_all_ranks(is_resolved, communicator)};
  }



  template <int dim>
  JetFunction<dim>
  internal::jets_of(const Function<dim>   &function,
                    const DoFHandler<dim> &dof_handler)
  {
    require_components(function, dof_handler.get_fe().n_components());
    return [&function](const Point<dim>  &point,
                       const unsigned int c,
                       const unsigned int order) {
      return make_jet<dim>(function.value(point, c),
                           order > 0 ? function.gradient(point, c) :
                                       Tensor<1, dim>(),
                           order > 1 ? function.hessian(point, c) :
                                       SymmetricTensor<2, dim>());
    };
  }



#define NCFE_INSTANTIATE(dim)                                                    \
  template ErrorNorms       internal::integrate_errors(const Mapping<dim> &,     \
                                                 const DoFHandler<dim> &,  \
                                                 const VectorReader &,     \
                                                 const JetFunction<dim> &, \
                                                 const ErrorRequest &);    \
  template JetFunction<dim> internal::jets_of(const Function<dim> &,             \
                                              const DoFHandler<dim> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
