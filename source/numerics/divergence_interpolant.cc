#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <ncfe/base/compatibility.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/integration.h>
#include <ncfe/numerics/divergence_interpolant.h>
#include <ncfe/numerics/interpolate.h>

namespace ncfe::internal
{
  namespace
  {
    template <int dim>
    void
    require_divergence_bubbles(const DoFHandler<dim> &dof_handler)
    {
      require_dofs(dof_handler);
      const auto leaves = leaves_of(dof_handler.get_fe());
      bool       suits =
        dof_handler.get_fe_collection().size() == 1 && leaves.size() >= dim;
      for (unsigned int d = 0; d < dim && suits; ++d)
        suits =
          leaves[d].nonconforming && *leaves[d].element == *leaves[0].element &&
          leaves[d].nonconforming->get_definition().pressure_degree == 1u &&
          leaves[d].element->degree == 2;
      AssertThrow(suits,
                  ExcMessage(
                    dof_handler.get_fe().get_name() +
                    " has no such interpolant. Use an FESystem that starts "
                    "with one FE_PiecewiseP2 or "
                    "FE_LinTobiskaZhou per direction. With face means, "
                    "ncfe::interpolate() keeps the mean divergence."));
    }



    /**
     * The integrals of the divergence times x minus the cell's center. They
     * come by parts, so that values suffice.
     */
    template <int dim>
    class DivergenceMoments
    {
    public:
      DivergenceMoments(const Mapping<dim>       &mapping,
                        const FiniteElement<dim> &fe,
                        const Function<dim>      &function)
        : function(function)
        , leaves(leaves_of(fe))
        , in_cell(mapping,
                  *leaves[0].element,
                  default_quadrature(fe, 10),
                  update_values | update_quadrature_points | update_JxW_values)
        , on_face(mapping,
                  *leaves[0].element,
                  Quadrature<dim - 1>(data_rule(fe.degree)),
                  in_cell.get_update_flags() | update_normal_vectors)
        , datum(fe.n_components())
      {}

      /**
       * Changes the last DoF of each component, so that the error has none.
       */
      void
      correct(const typename Triangulation<dim>::cell_iterator &cell,
              Vector<double>                                   &dofs)
      {
        Tensor<1, dim> of_error;
        Tensor<2, dim> of_bubbles;
        const auto     add = [&](const FEValuesBase<dim> &shapes,
                             const unsigned int       q,
                             const Tensor<2, dim>    &weight) {
          function.vector_value(shapes.quadrature_point(q), datum);
          Tensor<1, dim> error;
          for (unsigned int d = 0; d < dim; ++d)
            {
              error[d] = datum[d];
              for (const unsigned int i : shapes.dof_indices())
                error[d] -=
                  dofs[leaves[d].cell_dofs[i]] * shapes.shape_value(i, q);
            }
          of_error += weight * error;
          of_bubbles +=
            weight * shapes.shape_value(shapes.dofs_per_cell - 1, q);
        };

        in_cell.reinit(cell);
        for (const unsigned int q : in_cell.quadrature_point_indices())
          add(in_cell, q, -in_cell.JxW(q) * unit_symmetric_tensor<dim>());
        for (const unsigned int f : cell->face_indices())
          {
            on_face.reinit(cell, f);
            for (const unsigned int q : on_face.quadrature_point_indices())
              add(on_face,
                  q,
                  outer_product(on_face.quadrature_point(q) - cell->center(),
                                on_face.JxW(q) * on_face.normal_vector(q)));
          }

        const Tensor<1, dim> change = invert(of_bubbles) * of_error;
        for (unsigned int d = 0; d < dim; ++d)
          dofs[leaves[d].cell_dofs.back()] += change[d];
      }

      const Function<dim>         &function;
      const std::vector<Leaf<dim>> leaves;

    private:
      FEValues<dim>     in_cell;
      FEFaceValues<dim> on_face;
      Vector<double>    datum;
    };
  } // namespace



  template <int dim>
  DoFValues
  divergence_interpolant(const Mapping<dim>    &mapping,
                         const DoFHandler<dim> &dof_handler,
                         const Function<dim>   &function)
  {
    require_divergence_bubbles(dof_handler);
    const IndexSet &owned = dof_handler.locally_owned_dofs();
    LinearAlgebra::distributed::Vector<double> usual(
      owned,
      DoFTools::extract_locally_relevant_dofs(dof_handler),
      communicator_of(dof_handler));
    LinearAlgebra::distributed::Vector<double> result(
      owned, communicator_of(dof_handler));
    ncfe::interpolate(mapping, dof_handler, function, result);
    usual.copy_locally_owned_data_from(result);
    usual.update_ghost_values();

    throw_on_all_ranks(communicator_of(dof_handler), [&]() {
      DivergenceMoments<dim> moments(mapping, dof_handler.get_fe(), function);
      std::vector<types::global_dof_index> dofs(
        dof_handler.get_fe().n_dofs_per_cell());
      Vector<double> local(dofs.size());
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            cell->get_dof_indices(dofs);
            cell->get_dof_values(usual, local);
            moments.correct(cell, local);
            for (unsigned int d = 0; d < dim; ++d)
              {
                const unsigned int bubble = moments.leaves[d].cell_dofs.back();
                result(dofs[bubble])      = local[bubble];
              }
          }
    });
    return {owned, {result.begin(), result.end()}};
  }



  template DoFValues
  divergence_interpolant(const Mapping<2> &,
                         const DoFHandler<2> &,
                         const Function<2> &);
  template DoFValues
  divergence_interpolant(const Mapping<3> &,
                         const DoFHandler<3> &,
                         const Function<3> &);
} // namespace ncfe::internal
