#include <deal.II/dofs/dof_accessor.h>

#include <ncfe/base/collective.h>
#include <ncfe/grid/cell_geometry.h>
#include <ncfe/grid/inner_faces.h>

#include "jump_penalty.h"

namespace ncfe::apps
{
  namespace
  {
    /**
     * AffineConstraints must see each DoF once, but neighbors share some.
     */
    void
    add_merged(const FullMatrix<double>                   &local_matrix,
               const Vector<double>                       &local_rhs,
               const std::vector<types::global_dof_index> &dofs,
               const AffineConstraints<double>            &constraints,
               Matrix                                     &matrix,
               GlobalVector                               &rhs)
    {
      std::vector<types::global_dof_index> distinct;
      std::vector<unsigned int>            place;
      for (const auto dof : dofs)
        {
          place.push_back(std::find(distinct.begin(), distinct.end(), dof) -
                          distinct.begin());
          if (place.back() == distinct.size())
            distinct.push_back(dof);
        }

      FullMatrix<double> merged_matrix(distinct.size());
      Vector<double>     merged_rhs(distinct.size());
      for (unsigned int i = 0; i < dofs.size(); ++i)
        {
          merged_rhs(place[i]) += local_rhs(i);
          for (unsigned int j = 0; j < dofs.size(); ++j)
            merged_matrix(place[i], place[j]) += local_matrix(i, j);
        }
      constraints.distribute_local_to_global(
        merged_matrix, merged_rhs, distinct, matrix, rhs);
    }
  } // namespace


  template <int dim>
  JumpPenalty<dim>::JumpPenalty(const VectorProblem<dim>        &problem,
                                const DoFHandler<dim>           &dof_handler,
                                const AffineConstraints<double> &constraints)
    : problem(problem)
    , dof_handler(dof_handler)
    , constraints(constraints)
    , leaves(internal::leaves_of(dof_handler.get_fe()))
    , pair(dof_handler.get_fe(), update_values)
  {}



  template <int dim>
  std::vector<types::global_dof_index>
  JumpPenalty<dim>::dofs_of(const std::vector<Cell> &cells,
                            const unsigned int       component) const
  {
    std::vector<types::global_dof_index> all(
      dof_handler.get_fe().n_dofs_per_cell()),
      dofs;
    for (const Cell &cell : cells)
      {
        cell->get_dof_indices(all);
        for (const unsigned int i : leaves[component].cell_dofs)
          dofs.push_back(all[i]);
      }
    return dofs;
  }



  template <int dim>
  void
  JumpPenalty<dim>::add_couplings(DynamicSparsityPattern &pattern)
  {
    FacePairs<dim>::for_each(
      dof_handler, [&](const Cell &cell, unsigned int, const Cell &neighbor) {
        for (unsigned int c = 0; c < dim && cell->is_locally_owned(); ++c)
          {
            auto dofs = dofs_of({cell, neighbor}, c);
            std::sort(dofs.begin(), dofs.end());
            dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
            constraints.add_entries_local_to_global(dofs, pattern, false);
          }
      });
  }



  template <int dim>
  void
  JumpPenalty<dim>::assemble(const double  gamma,
                             Matrix       &matrix,
                             GlobalVector &rhs)
  {
    FacePairs<dim>::for_each(
      dof_handler,
      [&](const Cell &cell, const unsigned int f, const Cell &neighbor) {
        if (!cell->is_locally_owned())
          return;
        pair.reinit(cell, f, neighbor);
        add_face({cell, neighbor}, f, gamma, matrix, rhs);
      });
    internal::throw_on_all_ranks(MPI_COMM_WORLD, [&]() {
      for (const Cell &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->is_locally_owned() && has_boundary_id(cell->face(f)))
            {
              pair.here.reinit(cell, f);
              add_face({cell}, f, gamma, matrix, rhs);
            }
    });
    matrix.compress(VectorOperation::add);
    rhs.compress(VectorOperation::add);
  }



  template <int dim>
  void
  JumpPenalty<dim>::add_face(const std::vector<Cell> &cells,
                             const unsigned int       face_no,
                             const double             gamma,
                             Matrix                  &matrix,
                             GlobalVector            &rhs) const
  {
    const auto &weights = pair.here.get_JxW_values();
    double      penalty =
      2 * gamma * std::accumulate(weights.begin(), weights.end(), 0.);
    double mu = std::numeric_limits<double>::max(), measure = mu;
    for (const Cell &cell : cells)
      {
        mu =
          std::min(mu,
                   problem.law_at(cell->material_id(), cell->center()).a.value);
        measure = std::min(measure, internal::measure_of<dim>(cell));
      }
    penalty *= mu / measure;

    // All components have the same shape functions.
    const auto        &shapes = leaves[0].cell_dofs;
    const unsigned int n      = shapes.size();
    const auto        *condition =
      cells.size() == 1 ?
               &problem.conditions.at(boundary_id_of(cells[0]->face(face_no))) :
               nullptr;

    FullMatrix<double>          face_matrix(cells.size() * n);
    Vector<double>              jumps(face_matrix.m());
    std::vector<Vector<double>> face_rhs(dim, jumps);
    for (const unsigned int q : pair.here.quadrature_point_indices())
      {
        for (unsigned int i = 0; i < jumps.size(); ++i)
          jumps[i] =
            i < n ? pair.here.shape_value(shapes[i], q) :
                    -pair.there().shape_value(shapes[i - n], pair.partner(q));
        for (unsigned int i = 0; i < jumps.size(); ++i)
          for (unsigned int j = 0; j < jumps.size(); ++j)
            face_matrix(i, j) += penalty * weights[q] * jumps[i] * jumps[j];
        if (condition)
          for (unsigned int c = 0; c < dim; ++c)
            face_rhs[c].add(penalty * weights[q] *
                              condition->value_at(
                                pair.here.quadrature_point(q))[c],
                            jumps);
      }

    for (unsigned int c = 0; c < dim; ++c)
      if (!condition || condition->prescribed[c])
        add_merged(face_matrix,
                   face_rhs[c],
                   dofs_of(cells, c),
                   constraints,
                   matrix,
                   rhs);
  }



  template class JumpPenalty<2>;
  template class JumpPenalty<3>;
} // namespace ncfe::apps
