#include "../kernels/reconstruct.h"
#include "flux_corrections.h"

namespace ncfe::internal
{
  template <int dim>
  FluxCorrections<dim>::FluxCorrections(const CellLayout<dim> &cells,
                                        const Mapping<dim>    &mapping)
    : geometry(mapping)
    , numbers(cells.tria->n_active_cells())
  {
    for (unsigned int k = 0; k < cells.size_with_ghosts(); ++k)
      numbers[cells[k]->active_cell_index()] = k;
    for (unsigned int k = 0; k < cells.size(); ++k)
      for (unsigned int f = 0; f < 2 * dim; ++f)
        if (has_coarser_neighbor(cells[k], f))
          add_hanging_face(k, cells[k], f);
  }



  template <int dim>
  Tensor<1, dim>
  FluxCorrections<dim>::outward_area(const Cell        &cell,
                                     const unsigned int f) const
  {
    Tensor<1, dim> area;
    std::copy_n(geometry(cell).multilinear().vector_area(f).begin(),
                dim,
                &area[0]);
    return area;
  }



  template <int dim>
  void
  FluxCorrections<dim>::add_mean(const Cell           &cell,
                                 const unsigned int    f,
                                 const Tensor<2, dim> &weight,
                                 Shares               &sum) const
  {
    const unsigned int index = numbers[cell->active_cell_index()];
    sum.push_back({index, false, f, weight});
    if (dim == 2)
      return;

    const FaceNormal<dim, double> normal(geometry(cell).multilinear(), f);
    for (unsigned int k = 0; k < GeometryInfo<dim>::vertices_per_face; ++k)
      {
        const unsigned int v = GeometryInfo<dim>::face_to_cell_vertices(f, k);
        const auto         entries = normal.equivalent_mean(v).entry;
        Tensor<2, dim>     mean;
        for (unsigned int d = 0; d < dim; ++d)
          std::copy_n(entries[d].begin(), dim, &mean[d][0]);
        sum.push_back({index, true, v, weight * mean});
      }
  }



  template <int dim>
  void
  FluxCorrections<dim>::add_difference(const Cell           &cell,
                                       const unsigned int    f,
                                       const Tensor<2, dim> &weight,
                                       Shares               &sum) const
  {
    add_mean(cell, f, -weight, sum);
    add_mean(cell->neighbor_or_periodic_neighbor(f),
             (cell->at_boundary(f) ?
                cell->periodic_neighbor_of_coarser_periodic_neighbor(f) :
                cell->neighbor_of_coarser_neighbor(f))
               .first,
             weight,
             sum);
  }



  template <int dim>
  void
  FluxCorrections<dim>::add_hanging_face(const unsigned int index,
                                         const Cell        &cell,
                                         const unsigned int f)
  {
    const Cell parent = cell->parent();
    AssertThrow(parent->n_children() == 1 << dim,
                ExcMessage("reconstruction() does not serve hanging faces that "
                           "come from anisotropic refinement. Refine cells in "
                           "all directions."));
    auto &of_faces = shares[index];
    add_difference(cell, f, unit_symmetric_tensor<dim>(), of_faces[f]);

    const unsigned int own = child_number_of(cell);
    for (unsigned int m = 0; m < dim; ++m)
      if (m != f / 2)
        {
          const unsigned int   inner = 2 * m + 1 - ((own >> m) & 1);
          const Tensor<1, dim> area  = outward_area(cell, inner);

          // The siblings on the hanging face form a pair or a ring.
          for (unsigned int child = 0; child < 1 << dim; ++child)
            if (const unsigned int apart = child ^ own;
                ((apart >> (f / 2)) & 1) == 0)
              {
                const bool   is_in_line = (apart & ~(1u << m)) == 0;
                const double share      = dim == 2   ? 0.5 :
                                          is_in_line ? 0.375 :
                                                       0.125;
                const Cell   sibling    = parent->child(child);
                add_difference(sibling,
                               f,
                               ((apart >> m) & 1 ? share : -share) /
                                 area.norm_square() *
                                 outer_product(area, outward_area(sibling, f)),
                               of_faces[inner]);
              }
        }
  }



  template <int dim>
  std::vector<CellDoFs::Combination<unsigned int>>
  FluxCorrections<dim>::expand(const unsigned int      cell,
                               const LoweredForm<dim> &form,
                               const CellDoFs         &dofs) const
  {
    std::vector<CellDoFs::Combination<unsigned int>> rows(dofs.dofs_per_cell +
                                                          form.n_corrections);
    for (unsigned int i = 0; i < dofs.dofs_per_cell; ++i)
      rows[i] = {{dofs.slots_of(cell)[i], 1.}};
    for (const auto &functions : form.functions)
      for (unsigned int f = 0;
           functions.correction && !functions.field && f < 2 * dim;
           ++f)
        {
          std::map<unsigned int, double> sums;
          for_each_term(cell,
                        f,
                        functions.correction.value(),
                        dofs,
                        [&](const unsigned int slot, const double weight) {
                          sums[slot] += weight;
                        });
          rows[functions.cell_dofs[f]].assign(sums.begin(), sums.end());
        }
    return rows;
  }



  template class FluxCorrections<2>;
  template class FluxCorrections<3>;
} // namespace ncfe::internal
