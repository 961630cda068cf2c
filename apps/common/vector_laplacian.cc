#include <deal.II/dofs/dof_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/boundary_values.h>
#include <ncfe/fe/components.h>
#include <ncfe/solvers/multigrid.h>

#include "preconditioner.h"
#include "sparsity.h"
#include "vector_laplacian.h"

namespace ncfe::apps
{
  template <int dim>
  VectorLaplacian<dim>::VectorLaplacian(
    const VectorProblem<dim>  &problem,
    const Discretization<dim> &discretization,
    const Mesh<dim>           &mesh,
    const DoFHandler<dim>     &system_dofs)
    : dof_handler(mesh.triangulation)
  {
    dof_handler.distribute_dofs(*discretization.fe);
    input.reinit(dof_handler.locally_owned_dofs(), MPI_COMM_WORLD);
    output.reinit(input);
    locate_components(system_dofs);

    for (unsigned int c = 0; c < dim; ++c)
      {
        std::set<types::boundary_id> prescribed;
        for (const auto &[id, condition] : problem.conditions)
          if (condition.prescribed[c])
            prescribed.insert(id);
        if (scalars.empty() || scalars.back().prescribed != prescribed)
          {
            scalars.emplace_back().prescribed = prescribed;
            set_up(scalars.back(), problem, discretization, mesh);
          }
        of_component[c] = &scalars.back();
      }
  }



  template <int dim>
  void
  VectorLaplacian<dim>::locate_components(const DoFHandler<dim> &system_dofs)
  {
    const auto      leaves = internal::leaves_of(system_dofs.get_fe());
    const IndexSet &owned  = dof_handler.locally_owned_dofs();
    positions.fill(std::vector<unsigned int>(owned.n_elements()));

    std::vector<types::global_dof_index> dofs(
      dof_handler.get_fe().n_dofs_per_cell()),
      all(system_dofs.get_fe().n_dofs_per_cell());
    for (auto cell = dof_handler.begin_active(),
              twin = system_dofs.begin_active();
         cell != dof_handler.end();
         ++cell, ++twin)
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(dofs);
          twin->get_dof_indices(all);
          for (unsigned int i = 0; i < dofs.size(); ++i)
            for (unsigned int c = 0; c < dim && owned.is_element(dofs[i]); ++c)
              positions[c][owned.index_within_set(dofs[i])] =
                system_dofs.locally_owned_dofs().index_within_set(
                  all[leaves[c].cell_dofs[i]]);
        }
  }



  template <int dim>
  void
  VectorLaplacian<dim>::set_up(Scalar                    &scalar,
                               const VectorProblem<dim>  &problem,
                               const Discretization<dim> &discretization,
                               const Mesh<dim>           &mesh) const
  {
    internal::reinit_constraints(scalar.constraints, dof_handler);
    mesh.make_constraints(dof_handler, scalar.constraints);
    for (const types::boundary_id id : scalar.prescribed)
      ncfe::interpolate_boundary_values(dof_handler,
                                        id,
                                        Functions::ZeroFunction<dim>(),
                                        scalar.constraints);
    scalar.constraints.close();

    // The coefficient depends on the material, which EllipticAssembler does
    // not know.
    FEValues<dim> values(discretization.rule.mapping(),
                         dof_handler.get_fe(),
                         discretization.rule.fixed_rule(),
                         update_gradients | update_quadrature_points |
                           update_JxW_values);
    const auto    integrate =
      [&](const typename Triangulation<dim>::cell_iterator &cell,
          FullMatrix<double>                               &matrix) {
        values.reinit(cell);
        matrix = 0;
        for (const unsigned int q : values.quadrature_point_indices())
          {
            const auto law =
              problem.law_at(cell->material_id(), values.quadrature_point(q));
            const double weight = (law.a.value + law.b.value) * values.JxW(q);
            for (const unsigned int i : values.dof_indices())
              for (const unsigned int j : values.dof_indices())
                matrix(i, j) +=
                  weight * (values.shape_grad(i, q) * values.shape_grad(j, q));
          }
      };

    if (suits_multigrid(dof_handler))
      {
        const auto multigrid = std::make_shared<PreconditionMultigrid>();
        multigrid->initialize(dof_handler, scalar.constraints, integrate);
        scalar.inverse = LinearSolver::as_inverse(multigrid);
        return;
      }

    reinit_matrix(scalar.matrix, dof_handler, scalar.constraints);
    FullMatrix<double>                   cell_matrix(values.dofs_per_cell);
    std::vector<types::global_dof_index> dofs(values.dofs_per_cell);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          integrate(cell, cell_matrix);
          cell->get_dof_indices(dofs);
          scalar.constraints.distribute_local_to_global(cell_matrix,
                                                        dofs,
                                                        scalar.matrix);
        }
    scalar.matrix.compress(VectorOperation::add);
    scalar.inverse = second_order_preconditioner(dof_handler,
                                                 scalar.constraints,
                                                 scalar.matrix);
  }



  template <int dim>
  void
  VectorLaplacian<dim>::apply(GlobalVector       &result,
                              const GlobalVector &source) const
  {
    const double *const from = source.begin();
    double *const       to   = result.begin();
    for (unsigned int c = 0; c < dim; ++c)
      {
        std::transform(positions[c].begin(),
                       positions[c].end(),
                       input.begin(),
                       [from](const unsigned int k) { return from[k]; });
        of_component[c]->inverse(output, input);
        const double *value = output.begin();
        for (const unsigned int k : positions[c])
          to[k] = *value++;
      }
  }



  template class VectorLaplacian<2>;
  template class VectorLaplacian<3>;
} // namespace ncfe::apps
