#ifndef ncfe_source_assembly_elliptic_form_h
#define ncfe_source_assembly_elliptic_form_h

#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/assembly/elliptic_assembler.h>

namespace ncfe::internal
{
  /**
   * All that determines the cell integrals.
   */
  template <int dim>
  struct EllipticForm
  {
    SmartPointer<const Mapping<dim>>    mapping;
    SmartPointer<const DoFHandler<dim>> dof_handler;
    Quadrature<dim>                     quadrature;

    /// If set, it replaces #quadrature.
    std::optional<CellQuadrature> cell_quadrature = {};

    Coefficient<dim> diffusion = 1.;
    Coefficient<dim> reaction  = 0.;
    Coefficient<dim> load      = 0.;

    static UpdateFlags
    update_flags()
    {
      return update_values | update_gradients | update_quadrature_points |
             update_JxW_values;
    }

    unsigned int
    n_points() const
    {
      return cell_quadrature ? cell_quadrature->size() : quadrature.size();
    }
  };



  /**
   * Assembles one cell at a time, from FEValues or CellValues.
   */
  template <int dim>
  class CellByCell
  {
  public:
    CellByCell(const EllipticForm<dim> &form, const AssemblyTarget &target)
      : form(form)
      , target(target)
      , dofs(form.dof_handler->get_fe().n_dofs_per_cell())
      , matrix(dofs.size())
      , vector(dofs.size())
    {}

    template <typename Values>
    void
    assemble(Values                                               &values,
             const typename DoFHandler<dim>::active_cell_iterator &cell)
    {
      values.reinit(cell);
      const auto &points = values.get_quadrature_points();
      form.diffusion.evaluate(points, "diffusion", diffusion);
      form.reaction.evaluate(points, "reaction", reaction);
      load.resize(points.size());
      if (target.add_to_vector)
        form.load.evaluate(points, "load", load);

      matrix = 0;
      vector = 0;
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const auto kappa = form.diffusion.tensor_at(diffusion, q);
          for (const unsigned int i : values.dof_indices())
            {
              const double value = values.shape_value(i, q) * values.JxW(q);
              const Tensor<1, dim> flux =
                kappa * values.shape_grad(i, q) * values.JxW(q);
              for (const unsigned int j : values.dof_indices())
                matrix(i, j) += flux * values.shape_grad(j, q) +
                                reaction[q] * value * values.shape_value(j, q);
              vector(i) += load[q] * value;
            }
        }

      cell->get_dof_indices(dofs);
      target.distribute(matrix, vector, dofs);
    }

  private:
    const EllipticForm<dim> &form;
    const AssemblyTarget    &target;
    AssemblyTarget::DoFs     dofs;
    FullMatrix<double>       matrix;
    Vector<double>           vector;
    std::vector<double>      diffusion, reaction, load;
  };
} // namespace ncfe::internal

#endif
