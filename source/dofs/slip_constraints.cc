#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/grid/grid_tools.h>

#include <ncfe/base/collective.h>
#include <ncfe/dofs/slip_constraints.h>
#include <ncfe/fe/edge_reversal.h>

#include <boost/pending/disjoint_sets.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/vector.hpp>

#include "field_leaves.h"
#include "normal_moments.h"

namespace ncfe
{
  namespace
  {
    /**
     * By the DoFs of a node, the sum of $nn^T$ over the walls that meet there.
     */
    template <int dim>
    using NodeNormals =
      std::map<std::vector<types::global_dof_index>, Tensor<2, dim>>;

    /**
     * What one face gives a node.
     */
    template <int dim>
    struct FaceNormal
    {
      Tensor<1, dim> of_manifold, weighted_by_area;
    };

    template <int dim>
    Tensor<2, dim>
    join_smooth_faces(const std::vector<FaceNormal<dim>> &faces)
    {
      boost::disjoint_sets_with_storage<> walls(faces.size());
      for (std::size_t i = 0; i < faces.size(); ++i)
        for (std::size_t j = 0; j < i; ++j)
          if (SlipWalls<dim>::meet_smoothly(faces[i].of_manifold,
                                            faces[j].of_manifold))
            walls.union_set(i, j);

      std::map<std::size_t, Tensor<1, dim>> normals;
      for (std::size_t i = 0; i < faces.size(); ++i)
        normals[walls.find_set(i)] += faces[i].weighted_by_area;
      Tensor<2, dim> sum;
      for (const auto &[wall, normal] : normals)
        sum += outer_product(normal, normal) / normal.norm_square();
      return sum;
    }



    template <int dim>
    std::vector<types::global_dof_index>
    dofs_of_node(const std::vector<internal::Leaf<dim>>     &leaves,
                 const std::vector<types::global_dof_index> &of_cell,
                 const unsigned int                          node)
    {
      std::vector<types::global_dof_index> dofs(dim);
      for (unsigned int c = 0; c < dim; ++c)
        dofs[c] = of_cell[leaves[c].cell_dofs[node]];
      return dofs;
    }



    /**
     * They are complete for the nodes of owned cells.
     */
    template <int dim>
    NodeNormals<dim>
    collect_normals(const Mapping<dim>                     &mapping,
                    const DoFHandler<dim>                  &dof_handler,
                    const std::vector<internal::Leaf<dim>> &leaves,
                    const SlipWalls<dim>                   &walls)
    {
      const FiniteElement<dim> &element     = *leaves[0].element;
      const auto                functionals = internal::functionals_of(element);
      AssertThrow(functionals && !internal::is_for_plates(element),
                  ExcMessage("The DoFs of " + element.get_name() +
                             " are no values or means. Impose slip weakly."));

      const internal::GeometryReader<dim>  geometry(mapping);
      std::vector<types::global_dof_index> dofs(
        dof_handler.get_fe().n_dofs_per_cell());
      std::map<std::vector<types::global_dof_index>,
               std::vector<FaceNormal<dim>>>
        faces_of;
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (!cell->is_artificial() && walls.has(cell, f))
            {
              const CellGeometry<dim> shape = geometry(cell);
              cell->get_dof_indices(dofs);
              for (unsigned int k = 0; k < element.n_dofs_per_face(); ++k)
                {
                  const unsigned int i     = element.face_to_cell_index(k, f);
                  Point<dim>         place = (*functionals)[i].location();
                  if (k >= 2 && leaves[0].nonconforming &&
                      ((internal::reversed_edges(cell) >> f) & 1))
                    place[f < 2] = 1 - place[f < 2];
                  faces_of[dofs_of_node(leaves, dofs, i)].push_back(
                    {walls.own_normal(cell, f, place),
                     cofactor(shape.jacobian(place)) *
                       GeometryInfo<dim>::unit_normal_vector[f]});
                }
            }

      NodeNormals<dim> normals;
      for (const auto &[node, faces] : faces_of)
        normals.emplace(node, join_smooth_faces(faces));
      return normals;
    }



    /**
     * A rank does not see all faces around the far nodes of a ghost cell, on
     * which hanging nodes may depend.
     */
    template <int dim>
    void
    import_ghost_normals(const DoFHandler<dim>                  &dof_handler,
                         const std::vector<internal::Leaf<dim>> &leaves,
                         NodeNormals<dim>                       &normals)
    {
      NodeNormals<dim> received;
      GridTools::exchange_cell_data_to_ghosts<NodeNormals<dim>,
                                              DoFHandler<dim>>(
        dof_handler,
        [&](const auto &cell) {
          std::vector<types::global_dof_index> dofs(
            cell->get_fe().n_dofs_per_cell());
          cell->get_dof_indices(dofs);
          NodeNormals<dim> of_cell;
          for (unsigned int i = 0; i < leaves[0].cell_dofs.size(); ++i)
            if (const auto entry = normals.find(dofs_of_node(leaves, dofs, i));
                entry != normals.end())
              of_cell.insert(*entry);
          return of_cell.empty() ? internal::Optional<NodeNormals<dim>>() :
                                   of_cell;
        },
        [&](const auto &, const NodeNormals<dim> &of_cell) {
          received.insert(of_cell.begin(), of_cell.end());
        });
      for (const auto &[node, sum] : received)
        normals[node] = sum;
    }



    /**
     * Walls that are parallel leave a frame a null vector. If only the rounding
     * of a file made them differ, NullVectors would miss it, and the matrix be
     * singular all the same.
     */
    template <int dim>
    void
    align_parallel_walls(const DoFHandler<dim> &dof_handler,
                         NodeNormals<dim>      &normals)
    {
      Tensor<2, dim> mean;
      for (const auto &[node, sum] : normals)
        if (dof_handler.locally_owned_dofs().is_element(node[0]))
          mean += sum;
      mean = Utilities::MPI::sum(mean, communicator_of(dof_handler));
      if (std::abs(determinant(mean)) < 1e-10 * mean.norm_square())
        for (auto &entry : normals)
          entry.second = mean / trace(mean);
    }



    /**
     * Eliminates one component for each independent normal.
     */
    template <int dim>
    void
    constrain_node(const std::vector<types::global_dof_index> &dofs,
                   Tensor<2, dim>                              normals,
                   AffineConstraints<double>                  &constraints)
    {
      while (constraints.can_store_line(dofs[0]))
        {
          // A normal within ten degrees of what is held already adds nothing.
          // The bias lets all ranks choose alike on a diagonal wall.
          unsigned int pivot = dim;
          double       best  = 0.03;
          for (unsigned int c = 0; c < dim; ++c)
            if (!constraints.is_constrained(dofs[c]) && normals[c][c] > best)
              {
                pivot = c;
                best  = 1.0137 * normals[c][c];
              }
          if (pivot == dim)
            return;

          const Tensor<1, dim> row = normals[pivot];
          constraints.add_line(dofs[pivot]);
          for (unsigned int c = 0; c < dim; ++c)
            if (c != pivot && std::abs(row[c]) > 1e-9 * row[pivot])
              constraints.add_entry(dofs[pivot], dofs[c], -row[c] / row[pivot]);
          normals -= outer_product(row, row) / row[pivot];
        }
    }
  } // namespace



  template <int dim>
  void
  make_slip_constraints(const Mapping<dim>               &mapping,
                        const DoFHandler<dim>            &dof_handler,
                        const FEValuesExtractors::Vector &field,
                        const SlipWalls<dim>             &walls,
                        AffineConstraints<double>        &constraints)
  {
    internal::require_one_element(dof_handler);
    const auto leaves = internal::leaves_of_field(dof_handler.get_fe(),
                                                  field.first_vector_component,
                                                  dim);
    if (leaves[0].element->n_dofs_per_vertex() == 0)
      return internal::constrain_normal_moments(mapping,
                                                dof_handler,
                                                field.first_vector_component,
                                                walls.ids,
                                                &walls,
                                                constraints);

    const MPI_Comm   communicator = communicator_of(dof_handler);
    NodeNormals<dim> normals;
    throw_on_all_ranks(communicator, [&]() {
      normals = collect_normals(mapping, dof_handler, leaves, walls);
    });
    if (internal::n_ranks(communicator) > 1)
      import_ghost_normals(dof_handler, leaves, normals);
    if (internal::is_frame(*leaves[0].element))
      align_parallel_walls(dof_handler, normals);
    for (const auto &[node, sum] : normals)
      constrain_node(node, sum, constraints);
  }



#define NCFE_INSTANTIATE(dim)                                             \
  template void make_slip_constraints(const Mapping<dim> &,               \
                                      const DoFHandler<dim> &,            \
                                      const FEValuesExtractors::Vector &, \
                                      const SlipWalls<dim> &,             \
                                      AffineConstraints<double> &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
