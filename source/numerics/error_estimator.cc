#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/base/messages.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/grid/periodic_partner.h>
#include <ncfe/numerics/error_estimator.h>
#include <ncfe/numerics/indicators.h>

#include <numeric>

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
    using Cell = typename DoFHandler<dim>::cell_iterator;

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
      , on_face(mapping,
                fe,
                QGauss<dim - 1>(fe.degree + 1),
                trace_flags() | update_normal_vectors | update_JxW_values)
      , behind_face(mapping, fe, on_face.get_quadrature(), trace_flags())
      , behind_subface(mapping, fe, on_face.get_quadrature(), trace_flags())
      , dofs(fe.n_dofs_per_cell())
      , dof_values(fe.n_dofs_per_cell())
    {}

    /**
     * Adds the squares. A face is integrated from its finer side, and once if
     * both sides are owned.
     */
    void
    add_terms_of(const Cell &cell, std::vector<double> &squares)
    {
      double &own = squares[cell->active_cell_index()];
      own += residual(cell);
      for (const unsigned int f : cell->face_indices())
        if (cell->has_periodic_neighbor(f))
          own += periodic_jumps(cell, f) / 2;
        else if (const Condition *condition = condition_of(cell->face(f));
                 cell->at_boundary(f) || (condition && !condition->flux))
          own += boundary_terms(cell, f);
        else if (cell->face(f)->has_children())
          {
            for (unsigned int s = 0; s < cell->face(f)->n_active_descendants();
                 ++s)
              if (const Cell fine = cell->neighbor_child_on_subface(f, s);
                  !fine->is_locally_owned())
                own += interior_jumps(fine, cell->neighbor_face_no(f)) / 2;
          }
        else if (const Cell neighbor = cell->neighbor(f);
                 !neighbor->is_locally_owned() ||
                 cell->neighbor_is_coarser(f) || cell < neighbor)
          {
            const double half = interior_jumps(cell, f) / 2;
            own += half;
            if (neighbor->is_locally_owned())
              squares[neighbor->active_cell_index()] += half;
          }
    }

  private:
    struct Trace
    {
      std::vector<double>                  values;
      std::vector<Tensor<1, dim>>          gradients;
      std::vector<SymmetricTensor<2, dim>> diffusion;
    };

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
    trace_on(const Cell &cell, const FEValuesBase<dim> &shapes)
    {
      cell->get_dof_indices(dofs);
      solution(dofs, dof_values.data());

      // The diffusion may jump at the face, so it is taken from just inside.
      const auto &points = shapes.get_quadrature_points();
      Point<dim>  center;
      for (const Point<dim> &vertex : mapping.get_vertices(cell))
        center += vertex / cell->n_vertices();
      Trace result{
        std::vector<double>(points.size()),
        std::vector<Tensor<1, dim>>(points.size()),
        diffusion_at(problem.diffusion, shifted(points, [&](const auto q) {
                       const Tensor<1, dim> inward = center - points[q];
                       return std::min(0.1,
                                       1e-11 + 1e-14 * center.norm() /
                                                 (inward.norm() + 1e-300)) *
                              inward;
                     }))};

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
      const auto  &points = in_cell.get_quadrature_points();
      const Trace  u      = trace_on(cell, in_cell);
      const auto   alpha  = scalars_at(problem.reaction, "reaction", points);
      auto         r      = scalars_at(problem.load, "load", points);
      const double h      = size_of(in_cell, dim);

      if (!problem.diffusion.is_constant())
        for (unsigned int d = 0; d < dim; ++d)
          for (const double step : {-difference_step * h, difference_step * h})
            {
              const auto kappa =
                diffusion_at(problem.diffusion, shifted(points, [&](auto) {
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
    size_of(const FEValuesBase<dim> &values, const int dimension) const
    {
      const auto &weights = values.get_JxW_values();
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

      const auto &points = on_face.get_quadrature_points();
      const auto  beta =
        scalars_at(condition.coefficient, "boundary datum", points);
      const double h = size_of(on_face, dim - 1);
      for (unsigned int q = 0; q < points.size(); ++q)
        {
          fluxes[q] +=
            beta[q] * u.values[q] -
            condition.flux(points[q],
                           double(has_normal) * on_face.normal_vector(q));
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
    jumps(const Trace &a, const Trace &b, const bool with_flux = true) const
    {
      const double h = size_of(on_face, dim - 1);

      std::vector<double> fluxes(on_face.n_quadrature_points);
      for (const unsigned int q : on_face.quadrature_point_indices())
        fluxes[q] =
          (a.diffusion[q] * a.gradients[q] - b.diffusion[q] * b.gradients[q]) *
          on_face.normal_vector(q);
      if (const auto face = on_face.get_cell()->face(on_face.get_face_number());
          with_flux && !face->at_boundary() && condition_of(face))
        subtract_natural_data(*condition_of(face), a, false, fluxes);

      double sum = 0;
      for (const unsigned int q : on_face.quadrature_point_indices())
        {
          const auto  &normal = on_face.normal_vector(q);
          const double k_a    = trace(a.diffusion[q]) / dim,
                       k_b    = trace(b.diffusion[q]) / dim;
          const double flux   = fluxes[q];
          const double value  = a.values[q] - b.values[q];
          const auto   slope =
            tangential_part(a.gradients[q] - b.gradients[q], normal);
          sum +=
            on_face.JxW(q) * (with_flux * h * flux * flux / std::max(k_a, k_b) +
                              std::min(k_a, k_b) *
                                (h * slope.norm_square() + value * value / h));
        }
      return sum;
    }



    /**
     * The neighbor must not be finer.
     */
    double
    interior_jumps(const Cell &cell, const unsigned int f)
    {
      on_face.reinit(cell, f);
      const Cell neighbor = cell->neighbor(f);
      if (internal::reversed_edges(cell) != 0 ||
          internal::reversed_edges(neighbor) != 0)
        return translated_jumps(cell, f, neighbor, {});
      if (!cell->neighbor_is_coarser(f))
        {
          behind_face.reinit(neighbor, cell->neighbor_of_neighbor(f));
          return jumps(trace_on(cell, on_face),
                       trace_on(neighbor, behind_face));
        }
      const auto [face_no, subface_no] = cell->neighbor_of_coarser_neighbor(f);
      behind_subface.reinit(neighbor, face_no, subface_no);
      return jumps(trace_on(cell, on_face), trace_on(neighbor, behind_subface));
    }



    double
    periodic_jumps(const Cell &cell, const unsigned int f)
    {
      const auto [shift, other_f] = internal::periodic_partner(cell, f);
      const Cell neighbor         = cell->periodic_neighbor(f);
      if (neighbor->is_active())
        return translated_jumps(cell, f, neighbor, shift);
      double sum = 0;
      for (const Cell &child : neighbor->child_iterators())
        if (child->at_boundary(other_f))
          sum += translated_jumps(child, other_f, cell, -shift);
      return sum;
    }



    /**
     * Finds the points by position, since periodic faces have any orientation.
     */
    double
    translated_jumps(const Cell           &cell,
                     const unsigned int    f,
                     const Cell           &neighbor,
                     const Tensor<1, dim> &shift)
    {
      on_face.reinit(cell, f);
      const CellGeometry<dim> geometry =
        internal::GeometryReader<dim>(mapping)(neighbor);
      std::vector<Point<dim>> points;
      for (const Point<dim> &x : on_face.get_quadrature_points())
        {
          const Point<dim> &point =
            points.emplace_back(geometry.unit_point(x + shift));
          AssertThrow(
            GeometryInfo<dim>::is_inside_unit_cell(point, 1e-4) &&
              !GeometryInfo<dim>::is_inside_unit_cell(point, -1e-4),
            ExcMessage(
              "The periodic face at " + internal::describe(x) +
              " is no translate of its partner, which ErrorEstimator needs."));
        }
      FEValues<dim> behind(mapping, fe, Quadrature<dim>(points), trace_flags());
      behind.reinit(neighbor);
      return jumps(trace_on(cell, on_face), trace_on(neighbor, behind));
    }



    double
    boundary_terms(const Cell &cell, const unsigned int f)
    {
      const auto id    = boundary_id_of(cell->face(f));
      const auto entry = problem.conditions.find(id);
      AssertThrow(entry != problem.conditions.end(),
                  ExcMessage(
                    "ErrorEstimator has no condition for the boundary id " +
                    std::to_string(id) +
                    ". Call set_dirichlet() or set_natural()."));
      const Condition &condition = entry->second;

      on_face.reinit(cell, f);
      const Trace  u       = trace_on(cell, on_face);
      const auto  &points  = on_face.get_quadrature_points();
      const auto  &normals = on_face.get_normal_vectors();
      const double h       = size_of(on_face, dim - 1);
      const auto   data    = [&](const auto &where) {
        return scalars_at(condition.coefficient, "boundary datum", where);
      };

      if (!condition.flux)
        {
          Trace g{data(points),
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
        sum += residuals[q] * residuals[q] * on_face.JxW(q) * h * dim /
               trace(u.diffusion[q]);
      return sum;
    }

    const ErrorEstimator         &problem;
    const internal::VectorReader &solution;
    const Mapping<dim>           &mapping;
    const FiniteElement<dim>     &fe;
    const unsigned int            degree;

    FEValues<dim>        in_cell;
    FEFaceValues<dim>    on_face, behind_face;
    FESubfaceValues<dim> behind_subface;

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
                ExcMessage("ErrorEstimator needs one scalar element. Copy a "
                           "component to a DoFHandler of its own."));

    AssertThrow(!internal::is_for_plates(dof_handler->get_fe()),
                ExcMessage("ErrorEstimator is for problems of second order. "
                           "Use PlateErrorEstimator."));
    const MPI_Comm      communicator = internal::communicator_of(*dof_handler);
    std::vector<double> squares(
      dof_handler->get_triangulation().n_active_cells());
    internal::throw_on_all_ranks(communicator, [&]() {
      Worker worker(*this, solution);
      for (const auto &cell : dof_handler->active_cell_iterators())
        if (cell->is_locally_owned())
          worker.add_terms_of(cell, squares);
    });

    return internal::write_indicators(squares, communicator, indicators);
  }

  template class ErrorEstimator<2>;
  template class ErrorEstimator<3>;
} // namespace ncfe
