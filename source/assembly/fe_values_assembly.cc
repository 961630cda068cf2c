#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

#include "elliptic_form.h"

namespace ncfe::internal
{
  template <int dim>
  void
  assemble_with_fe_values(const EllipticForm<dim> &form,
                          const AssemblyTarget    &target)
  {
    FEValues<dim>      fe_values(*form.mapping,
                            form.dof_handler->get_fe(),
                            form.quadrature,
                            update_values | update_gradients |
                              update_quadrature_points | update_JxW_values);
    const unsigned int n            = fe_values.dofs_per_cell;
    const unsigned int n_components = form.diffusion.n_components();

    FullMatrix<double>   matrix(n, n);
    Vector<double>       vector(n);
    AssemblyTarget::DoFs dofs(n);
    std::vector<double>  diffusion, reaction, load(form.quadrature.size());

    for (const auto &cell : form.dof_handler->active_cell_iterators())
      if (cell->is_locally_owned())
        {
          fe_values.reinit(cell);
          const auto &points = fe_values.get_quadrature_points();
          form.diffusion.evaluate(points, "diffusion", diffusion);
          form.reaction.evaluate(points, "reaction", reaction);
          if (target.add_to_vector)
            form.load.evaluate(points, "load", load);

          matrix = 0;
          vector = 0;
          for (const unsigned int q : fe_values.quadrature_point_indices())
            {
              SymmetricTensor<2, dim> kappa;
              for (unsigned int k = 0;
                   k < std::max<unsigned int>(dim, n_components);
                   ++k)
                kappa.access_raw_entry(k) =
                  diffusion[q * n_components + k % n_components];

              for (unsigned int i = 0; i < n; ++i)
                {
                  const double value =
                    fe_values.shape_value(i, q) * fe_values.JxW(q);
                  const Tensor<1, dim> flux =
                    kappa * fe_values.shape_grad(i, q) * fe_values.JxW(q);
                  for (unsigned int j = 0; j < n; ++j)
                    matrix(i, j) +=
                      flux * fe_values.shape_grad(j, q) +
                      reaction[q] * value * fe_values.shape_value(j, q);
                  vector(i) += load[q] * value;
                }
            }

          cell->get_dof_indices(dofs);
          target.distribute(matrix, vector, dofs);
        }
  }

  template void
  assemble_with_fe_values(const EllipticForm<2> &, const AssemblyTarget &);
  template void
  assemble_with_fe_values(const EllipticForm<3> &, const AssemblyTarget &);
} // namespace ncfe::internal
