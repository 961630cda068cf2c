#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/numerics/error_estimator.h>
#include <ncfe/numerics/indicators.h>

#include <numeric>

#include "../assembly/face_values.h"

namespace ncfe
{
  namespace
  {
    /**
     * Relative to a cell's size. Coefficients come without derivatives, so they
     * are differenced.
     */
    constexpr double difference_step = 1e-4;

    template <int dim>
    std::vector<double>
    scalars_at(const Coefficient<dim>        &coefficient,
               const char                    *name,
               const std::vector<Point<dim>> &points)
    {
      AssertThrow(coefficient.n_components() == 1,
                  ExcMessage(
                    std::string(
                      "Only the diffusion may be a tensor. Give a scalar ") +
                    name + "."));
      std::vector<double> values;
      coefficient.evaluate(points, name, values);
      return values;
    }



    template <int dim>
    std::vector<SymmetricTensor<2, dim>>
    diffusion_at(const Coefficient<dim>        &diffusion,
                 const std::vector<Point<dim>> &points)
    {
      std::vector<double> values;
      diffusion.evaluate(points, "diffusion", values);

      std::vector<SymmetricTensor<2, dim>> tensors(points.size());
      for (unsigned int q = 0; q < points.size(); ++q)
        {
          tensors[q] = diffusion.tensor_at(values, q);
          AssertThrow(trace(tensors[q]) > 0,
                      ExcMessage("The diffusion is not positive at " +
                                 internal::describe(points[q]) + "."));
        }
      return tensors;
    }



    template <int dim, typename Shift>
    std::vector<Point<dim>>
    shifted(std::vector<Point<dim>> points, const Shift &shift)
    {
      for (unsigned int q = 0; q < points.size(); ++q)
        points[q] += shift(q);
      return points;
    }



    template <int dim>
    Tensor<1, dim>
    tangential_part(const Tensor<1, dim> &vector, const Tensor<1, dim> &normal)
    {
      return vector - (vector * normal) * normal;
    }
  } // namespace



  template <int dim>
  class ErrorEstimator<dim>::Worker
  {
  public:
    using Cell  = typename Triangulation<dim>::cell_iterator;
    using Faces = internal::FaceLayout<dim>;

    Worker(const ErrorEstimator         &problem,
           const internal::VectorReader &solution)
      : problem(problem)
      , solution(solution)
      , mapping(problem.mapping ?
                  *problem.mapping :
                  default_mapping(problem.dof_handler->get_fe()))
      , fe(problem.dof_handler->get_fe())
      , degree(std::max(1u, internal::complete_degree_of(fe)))
      , in_cell(mapping,
                fe,
                default_quadrature(fe, 2 * fe.degree),
                trace_flags() | update_hessians | update_JxW_values)
      , cells(problem.dof_handler->get_triangulation(),
              internal::CellLayout<dim>::Content::with_ghost_cells)
      , dofs(fe.n_dofs_per_cell())
      , dof_values(fe.n_dofs_per_cell())
    {}

    void
    add_terms(std::vector<double> &squares)
    {
      for (std::size_t c = 0; c < cells.size(); ++c)
        squares[cells[c]->active_cell_index()] = residual(cells[c]);

      for (const Faces &faces :
           {Faces::boundary(cells), Faces::interior(cells)})
        {
          on_face.emplace(mapping,
                          fe,
                          QGauss<dim - 1>(fe.degree + 1),
                          trace_flags() | update_jacobians,
                          cells,
                          faces);
          for (const auto &face : faces.faces)
            {
              // An inner face on which the value is given parts its two sides.
              const Cell         cell = cells[face.cells[0]];
              const unsigned int f    = faces.groups[face.group].face_no[0];
              const Condition   *condition   = condition_of(cell->face(f));
              const bool         is_boundary = cell->at_boundary(f) ?
                                                 !cell->has_periodic_neighbor(f) :
                                                 condition && !condition->flux;
              if (is_boundary != (faces.n_sides == 1))
                continue;

              const Trace  u = trace_on(on_face->reinit(face, 0));
              const double square =
                is_boundary ?
                  boundary_terms(u, boundary_id_of(cell->face(f))) :
                  jumps(u,
                        trace_on(on_face->reinit(face, 1)),
                        true,
                        cell->at_boundary(f) ? nullptr : condition) /
                    2;
              for (unsigned int side = 0; side < faces.n_sides; ++side)
                if (face.cells[side] < cells.size())
                  squares[cells[face.cells[side]]->active_cell_index()] +=
                    square;
            }
        }
    }

  private:
    struct Trace
    {
      std::vector<Point<dim>>              points;
      std::vector<double>                  values;
      std::vector<Tensor<1, dim>>          gradients;
      std::vector<SymmetricTensor<2, dim>> diffusion;
      types::material_id                   material_id = 0;
    };

    const Material &
    material_of(const Cell &cell) const
    {
      const auto entry = problem.materials.find(cell->material_id());
      return entry == problem.materials.end() ? problem.everywhere :
                                                entry->second;
    }

    template <typename Face>
    const Condition *
    condition_of(const Face &face) const
    {
      const auto entry = problem.conditions.find(boundary_id_of(face));
      return entry == problem.conditions.end() ? nullptr : &entry->second;
    }

    static UpdateFlags
    trace_flags()
    {
      return update_values | update_gradients | update_quadrature_points;
    }

    /**
     * Also reads #dof_values.
     */
    Trace
    trace_on(const FEValues<dim> &shapes)
    {
      const Cell cell = shapes.get_cell();
      typename DoFHandler<dim>::active_cell_iterator(cells.tria,
                                                     cell->level(),
                                                     cell->index(),
                                                     problem.dof_handler)
        ->get_dof_indices(dofs);
      solution(dofs, dof_values.data());

      // The diffusion may jump at the face, so it is taken from just inside.
      const auto &points = shapes.get_quadrature_points();
      Point<dim>  center;
      for (const Point<dim> &vertex : mapping.get_vertices(cell))
        center += vertex / cell->n_vertices();
      Trace result{
        points,
        std::vector<double>(points.size()),
        std::vector<Tensor<1, dim>>(points.size()),
        diffusion_at(material_of(cell).diffusion,
                     shifted(points,
                             [&](const auto q) {
                               const Tensor<1, dim> inward = center - points[q];
                               return std::min(0.1,
                                               1e-11 +
                                                 1e-14 * center.norm() /
                                                   (inward.norm() + 1e-300)) *
                                      inward;
                             })),
        cell->material_id()};

      for (const unsigned int i : shapes.dof_indices())
        for (unsigned int q = 0; q < points.size(); ++q)
          {
            result.values[q] += dof_values[i] * shapes.shape_value(i, q);
            result.gradients[q] += dof_values[i] * shapes.shape_grad(i, q);
          }
      return result;
    }



    double
    residual(const Cell &cell)
    {
      in_cell.reinit(cell);
      const auto     &points   = in_cell.get_quadrature_points();
      const Trace     u        = trace_on(in_cell);
      const Material &material = material_of(cell);
      const auto      alpha = scalars_at(material.reaction, "reaction", points);
      auto            r     = scalars_at(material.load, "load", points);
      const double    h     = size_of(in_cell.get_JxW_values(), dim);

      if (!material.diffusion.is_constant())
        for (unsigned int d = 0; d < dim; ++d)
          for (const double step : {-difference_step * h, difference_step * h})
            {
              const auto kappa =
                diffusion_at(material.diffusion, shifted(points, [&](auto) {
                               return step * Point<dim>::unit_vector(d);
                             }));
              for (unsigned int q = 0; q < points.size(); ++q)
                r[q] += (kappa[q] * u.gradients[q])[d] / (2 * step);
            }

      double sum = 0;
      for (unsigned int q = 0; q < points.size(); ++q)
        {
          Tensor<2, dim> hessian;
          for (const unsigned int i : in_cell.dof_indices())
            hessian += dof_values[i] * in_cell.shape_hessian(i, q);
          r[q] +=
            scalar_product(u.diffusion[q], hessian) - alpha[q] * u.values[q];
          sum += r[q] * r[q] * in_cell.JxW(q) /
                 std::max(trace(u.diffusion[q]) / (dim * h * h), alpha[q]);
        }
      return sum;
    }



    double
    size_of(const std::vector<double> &weights, const int dimension) const
    {
      return std::pow(std::accumulate(weights.begin(), weights.end(), 0.),
                      1. / dimension) /
             degree;
    }



    /**
     * Turns fluxes at the points of #on_face into residuals.
     */
    void
    subtract_natural_data(const Condition     &condition,
                          const Trace         &u,
                          const bool           has_normal,
                          std::vector<double> &fluxes) const
    {
      // Beyond this, the condition holds the value, and is weighed like that.
      constexpr double stiffest = 1e4;

      const auto &points = u.points;
      const auto  beta =
        scalars_at(condition.coefficient, "boundary datum", points);
      const double h = size_of(on_face->JxW, dim - 1);
      for (unsigned int q = 0; q < points.size(); ++q)
        {
          Site<dim> site;
          site.point       = points[q];
          site.normal      = double(has_normal) * on_face->normals[q];
          site.material_id = u.material_id;
          fluxes[q] += beta[q] * u.values[q] - condition.flux(site);
          if (const double stiffness =
                beta[q] * h * dim / trace(u.diffusion[q]);
              stiffness > stiffest)
            fluxes[q] /= stiffness;
        }
    }

    /**
     * The face terms at the points of #on_face.
     */
    double
    jumps(const Trace           &a,
          const Trace           &b,
          const bool             with_flux,
          const Condition *const inner_condition = nullptr) const
    {
      const double h = size_of(on_face->JxW, dim - 1);

      std::vector<double> fluxes(a.points.size());
      for (unsigned int q = 0; q < fluxes.size(); ++q)
        fluxes[q] =
          (a.diffusion[q] * a.gradients[q] - b.diffusion[q] * b.gradients[q]) *
          on_face->normals[q];
      if (inner_condition)
        subtract_natural_data(*inner_condition, a, false, fluxes);

      double sum = 0;
      for (unsigned int q = 0; q < fluxes.size(); ++q)
        {
          const auto  &normal = on_face->normals[q];
          const double k_a    = trace(a.diffusion[q]) / dim,
                       k_b    = trace(b.diffusion[q]) / dim;
          const double flux   = fluxes[q];
          const double value  = a.values[q] - b.values[q];
          const auto   slope =
            tangential_part(a.gradients[q] - b.gradients[q], normal);
          sum += on_face->JxW[q] *
                 (with_flux * h * flux * flux / std::max(k_a, k_b) +
                  std::min(k_a, k_b) *
                    (h * slope.norm_square() + value * value / h));
        }
      return sum;
    }



    double
    boundary_terms(const Trace &u, const types::boundary_id id) const
    {
      const auto entry = problem.conditions.find(id);
      AssertThrow(entry != problem.conditions.end(),
                  ExcMessage(
                    "ErrorEstimator has no condition for the boundary id " +
                    std::to_string(id) +
                    ". Call set_dirichlet() or set_natural()."));
      const Condition &condition = entry->second;

      const auto  &points  = u.points;
      const auto  &normals = on_face->normals;
      const double h       = size_of(on_face->JxW, dim - 1);
      const auto   data    = [&](const auto &where) {
        return scalars_at(condition.coefficient, "boundary datum", where);
      };

      if (!condition.flux)
        {
          Trace g{points,
                  data(points),
                  std::vector<Tensor<1, dim>>(points.size()),
                  u.diffusion};
          for (unsigned int d = 0; d < dim; ++d)
            for (const double step :
                 {-difference_step * h, difference_step * h})
              {
                const auto beside = data(shifted(points, [&](const auto q) {
                  return step * tangential_part<dim>(Point<dim>::unit_vector(d),
                                                     normals[q]);
                }));
                for (unsigned int q = 0; q < points.size(); ++q)
                  g.gradients[q][d] += beside[q] / (2 * step);
              }
          return jumps(u, g, false);
        }

      std::vector<double> residuals(points.size());
      for (unsigned int q = 0; q < points.size(); ++q)
        residuals[q] = u.diffusion[q] * u.gradients[q] * normals[q];
      subtract_natural_data(condition, u, true, residuals);
      double sum = 0;
      for (unsigned int q = 0; q < points.size(); ++q)
        sum += residuals[q] * residuals[q] * on_face->JxW[q] * h * dim /
               trace(u.diffusion[q]);
      return sum;
    }

    const ErrorEstimator         &problem;
    const internal::VectorReader &solution;
    const Mapping<dim>           &mapping;
    const FiniteElement<dim>     &fe;
    const unsigned int            degree;

    FEValues<dim>                            in_cell;
    const internal::CellLayout<dim>          cells;
    std::optional<internal::FaceValues<dim>> on_face;

    std::vector<types::global_dof_index> dofs;
    std::vector<double>                  dof_values;
  };



  template <int dim>
  double
  ErrorEstimator<dim>::run(const internal::VectorReader &solution,
                           Vector<float>                &indicators) const
  {
    internal::require_dofs(*dof_handler);
    AssertThrow(dof_handler->get_fe_collection().size() == 1 &&
                  dof_handler->get_fe().n_components() == 1,
                ExcMessage(
                  "ErrorEstimator needs one scalar element. For flow and "
                  "elasticity use SystemErrorEstimator, or else copy a "
                  "component to a DoFHandler of its own."));

    AssertThrow(!internal::is_for_plates(dof_handler->get_fe()),
                ExcMessage("ErrorEstimator is for problems of second order. "
                           "Use PlateErrorEstimator."));
    const MPI_Comm      communicator = internal::communicator_of(*dof_handler);
    std::vector<double> squares(
      dof_handler->get_triangulation().n_active_cells());
    internal::throw_on_all_ranks(communicator, [&]() {
      Worker(*this, solution).add_terms(squares);
    });

    return internal::write_indicators(squares, communicator, indicators);
  }

  template class ErrorEstimator<2>;
  template class ErrorEstimator<3>;
} // namespace ncfe
