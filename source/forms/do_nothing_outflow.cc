#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>

#include <ncfe/base/collective.h>
#include <ncfe/base/compatibility.h>
#include <ncfe/dofs/hanging_nodes.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_piecewise_p2_conforming.h>
#include <ncfe/forms/do_nothing_outflow.h>

namespace ncfe
{
  namespace
  {
    /**
     * Takes $\nabla u$ to $(\nabla u^T - (\nabla\cdot u)I)\,a$.
     */
    template <int dim>
    Tensor<3, dim>
    transposed_along(const Tensor<1, dim> &a)
    {
      Tensor<3, dim> map;
      for (unsigned int i = 0; i < dim; ++i)
        for (unsigned int j = 0; j < dim; ++j)
          {
            map[i][j][i] += a[j];
            map[i][j][j] -= a[i];
          }
      return map;
    }



    template <int dim>
    void
    straighten_edges(const DoFHandler<dim>                      &dof_handler,
                     LinearAlgebra::distributed::Vector<double> &values)
    {
      values.update_ghost_values();
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int l : cell->line_indices())
          if (const auto line = cell->line(l);
              cell->is_locally_owned() &&
              values.in_local_range(line->dof_index(0)))
            values[line->dof_index(0)] =
              (values[line->vertex_dof_index(0, 0)] +
               values[line->vertex_dof_index(1, 0)]) /
              2;
      values.zero_out_ghost_values();
    }
  } // namespace



  template <int dim>
  DoNothingOutflow<dim>::DoNothingOutflow(const DoFHandler<dim> &flow_dofs,
                                          std::set<types::boundary_id> ids,
                                          Viscosity viscosity)
    : ids(std::move(ids))
    , viscosity(std::move(viscosity))
    , dof_handler(flow_dofs.get_triangulation())
  {
    if constexpr (dim == 2)
      if (internal::has_pieces(flow_dofs.get_fe()))
        dof_handler.distribute_dofs(FE_PiecewiseP2Conforming<2>());
    if (!dof_handler.has_active_dofs())
      dof_handler.distribute_dofs(FE_Q<dim>(1));
    const IndexSet &owned = dof_handler.locally_owned_dofs();
    weights.reinit(owned,
                   DoFTools::extract_locally_relevant_dofs(dof_handler),
                   communicator_of(dof_handler));

    // The least of the faces around a vertex. Zero suits both periodic sides.
    std::map<types::global_dof_index, double> least;
    throw_on_all_ranks(communicator_of(dof_handler), [&]() {
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (const auto face = cell->face(f);
              !cell->is_artificial() && face->at_boundary() &&
              (cell->has_periodic_neighbor(f) ||
               this->ids.count(face->boundary_id())))
            {
              const double weight = cell->has_periodic_neighbor(f) ?
                                      0 :
                                      this->viscosity(face->center());
              for (const unsigned int v : face->vertex_indices())
                {
                  double &entry =
                    least.emplace(face->vertex_dof_index(v, 0), weight)
                      .first->second;
                  entry = std::min(entry, weight);
                }
            }
    });
    for (const auto &[dof, weight] : least)
      if (owned.is_element(dof))
        weights[dof] = weight;

    AffineConstraints<double> hanging;
    reinit_constraints(hanging, dof_handler);
    ncfe::make_hanging_node_constraints(dof_handler, hanging);
    hanging.close();

    // Hanging vertices follow the coarse edges, and the fine edges follow them.
    for (unsigned int pass = 0; pass < 2; ++pass)
      {
        if (dof_handler.get_fe().n_dofs_per_line() > 0)
          straighten_edges(dof_handler, weights);
        hanging.distribute(weights);
      }
  }



  template <int dim>
  void
  DoNothingOutflow<dim>::add_to(WeakForm<dim>                    &form,
                                const FEValuesExtractors::Vector &u) const
  {
    using namespace Operators;
    const KnownField<dim>            field(dof_handler, weights);
    const FEValuesExtractors::Scalar scalar(0);
    const auto                       omega = field[value(scalar)];

    const internal::Integrand<dim>
      on_boundary = internal::integrand_of_callable<dim>(
        [this](const Site<dim> &site, const double weight) {
          if (!site.cell->at_boundary(site.face_no))
            return Tensor<3, dim>();
          const double nu =
            ids.count(site.boundary_id) ? viscosity(site.point) : 0;
          return transposed_along((weight - nu) * site.normal);
        },
        omega),
      of_slope = internal::integrand_of_callable<dim>(
        [](const Site<dim> &, const Tensor<1, dim> &slope) {
          return transposed_along(-slope);
        },
        field[gradient(scalar)]);
    form.boundary().add(value(u), on_boundary, gradient(u)).set_name("outflow");
    form.cells().add(value(u), of_slope, gradient(u));
    form.cells()
      .add(symmetric_gradient(u), omega, symmetric_gradient(u))
      .set_factor(-2);
    form.cells().add(gradient(u), omega, gradient(u));
    form.cells().add(divergence(u), omega, divergence(u));
  }



  template class DoNothingOutflow<2>;
  template class DoNothingOutflow<3>;
} // namespace ncfe
