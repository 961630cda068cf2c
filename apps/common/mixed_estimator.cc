#include <ncfe/base/collective.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/numerics/indicators.h>

#include "face_pairs.h"
#include "mixed_estimator.h"
#include "mixed_form.h"

namespace ncfe::apps
{
  namespace
  {
    template <int dim>
    class MixedResiduals
    {
    public:
      using Cell = typename FacePairs<dim>::Cell;

      MixedResiduals(const VectorProblem<dim> &problem,
                     const FiniteElement<dim> &fe,
                     const GlobalVector       &solution)
        : problem(problem)
        , fe(fe)
        , solution(solution)
        , degree(internal::complete_degree_of(fe.base_element(0)))
        , in_cell(default_mapping(fe),
                  fe,
                  default_quadrature(fe),
                  update_values | update_gradients | update_hessians |
                    update_quadrature_points | update_JxW_values)
        , faces(fe, update_values | update_gradients)
        , dof_values(fe.n_dofs_per_cell())
      {}

      double
      of_cell(const Cell &cell)
      {
        in_cell.reinit(cell);
        const auto   fields = fields_on(cell, in_cell);
        const double h =
          std::pow(internal::measure_of<dim>(cell), 1. / dim) / degree;

        double sum = 0;
        for (const unsigned int q : in_cell.quadrature_point_indices())
          {
            const Point<dim>      &x = in_cell.quadrature_point(q);
            const DiscreteLaw<dim> law(
              problem, fe, cell->material_id(), x, true);
            const auto momentum = problem.source_at(cell->material_id(), x) -
                                  fields[q].force(law, problem.convection);
            const double mass = fe.n_components() > dim ?
                                  fields[q].divergence() +
                                    law.compliance * fields[q].pressure.value :
                                  0;
            sum += in_cell.JxW(q) *
                   (h * h * momentum.norm_square() / law.stiffness() +
                    law.stiffness() * mass * mass);
          }
        return sum;
      }

      double
      of_boundary(const Cell &cell, const unsigned int f)
      {
        const auto &condition =
          problem.conditions.at(boundary_id_of(cell->face(f)));
        faces.here.reinit(cell, f);
        const auto inside = traces_on(cell, faces.here);
        return jumps(cell, f, inside, [&](const unsigned int q) {
          const Point<dim> &x     = faces.here.quadrature_point(q);
          const auto       &n     = faces.here.normal_vector(q);
          const auto        value = condition.value_at(x);
          const auto        traction =
            condition.has_traction() ?
                     problem.traction_at(condition, cell->material_id(), x, n) :
                     Tensor<1, dim>();

          Trace data = inside[q];
          for (unsigned int c = 0; c < dim; ++c)
            if (condition.prescribed[c])
              data.value[c] = value[c];
            else
              data.stress[c] = traction[c] * n;
          return data;
        });
      }

      double
      of_face(const Cell &cell, const unsigned int f, const Cell &neighbor)
      {
        faces.reinit(cell, f, neighbor);
        const auto behind = traces_on(neighbor, faces.there());
        const auto inside = traces_on(cell, faces.here);
        return jumps(cell, f, inside, [&](const unsigned int q) {
          Trace other = behind[faces.partner(q)];
          if (cell->at_boundary(f) || !has_boundary_id(cell->face(f)))
            return other;

          // A load on the face, or the reaction of a support, is no error.
          const auto &condition =
            problem.conditions.at(boundary_id_of(cell->face(f)));
          const auto load = problem.traction_at(condition,
                                                cell->material_id(),
                                                faces.here.quadrature_point(q),
                                                {});
          for (unsigned int c = 0; c < dim; ++c)
            other.stress[c] =
              condition.prescribed[c] ?
                inside[q].stress[c] :
                other.stress[c] + load[c] * faces.here.normal_vector(q);
          return other;
        });
      }

    private:
      struct Trace
      {
        Tensor<1, dim> value;
        Tensor<2, dim> stress;
        double         stiffness;
      };

      std::vector<FieldJets<dim>>
      fields_on(const Cell &cell, const FEValuesBase<dim> &shapes)
      {
        cell->get_dof_values(solution, dof_values);
        std::vector<FieldJets<dim>> fields(shapes.n_quadrature_points);
        for (const unsigned int q : shapes.quadrature_point_indices())
          {
            std::array<double, dim + 1>         values{};
            std::array<Tensor<1, dim>, dim + 1> gradients;
            std::array<Tensor<2, dim>, dim + 1> hessians;
            for (const unsigned int i : shapes.dof_indices())
              {
                const unsigned int c = fe.system_to_component_index(i).first;
                values[c] += dof_values[i] * shapes.shape_value(i, q);
                gradients[c] += dof_values[i] * shapes.shape_grad(i, q);
                if (&shapes == &in_cell)
                  hessians[c] += dof_values[i] * shapes.shape_hessian(i, q);
              }
            for (unsigned int c = 0; c < dim; ++c)
              {
                fields[q].set_component(c,
                                        values[c],
                                        gradients[c],
                                        hessians[c]);
                fields[q].pressure.gradient[c] = gradients[dim][c];
              }
            fields[q].pressure.value = values[dim];
          }
        return fields;
      }

      std::vector<Trace>
      traces_on(const Cell &cell, const FEValuesBase<dim> &shapes)
      {
        // The law may jump at the face, so it is taken from just inside.
        const Point<dim>   center = cell->center();
        const double       inset = 1e-8 + 4 * internal::relative_rounding(cell);
        std::vector<Trace> traces;
        for (const FieldJets<dim> &field : fields_on(cell, shapes))
          {
            const Point<dim>      &x = shapes.quadrature_point(traces.size());
            const DiscreteLaw<dim> law(problem,
                                       fe,
                                       cell->material_id(),
                                       x + inset * (center - x));
            traces.push_back({field.value, field.stress(law), law.stiffness()});
          }
        return traces;
      }

      template <typename Other>
      double
      jumps(const Cell               &cell,
            const unsigned int        f,
            const std::vector<Trace> &inside,
            const Other              &other) const
      {
        const double h   = cell->face(f)->diameter() / degree;
        double       sum = 0;
        for (const unsigned int q : faces.here.quadrature_point_indices())
          {
            const Trace &a = inside[q], b = other(q);
            const auto   traction =
              (a.stress - b.stress) * faces.here.normal_vector(q);
            sum +=
              faces.here.JxW(q) *
              (h * traction.norm_square() / std::max(a.stiffness, b.stiffness) +
               std::min(a.stiffness, b.stiffness) *
                 (a.value - b.value).norm_square() / h);
          }
        return sum;
      }

      const VectorProblem<dim> &problem;
      const FiniteElement<dim> &fe;
      const GlobalVector       &solution;
      const unsigned int        degree;

      FEValues<dim>  in_cell;
      FacePairs<dim> faces;
      Vector<double> dof_values;
    };
  } // namespace



  template <int dim>
  double
  estimate_mixed_error(const VectorProblem<dim> &problem,
                       const DoFHandler<dim>    &dof_handler,
                       const GlobalVector       &solution,
                       Vector<float>            &indicators)
  {
    MixedResiduals<dim> residuals(problem, dof_handler.get_fe(), solution);
    std::vector<double> squares(
      dof_handler.get_triangulation().n_active_cells());

    internal::throw_on_all_ranks(internal::communicator_of(dof_handler), [&]() {
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            double &square = squares[cell->active_cell_index()];
            square         = residuals.of_cell(cell);
            for (const unsigned int f : cell->face_indices())
              if (cell->at_boundary(f) && !cell->has_periodic_neighbor(f))
                square += residuals.of_boundary(cell, f);
          }
    });
    FacePairs<dim>::for_each(
      dof_handler,
      [&](const auto &cell, const unsigned int f, const auto &neighbor) {
        const double half = residuals.of_face(cell, f, neighbor) / 2;
        for (const auto &side : {cell, neighbor})
          if (side->is_locally_owned())
            squares[side->active_cell_index()] += half;
      });
    return internal::write_indicators(squares,
                                      internal::communicator_of(dof_handler),
                                      indicators);
  }



  template double
  estimate_mixed_error(const VectorProblem<2> &,
                       const DoFHandler<2> &,
                       const GlobalVector &,
                       Vector<float> &);
  template double
  estimate_mixed_error(const VectorProblem<3> &,
                       const DoFHandler<3> &,
                       const GlobalVector &,
                       Vector<float> &);
} // namespace ncfe::apps
