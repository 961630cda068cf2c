#include <deal.II/base/quadrature_lib.h>

#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/grid/axisymmetry.h>
#include <ncfe/grid/inner_faces.h>
#include <ncfe/numerics/indicators.h>
#include <ncfe/numerics/system_error_estimator.h>

#include "../assembly/face_values.h"

namespace ncfe
{
  template <int dim>
  class SystemErrorEstimator<dim>::Worker
  {
  public:
    using Faces = internal::FaceLayout<dim>;

    Worker(const SystemErrorEstimator   &problem,
           const internal::VectorReader &solution)
      : problem(problem)
      , solution(solution)
      , fe(problem.dof_handler->get_fe())
      , degree(std::max(1u, internal::complete_degree_of(fe.base_element(0))))
      , cells(problem.dof_handler->get_triangulation(),
              internal::CellLayout<dim>::Content::with_ghost_cells)
      , dofs(fe.n_dofs_per_cell())
      , dof_values(dofs.size())
    {}

    void
    add_terms(std::vector<double> &squares)
    {
      const Mapping<dim> &mapping =
        problem.mapping ? *problem.mapping : default_mapping(fe);
      const UpdateFlags flags =
        update_values | update_gradients | update_quadrature_points;
      FEValues<dim> in_cell(mapping,
                            fe,
                            default_quadrature(fe),
                            flags | update_hessians | update_JxW_values);
      for (std::size_t c = 0; c < cells.size(); ++c)
        {
          in_cell.reinit(cells[c]);
          squares[cells[c]->active_cell_index()] = residuals(in_cell);
        }

      for (const Faces &faces :
           {Faces::boundary(cells), Faces::interior(cells)})
        {
          internal::FaceValues<dim> values(mapping,
                                           fe,
                                           QGauss<dim - 1>(fe.degree + 1),
                                           flags | update_jacobians,
                                           cells,
                                           faces);
          for (const auto &face : faces.faces)
            {
              const auto         cell = cells[face.cells[0]];
              const unsigned int f    = faces.groups[face.group].face_no[0];
              if (faces.n_sides == 1 &&
                  (!cell->at_boundary(f) || cell->has_periodic_neighbor(f)))
                continue;
              const double square = jumps(values, face, f, faces.n_sides == 1);
              for (unsigned int side = 0; side < faces.n_sides; ++side)
                if (face.cells[side] < cells.size())
                  squares[cells[face.cells[side]]->active_cell_index()] +=
                    square / faces.n_sides;
            }
        }
    }

  private:
    struct Trace
    {
      Site<dim>      site;
      Tensor<1, dim> value;
      Tensor<2, dim> stress;
      double         stiffness;

      /// That of the symmetric law, also where #stress lacks the transpose.
      Tensor<2, dim> shear;

      Tensor<2, dim> without_transpose;
    };

    double
    weight_at(const Point<dim> &point) const
    {
      return problem.is_axisymmetric ? circumference(point) : 1;
    }

    static Site<dim>
    site_at(const FEValues<dim> &shapes, const unsigned int q)
    {
      Site<dim> site;
      site.point       = shapes.quadrature_point(q);
      site.cell        = shapes.get_cell();
      site.material_id = site.cell->material_id();
      return site;
    }

    static Tensor<1, dim>
    or_zero(const VectorField &field, const Site<dim> &site)
    {
      return field ? field(site) : Tensor<1, dim>();
    }

    std::vector<FieldJets<dim>>
    fields_on(const FEValues<dim> &shapes)
    {
      const auto cell = shapes.get_cell();
      typename DoFHandler<dim>::active_cell_iterator(cells.tria,
                                                     cell->level(),
                                                     cell->index(),
                                                     problem.dof_handler)
        ->get_dof_indices(dofs);
      solution(dofs, dof_values.data());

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
              if (shapes.get_update_flags() & update_hessians)
                hessians[c] += dof_values[i] * shapes.shape_hessian(i, q);
            }
          for (unsigned int c = 0; c < dim; ++c)
            {
              fields[q].set_component(c, values[c], gradients[c], hessians[c]);
              fields[q].pressure.gradient[c] = gradients[dim][c];
            }
          fields[q].pressure.value = values[dim];
          if (problem.is_axisymmetric)
            fields[q].revolve(radius_in<dim>(cell, shapes.quadrature_point(q)));
        }
      return fields;
    }

    double
    residuals(const FEValues<dim> &in_cell)
    {
      const auto   fields = fields_on(in_cell);
      const double h =
        std::pow(measure_of<dim>(in_cell.get_cell()), 1. / dim) / degree;

      double sum = 0;
      for (const unsigned int q : in_cell.quadrature_point_indices())
        {
          const Site<dim> site     = site_at(in_cell, q);
          const Law       law      = problem.law(site, true);
          const double    k        = (law.a + law.b).value;
          const auto      momentum = or_zero(problem.load, site) -
                                fields[q].force(law, problem.convection);
          const double mass = fe.n_components() > dim ?
                                fields[q].divergence() +
                                  law.compliance * fields[q].pressure.value :
                                0;
          sum += weight_at(site.point) * in_cell.JxW(q) *
                 (h * h * momentum.norm_square() / k + k * mass * mass);
        }
      return sum;
    }

    std::vector<Trace>
    traces_on(const FEValues<dim> &shapes)
    {
      // The law may jump at the face, so it is taken from just inside.
      const Point<dim> center = shapes.get_cell()->center();
      const double     inset  = 1e-8 + 4 * relative_rounding(shapes.get_cell());
      std::vector<Trace> traces;
      for (const FieldJets<dim> &field : fields_on(shapes))
        {
          const Site<dim> site   = site_at(shapes, traces.size());
          Site<dim>       inside = site;
          inside.point += inset * (center - site.point);
          const Law law = problem.law(inside, false);
          traces.push_back({site,
                            field.value,
                            field.stress(law),
                            (law.a + law.b).value,
                            field.stress({law.a, law.a, 0.}),
                            field.stress({law.a, 0., law.lambda})});
        }
      return traces;
    }

    double
    jumps(internal::FaceValues<dim>  &values,
          const typename Faces::Face &face,
          const unsigned int          f,
          const bool                  is_boundary)
    {
      const auto inside = traces_on(values.reinit(face, 0));
      const auto behind =
        is_boundary ? inside : traces_on(values.reinit(face, 1));
      const auto stock_face = cells[face.cells[0]]->face(f);
      const auto id         = boundary_id_of(stock_face);
      const auto condition  = problem.conditions.find(id);
      AssertThrow(!is_boundary || condition != problem.conditions.end(),
                  ExcMessage("SystemErrorEstimator has no condition for the "
                             "boundary id " +
                             std::to_string(id) + ". Call set_condition()."));

      const double h   = stock_face->diameter() / degree;
      double       sum = 0;
      for (unsigned int q = 0; q < inside.size(); ++q)
        {
          const Trace   &a = inside[q], &b = behind[q];
          Tensor<1, dim> slip = a.value - b.value,
                         traction =
                           (is_boundary ? a.stress : a.stress - b.stress) *
                           values.normals[q];

          // A load on the face, or the reaction of a support, is no error.
          if (condition != problem.conditions.end() &&
              is_boundary == stock_face->at_boundary())
            {
              const auto &[value, prescribed, load, slips, omits_transpose] =
                condition->second;
              Site<dim> site   = a.site;
              site.face_no     = f;
              site.normal      = values.normals[q];
              site.boundary_id = id;
              if (omits_transpose && is_boundary)
                traction = a.without_transpose * site.normal;
              if (!prescribed.all())
                traction -= or_zero(load, site);
              const auto miss =
                is_boundary ? a.value - or_zero(value, site) : slip;
              for (unsigned int c = 0; c < dim; ++c)
                if (prescribed[c])
                  std::tie(traction[c], slip[c]) = std::pair(0., miss[c]);
              if (slips)
                {
                  traction = a.shear * site.normal;
                  traction -= (traction * site.normal) * site.normal;
                  slip = 0;
                }
            }
          sum +=
            weight_at(a.site.point) * values.JxW[q] *
            (h * traction.norm_square() / std::max(a.stiffness, b.stiffness) +
             std::min(a.stiffness, b.stiffness) * slip.norm_square() / h);
        }
      return sum;
    }

    const SystemErrorEstimator     &problem;
    const internal::VectorReader   &solution;
    const FiniteElement<dim>       &fe;
    const unsigned int              degree;
    const internal::CellLayout<dim> cells;

    std::vector<types::global_dof_index> dofs;
    std::vector<double>                  dof_values;
  };



  template <int dim>
  double
  SystemErrorEstimator<dim>::run(const internal::VectorReader &solution,
                                 Vector<float>                &indicators) const
  {
    internal::require_one_element(*dof_handler);
    const FiniteElement<dim> &fe = dof_handler->get_fe();
    AssertThrow(fe.is_primitive() &&
                  (fe.n_components() == dim || fe.n_components() == dim + 1),
                ExcMessage(
                  "SystemErrorEstimator needs a system of scalar "
                  "elements: one per direction, and perhaps a pressure. "
                  "For one alone, use ErrorEstimator."));

    std::vector<double> squares(
      dof_handler->get_triangulation().n_active_cells());
    throw_on_all_ranks(communicator_of(*dof_handler),
                       [&]() { Worker(*this, solution).add_terms(squares); });
    return internal::write_indicators(squares,
                                      communicator_of(*dof_handler),
                                      indicators);
  }



  template class SystemErrorEstimator<2>;
  template class SystemErrorEstimator<3>;
} // namespace ncfe
