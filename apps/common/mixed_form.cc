#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/grid/inner_faces.h>

#include "mixed_form.h"

namespace ncfe::apps
{
  template <int dim>
  MixedForm<dim>::MixedForm(const VectorProblem<dim>  &problem,
                            const Discretization<dim> &discretization,
                            const FiniteElement<dim>  &fe,
                            const double               pressure_unit)
    : dofs(fe.n_dofs_per_cell())
    , matrix(dofs.size())
    , rhs(dofs.size())
    , schur(dofs.size())
    , problem(problem)
    , fe(fe)
    , leaves(internal::leaves_of(fe))
    , pressure_unit(pressure_unit)
    , shapes(discretization.rule.mapping(),
             *discretization.fe,
             discretization.rule.fixed_rule(),
             update_values | update_gradients | update_quadrature_points |
               update_JxW_values)
    , traces(default_mapping(fe),
             *discretization.fe,
             discretization.rule.face_rule(),
             update_values | update_quadrature_points | update_normal_vectors |
               update_JxW_values)
    , state(dofs.size())
  {
    if (leaves.size() > dim)
      pressures.emplace(shapes.get_mapping(),
                        *leaves[dim].element,
                        shapes.get_quadrature(),
                        update_values);
  }



  template <int dim>
  void
  MixedForm<dim>::integrate(const Cell         &cell,
                            const double        theta,
                            const GlobalVector &iterate)
  {
    const typename Triangulation<dim>::cell_iterator geometry(cell);
    shapes.reinit(geometry);
    if (pressures)
      {
        pressures->reinit(geometry);
        compute_warp_corrections(shapes, corrections);
      }
    cell->get_dof_indices(dofs);
    if (theta != 0)
      cell->get_dof_values(iterate, state);

    matrix = 0;
    rhs    = 0;
    schur  = 0;
    for (const unsigned int q : shapes.quadrature_point_indices())
      {
        const Point<dim>      &x = shapes.quadrature_point(q);
        const DiscreteLaw<dim> law(problem, fe, cell->material_id(), x);
        add_stress(q, law);
        add_pressure(q, law);
        if (theta != 0)
          add_convection(q, theta);
        add_load(shapes, q, problem.source_at(cell->material_id(), x));
      }
    add_tractions(cell);
  }



  template <int dim>
  void
  MixedForm<dim>::add_stress(const unsigned int q, const DiscreteLaw<dim> &law)
  {
    const double a = law.a.value, b = law.b.value, lambda = law.lambda.value;
    for (const unsigned int i : shapes.dof_indices())
      {
        const Tensor<1, dim> test = shapes.shape_grad(i, q) * shapes.JxW(q);
        for (const unsigned int j : shapes.dof_indices())
          {
            const Tensor<1, dim> &trial     = shapes.shape_grad(j, q);
            const double          laplacian = a * (test * trial);
            for (unsigned int c = 0; c < dim; ++c)
              {
                double *const row = &matrix(leaves[c].cell_dofs[i], 0);
                row[leaves[c].cell_dofs[j]] += laplacian;
                for (unsigned int d = 0; d < dim && b != 0; ++d)
                  row[leaves[d].cell_dofs[j]] +=
                    b * test[d] * trial[c] + lambda * test[c] * trial[d];
              }
          }
      }
  }



  template <int dim>
  void
  MixedForm<dim>::add_pressure(const unsigned int      q,
                               const DiscreteLaw<dim> &law)
  {
    if (!pressures)
      return;
    const auto &of_pressure = leaves[dim].cell_dofs;
    for (const unsigned int k : pressures->dof_indices())
      {
        const double test =
          pressure_unit * pressures->shape_value(k, q) * shapes.JxW(q);
        for (const unsigned int i : shapes.dof_indices())
          for (unsigned int c = 0; c < dim; ++c)
            matrix(leaves[c].cell_dofs[i], of_pressure[k]) =
              matrix(of_pressure[k], leaves[c].cell_dofs[i]) -=
              test * (shapes.shape_grad(i, q)[c] + corrections[i][c]);

        for (const unsigned int l : pressures->dof_indices())
          matrix(of_pressure[k], of_pressure[l]) -=
            law.compliance * test * pressure_unit *
            pressures->shape_value(l, q);
        schur(of_pressure[k]) += (law.compliance + 1 / law.stiffness()) * test *
                                 pressure_unit * pressures->shape_value(k, q);
      }
  }



  template <int dim>
  void
  MixedForm<dim>::add_convection(const unsigned int q, const double theta)
  {
    Tensor<1, dim> u;
    Tensor<2, dim> gradient;
    for (const unsigned int i : shapes.dof_indices())
      for (unsigned int c = 0; c < dim; ++c)
        {
          u[c] += state[leaves[c].cell_dofs[i]] * shapes.shape_value(i, q);
          gradient[c] +=
            state[leaves[c].cell_dofs[i]] * shapes.shape_grad(i, q);
        }

    for (const unsigned int j : shapes.dof_indices())
      {
        Tensor<2, dim> derivative = gradient * shapes.shape_value(j, q);
        for (unsigned int c = 0; c < dim; ++c)
          derivative[c][c] += u * shapes.shape_grad(j, q);
        derivative *= theta * shapes.JxW(q);

        for (const unsigned int i : shapes.dof_indices())
          for (unsigned int c = 0; c < dim; ++c)
            for (unsigned int d = 0; d < dim; ++d)
              matrix(leaves[c].cell_dofs[i], leaves[d].cell_dofs[j]) +=
                derivative[c][d] * shapes.shape_value(i, q);
      }
    add_load(shapes, q, theta * (gradient * u));
  }



  template <int dim>
  void
  MixedForm<dim>::add_load(const FEValuesBase<dim> &values,
                           const unsigned int       q,
                           const Tensor<1, dim>    &load)
  {
    for (const unsigned int i : values.dof_indices())
      for (unsigned int c = 0; c < dim; ++c)
        rhs(leaves[c].cell_dofs[i]) +=
          load[c] * values.shape_value(i, q) * values.JxW(q);
  }



  template <int dim>
  void
  MixedForm<dim>::add_tractions(const Cell &cell)
  {
    for (const unsigned int f : cell->face_indices())
      {
        if (!has_boundary_id(cell->face(f)))
          continue;
        const auto &condition =
          problem.conditions.at(boundary_id_of(cell->face(f)));
        if (!condition.has_traction())
          continue;

        traces.reinit(typename Triangulation<dim>::cell_iterator(cell), f);
        for (const unsigned int q : traces.quadrature_point_indices())
          {
            Tensor<1, dim> g =
              problem.traction_at(condition,
                                  cell->material_id(),
                                  traces.quadrature_point(q),
                                  double(cell->at_boundary(f)) *
                                    traces.normal_vector(q));
            for (unsigned int c = 0; c < dim; ++c)
              g[c] *= !condition.prescribed[c];
            add_load(traces, q, share_of_cell(cell->face(f)) * g);
          }
      }
  }



  template class MixedForm<2>;
  template class MixedForm<3>;
} // namespace ncfe::apps
