#include <ncfe/base/messages.h>
#include <ncfe/numerics/interpolate.h>
#include <ncfe/solvers/free_body.h>

#include "../dofs/field_leaves.h"
#include "matrix_rows.h"

namespace ncfe
{
  using internal::TrilinosVector;

  namespace
  {
    /**
     * The first free DoF at which @p shape is about largest. Rounding errors
     * must not choose among equals.
     */
    types::global_dof_index
    choose_pin(const TrilinosVector            &shape,
               const AffineConstraints<double> &constraints)
    {
      const IndexSet owned   = shape.locally_owned_elements();
      const auto     size_at = [&](const types::global_dof_index dof) {
        return constraints.is_constrained(dof) ?
                     0 :
                     std::abs(shape.begin()[owned.index_within_set(dof)]);
      };

      double largest = 0;
      for (const auto dof : owned)
        largest = std::max(largest, size_at(dof));
      largest = Utilities::MPI::max(largest, shape.get_mpi_communicator());
      AssertThrow(largest > 0,
                  ExcMessage("The constraints stop a motion that the supports "
                             "leave free. Describe all of them as Supports."));

      types::global_dof_index first = shape.size();
      for (const auto dof : owned)
        if (size_at(dof) > 0.9973 * largest)
          first = std::min(first, dof);
      return Utilities::MPI::min(first, shape.get_mpi_communicator());
    }



    double
    entry_on_all_ranks(const TrilinosVector         &vector,
                       const types::global_dof_index dof)
    {
      return Utilities::MPI::sum(vector.in_local_range(dof) ? vector[dof] : 0.,
                                 vector.get_mpi_communicator());
    }
  } // namespace



  template <int dim>
  FreeBody<dim>::FreeBody(const Mapping<dim>               &mapping,
                          const DoFHandler<dim>            &dof_handler,
                          const FEValuesExtractors::Vector &displacement,
                          const Supports<dim>              &supports,
                          const MotionKinds                 kinds)
    : parts(dof_handler.get_triangulation())
    , motions(find_free_motions(parts, supports, kinds))
    , origin(parts.point_in(0))
  {
    internal::require_one_element(dof_handler);
    const FiniteElement<dim> &fe    = dof_handler.get_fe();
    const unsigned int        first = displacement.first_vector_component;
    const auto leaves               = internal::leaves_of_field(fe, first, dim);
    if (motions.empty())
      return;
    for (const RigidMotion<dim> &motion : motions)
      AssertThrow(leaves[0].element->n_dofs_per_vertex() == 0 ||
                    !parts.touches_another(motion.part),
                  ExcMessage(
                    "The part around " + describe(parts.point_in(motion.part)) +
                    " is not held, and hangs on another by a vertex or "
                    "an edge. Join the two by faces, or hold both."));

    const IndexSet      &owned = dof_handler.locally_owned_dofs();
    const TrilinosVector zero(owned, communicator_of(dof_handler));
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = 0; j <= dim; ++j)
        {
          TrilinosVector &field = j == dim ? constant[i] : linear[i][j];
          field                 = zero;
          ncfe::interpolate(mapping,
                            dof_handler,
                            VectorFunctionFromScalarFunctionObject<dim>(
                              [&](const Point<dim> &x) {
                                return j == dim ? 1 : x[j] - origin[j];
                              },
                              first + i,
                              fe.n_components()),
                            field,
                            fe.component_mask(
                              FEValuesExtractors::Scalar(first + i)));
        }

    part_of.resize(owned.n_elements());
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(dofs);
          const unsigned int part = parts.number_of(cell);
          for (const auto dof : dofs)
            if (owned.is_element(dof))
              part_of[owned.index_within_set(dof)] = part;
        }

    for (const RigidMotion<dim> &motion : motions)
      {
        TrilinosVector &shape = shapes.emplace_back(zero);
        for (unsigned int i = 0; i < dim; ++i)
          {
            shape.add(motion(origin)[i], constant[i]);
            for (unsigned int j = 0; j < dim; ++j)
              shape.add(motion.spin[i][j], linear[i][j]);
          }
        for (std::size_t k = 0; k < part_of.size(); ++k)
          shape.begin()[k] *= part_of[k] == motion.part;
      }
  }



  template <int dim>
  void
  FreeBody<dim>::pin(const NullVectors         &null_vectors,
                     AffineConstraints<double> &constraints) const
  {
    std::vector<TrilinosVector> remaining = shapes;
    for (TrilinosVector &shape : remaining)
      null_vectors.remove_from(shape);

    // Gaussian elimination with pivoting.
    for (std::size_t k = 0; k < remaining.size(); ++k)
      {
        const auto   dof   = choose_pin(remaining[k], constraints);
        const double pivot = entry_on_all_ranks(remaining[k], dof);
        for (std::size_t later = k + 1; later < remaining.size(); ++later)
          if (motions[later].part == motions[k].part)
            remaining[later].add(-entry_on_all_ranks(remaining[later], dof) /
                                   pivot,
                                 remaining[k]);
        if (constraints.can_store_line(dof))
          constraints.add_line(dof);
      }
  }



  template <int dim>
  void
  FreeBody<dim>::set_inertia(Assembler<dim> &mass)
  {
    const auto times_mass = [&](const TrilinosVector &field) {
      TrilinosVector product(field);
      product = 0;
      mass.linearize_at(field);
      mass.assemble_product(product);
      return product;
    };

    momenta.clear();
    for (std::size_t k = 0; k < shapes.size(); ++k)
      {
        for (std::size_t earlier = 0; earlier < k; ++earlier)
          if (motions[earlier].part == motions[k].part)
            shapes[k].add(-(momenta[earlier] * shapes[k]), shapes[earlier]);
        momenta.push_back(times_mass(shapes[k]));
        const double square = momenta[k] * shapes[k];
        AssertThrow(square > 0,
                    ExcMessage("A free part has no mass. Give FreeBody a form "
                               "with a positive density on all cells."));
        shapes[k] /= std::sqrt(square);
        momenta[k] /= std::sqrt(square);
      }
    if (!shapes.empty())
      weight = times_mass(constant[0]);
  }



  template <int dim>
  void
  FreeBody<dim>::require_inertia() const
  {
    AssertThrow(momenta.size() == shapes.size(),
                ExcMessage("Call set_inertia() on the FreeBody first."));
  }



  template <int dim>
  std::pair<Tensor<1, dim>, Tensor<2, dim>>
  FreeBody<dim>::resultant(const TrilinosVector &forces,
                           const unsigned int    part,
                           const Point<dim>     &center) const
  {
    TrilinosVector on_part(forces);
    for (std::size_t k = 0; k < part_of.size(); ++k)
      on_part.begin()[k] *= part_of[k] == part;

    Tensor<1, dim> sum;
    Tensor<2, dim> moments;
    for (unsigned int i = 0; i < dim; ++i)
      {
        sum[i] = on_part * constant[i];
        for (unsigned int j = 0; j < dim; ++j)
          moments[i][j] =
            on_part * linear[i][j] - (center - origin)[j] * sum[i];
      }
    return {sum, moments};
  }



  template <int dim>
  typename FreeBody<dim>::Imbalance
  FreeBody<dim>::imbalance(const TrilinosVector &loads) const
  {
    require_inertia();
    Imbalance worst;
    for (unsigned int part = 0; part < parts.size(); ++part)
      {
        TrilinosVector unbalanced(loads), sizes(loads);
        unbalanced     = 0;
        sizes          = 0;
        double work    = 0;
        bool   is_free = false;
        for (std::size_t m = 0; m < motions.size(); ++m)
          if (motions[m].part == part)
            {
              is_free = true;
              unbalanced.add(shapes[m] * loads, momenta[m]);
              work =
                std::max(work,
                         std::abs(shapes[m] * loads) / shapes[m].linfty_norm());
            }
        if (!is_free)
          continue;

        for (std::size_t k = 0; k < part_of.size(); ++k)
          sizes.begin()[k] = part_of[k] == part ? loads.begin()[k] : 0;
        if (work <= worst.share * sizes.l1_norm())
          continue;

        const auto [mass, lever] = resultant(weight, part, origin);
        const auto [force, moments] =
          resultant(unbalanced, part, origin + lever[0] / mass[0]);
        worst = {parts.point_in(part), force, {}, work / sizes.l1_norm()};
        for (unsigned int axis = dim == 2 ? 2 : 0; axis < 3; ++axis)
          worst.moment[axis] = moments[(axis + 2) % 3][(axis + 1) % 3] -
                               moments[(axis + 1) % 3][(axis + 2) % 3];
      }
    return worst;
  }



  template <int dim>
  void
  FreeBody<dim>::balance(TrilinosVector &loads) const
  {
    require_inertia();
    for (std::size_t k = 0; k < shapes.size(); ++k)
      loads.add(-(shapes[k] * loads), momenta[k]);
  }



  template <int dim>
  void
  FreeBody<dim>::remove_motion(TrilinosVector             &solution,
                               const TrilinosVector *const target) const
  {
    require_inertia();
    for (std::size_t k = 0; k < shapes.size(); ++k)
      solution.add((target ? shapes[k] * *target : 0) - momenta[k] * solution,
                   shapes[k]);
  }



  template class FreeBody<2>;
  template class FreeBody<3>;
} // namespace ncfe
