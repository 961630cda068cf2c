#ifndef ncfe_elliptic_boundary_terms_h
#define ncfe_elliptic_boundary_terms_h

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

#include <ncfe/fe/components.h>
#include <ncfe/grid/inner_faces.h>

#include "problem.h"

namespace ncfe::apps
{
  /**
   * $\langle\beta u, v\rangle$ and $\langle g, v\rangle$ on a face, with the
   * traces that the element asks for.
   */
  template <int dim>
  class BoundaryTerms
  {
  public:
    BoundaryTerms(const Problem<dim>        &problem,
                  const FiniteElement<dim>  &fe,
                  const Quadrature<dim - 1> &rule)
      : problem(problem)
      , traces(internal::as_nonconforming(fe) ?
                 internal::as_nonconforming(fe)->trace_element() :
                 fe.clone())
      , values(*traces,
               rule,
               update_values | update_quadrature_points |
                 update_normal_vectors | update_JxW_values)
      , matrix(values.dofs_per_cell)
      , rhs(values.dofs_per_cell)
    {}

    /**
     * Returns false if the face has no natural condition.
     */
    bool
    integrate(const typename Triangulation<dim>::cell_iterator &cell,
              const unsigned int                                face_no)
    {
      const types::boundary_id id = boundary_id_of(cell->face(face_no));
      if (!has_boundary_id(cell->face(face_no)) || !problem.is_natural(id))
        return false;

      values.reinit(cell, face_no);
      matrix = 0;
      rhs    = 0;
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const Point<dim> &x    = values.quadrature_point(q);
          const double      beta = problem.robin_coefficient(id, x);
          const double      g =
            problem.natural_value(id,
                                  x,
                                  double(cell->at_boundary(face_no)) *
                                    values.normal_vector(q));

          // A larger coefficient holds the value no better, and drowns the
          // diffusion in rounding errors.
          double weight = share_of_cell(cell->face(face_no)) * values.JxW(q);
          if (beta > 0)
            weight *=
              std::min(1.,
                       problem.largest_robin_coefficient(cell, face_no) / beta);
          for (const unsigned int i : values.dof_indices())
            {
              const double v = values.shape_value(i, q) * weight;
              rhs(i) += g * v;
              for (const unsigned int j : values.dof_indices())
                matrix(i, j) += beta * values.shape_value(j, q) * v;
            }
        }
      return true;
    }

    std::vector<types::global_dof_index>
    dofs_of(const typename DoFHandler<dim>::active_cell_iterator &cell) const
    {
      std::vector<types::global_dof_index> dofs(
        cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(dofs);
      dofs.resize(values.dofs_per_cell);
      return dofs;
    }

  private:
    const Problem<dim>                       &problem;
    const std::unique_ptr<FiniteElement<dim>> traces;
    FEFaceValues<dim>                         values;

  public:
    FullMatrix<double> matrix;
    Vector<double>     rhs;
  };
} // namespace ncfe::apps

#endif
