#ifndef ncfe_source_assembly_elliptic_form_h
#define ncfe_source_assembly_elliptic_form_h

#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/assembly/plate_assembler.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/fe/cell_values.h>

namespace ncfe::internal
{
  /**
   * All that determines the cell integrals.
   */
  template <int dim>
  struct EllipticForm
  {
    Observer<const Mapping<dim>>    mapping;
    Observer<const DoFHandler<dim>> dof_handler;
    Quadrature<dim>                 quadrature;

    /// If set, it replaces #quadrature.
    std::optional<CellQuadrature> cell_quadrature = {};

    Coefficient<dim> diffusion = 1.;
    Coefficient<dim> reaction  = 0.;
    Coefficient<dim> load      = 0.;

    Coefficient<dim> rigidity      = 0.;
    double           poisson_ratio = 0;

    UpdateFlags
    update_flags() const
    {
      return update_values | update_gradients | update_quadrature_points |
             update_JxW_values |
             (rigidity.is_zero() ? update_default : update_hessians);
    }

    unsigned int
    n_points() const
    {
      return cell_quadrature ? cell_quadrature->size() : quadrature.size();
    }
  };



  /**
   * Integrates one cell at a time, with FEValues or CellValues.
   */
  template <int dim>
  class CellByCell
  {
  public:
    CellByCell(const EllipticForm<dim> &form, const bool has_load)
      : matrix(form.dof_handler->get_fe().n_dofs_per_cell())
      , vector(matrix.m())
      , form(form)
      , has_load(has_load)
      , dofs(matrix.m())
    {}

    void
    integrate(const typename Triangulation<dim>::cell_iterator &cell)
    {
      const FiniteElement<dim> &fe = form.dof_handler->get_fe();
      if constexpr (dim == 2)
        if (form.cell_quadrature)
          {
            if (!cell_values)
              cell_values =
                std::make_unique<CellValues<2>>(*form.mapping,
                                                fe,
                                                *form.cell_quadrature);
            cell_values->reinit(cell);
            return integrate_second_order(*cell_values);
          }

      if (!fe_values)
        fe_values.emplace(*form.mapping,
                          fe,
                          form.quadrature,
                          form.update_flags());
      fe_values->reinit(cell);
      integrate_second_order(*fe_values);
      if (!form.rigidity.is_zero())
        add_bending(*fe_values);
    }

    void
    assemble(const typename DoFHandler<dim>::active_cell_iterator &cell,
             const AssemblyTarget                                 &target)
    {
      integrate(cell);
      cell->get_dof_indices(dofs);
      target.distribute(matrix, vector, dofs);
    }

    /**
     * Writes the lower triangle, and returns its end.
     */
    double *
    pack_matrix(const typename Triangulation<dim>::cell_iterator &cell,
                double                                           *packed)
    {
      integrate(cell);
      return pack_lower_triangle(matrix, packed);
    }

  private:
    template <typename Values>
    void
    integrate_second_order(const Values &values)
    {
      const auto &points = values.get_quadrature_points();
      form.diffusion.evaluate(points, "diffusion", diffusion);
      form.reaction.evaluate(points, "reaction", reaction);
      load.resize(points.size());
      if (has_load)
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
    }

    void
    add_bending(const FEValues<dim> &values)
    {
      form.rigidity.evaluate(values.get_quadrature_points(),
                             "rigidity",
                             rigidity);
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          {
            const Tensor<2, dim> stress =
              plate_stress(rigidity[q] * values.JxW(q),
                           form.poisson_ratio,
                           values.shape_hessian(i, q));
            for (const unsigned int j : values.dof_indices())
              matrix(i, j) +=
                scalar_product(stress, values.shape_hessian(j, q));
          }
    }

    FullMatrix<double> matrix;
    Vector<double>     vector;

    const EllipticForm<dim> &form;
    const bool               has_load;
    AssemblyTarget::DoFs     dofs;
    std::vector<double>      diffusion, reaction, load, rigidity;

    std::optional<FEValues<dim>>   fe_values;
    std::unique_ptr<CellValues<2>> cell_values;
  };
} // namespace ncfe::internal

#endif
