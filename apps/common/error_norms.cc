#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/base/collective.h>
#include <ncfe/fe/basis_evaluator.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/fe/quadrature_criss_cross.h>

#include "error_norms.h"

namespace ncfe::apps
{
  namespace
  {
    /// The squares of the L2 norm and the H1 seminorm.
    using Squares = Tensor<1, 2>;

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

      ErrorIntegrator(const FiniteElement<dim> &fe,
                      const GlobalVector       &solution,
                      const Formula<dim>       &exact,
                      const unsigned int        n_points)
        : n_pieces(internal::has_pieces(fe) ? 4 : 1)
        , fe(fe)
        , solution(solution)
        , exact(exact)
        , coarse_rule(std::max(1u, n_points - 1))
        , fine_rule(n_points)
        , dof_values(fe.n_dofs_per_cell())
      {}

      Estimate
      estimate(const Cell &cell, const Box &box)
      {
        const std::shared_ptr<FEValues<dim>> values = values_on(box);
        values->reinit(cell);
        cell->get_dof_values(solution, dof_values);

        const double inverse_width = 1 / cell->minimum_vertex_distance();
        Squares      coarse, fine, size;
        for (const unsigned int q : values->quadrature_point_indices())
          {
            const auto   u = exact.template jet<1>(values->quadrature_point(q));
            const double JxW = values->get_quadrature().weight(q) *
                               values->jacobian(q).determinant();
            double         value    = u.value;
            Tensor<1, dim> gradient = internal::gradient_of(u);
            size +=
              JxW *
              Squares({value * value,
                       gradient.norm_square() +
                         Utilities::fixed_power<2>(value * inverse_width)});
            for (const unsigned int i : values->dof_indices())
              {
                value -= dof_values[i] * values->shape_value(i, q);
                gradient -= dof_values[i] * values->shape_grad(i, q);
              }
            (q < coarse_rule.size() ? coarse : fine) +=
              JxW * Squares({value * value, gradient.norm_square()});
          }

        Estimate result{fine, {}};
        for (unsigned int k = 0; k < 2; ++k)
          {
            const double noise    = 1e-26 * size[k];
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
        constexpr double       tolerance = 1e-5;
        constexpr unsigned int deepest   = 30;
        if (known.uncertainty[0] <=
              tolerance * std::max(scale[0], known.value[0]) &&
            known.uncertainty[1] <=
              tolerance * std::max(scale[1], known.value[1]))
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
              if (n_pieces > 1)
                {
                  weights.back() *= points.back()[0] / 2;
                  points.back() =
                    internal::fold_onto_triangle(box.piece, points.back());
                }
            }

        // FEValues would refuse JxW values for a part of a piecewise element.
        auto values =
          std::make_shared<FEValues<dim>>(default_mapping(fe),
                                          fe,
                                          Quadrature<dim>(points, weights),
                                          update_values | update_gradients |
                                            update_quadrature_points |
                                            update_jacobians);
        if (is_common)
          cache[key] = values;
        return values;
      }

      const FiniteElement<dim> &fe;
      const GlobalVector       &solution;
      const Formula<dim>       &exact;
      const QGauss<dim>         coarse_rule, fine_rule;
      Vector<double>            dof_values;

      std::map<std::array<double, dim + 1>, std::shared_ptr<FEValues<dim>>>
        cache;
    };
  } // namespace



  template <int dim>
  ErrorNorms
  compute_errors(const DoFHandler<dim>            &dof_handler,
                 const GlobalVector               &solution,
                 const Formula<dim>               &exact,
                 const std::optional<unsigned int> n_fixed_points)
  {
    const MPI_Comm       communicator = dof_handler.get_communicator();
    const auto          &tria         = dof_handler.get_triangulation();
    ErrorIntegrator<dim> integrator(
      dof_handler.get_fe(),
      solution,
      exact,
      n_fixed_points.value_or(std::max(4u, dof_handler.get_fe().degree + 2)));
    const unsigned int n_pieces       = integrator.n_pieces;
    const auto         sum_over_cells = [&](const auto &contribution) {
      Squares sum;
      internal::throw_on_all_ranks(communicator, [&]() {
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned())
            for (unsigned int piece = 0; piece < n_pieces; ++piece)
              sum += contribution(cell,
                                  piece,
                                  cell->active_cell_index() * n_pieces + piece);
      });
      return Utilities::MPI::sum(sum, communicator);
    };

    // The first pass gives the scale, so that the second spares the cells that
    // add nothing.
    std::vector<Estimate> estimates(std::size_t(n_pieces) *
                                    tria.n_active_cells());
    const Squares         mean =
      sum_over_cells([&](const auto        &cell,
                         const unsigned int piece,
                         const unsigned int index) {
        estimates[index] = integrator.estimate(cell, {piece});
        return estimates[index].value;
      }) /
      static_cast<double>(n_pieces * tria.n_global_active_cells());
    const Squares total = sum_over_cells([&](const auto        &cell,
                                             const unsigned int piece,
                                             const unsigned int index) {
      if (n_fixed_points)
        return estimates[index].value;
      integrator.n_subdivisions = 0;
      return integrator.improve(cell,
                                {piece},
                                estimates[index],
                                (mean + estimates[index].value) / 2);
    });

    return {std::sqrt(total[0]),
            std::sqrt(total[1]),
            Utilities::MPI::min(int(integrator.is_resolved), communicator) ==
              1};
  }

  template ErrorNorms
  compute_errors(const DoFHandler<2> &,
                 const GlobalVector &,
                 const Formula<2> &,
                 const std::optional<unsigned int>);
} // namespace ncfe::apps
