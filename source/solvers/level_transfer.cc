#include <deal.II/grid/grid_generator.h>

#include <ncfe/base/collective.h>
#include <ncfe/fe/components.h>

#include <deque>
#include <numeric>

#include "../numerics/leaf_transfer.h"
#include "level_transfer.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Tells whether a family is a translate of the one before, and so has the
     * same matrices.
     */
    template <int dim>
    class FamilyShape
    {
    public:
      bool
      repeats(const typename Triangulation<dim>::cell_iterator &parent)
      {
        const Point<dim> origin = parent->vertex(0);
        const double     tolerance =
          1e-29 * (origin.norm_square() + parent->vertex(n - 1).norm_square());
        const unsigned int mask = reversed_edges(parent);

        std::array<Tensor<1, dim>, n * n> offsets;
        bool                              is_same = mask == reversed;
        for (unsigned int c = 0; c < n; ++c)
          {
            const auto child = parent->child(c);
            for (unsigned int v = c; v < n; ++v)
              {
                const unsigned int k = c * n + v;
                offsets[k]           = child->vertex(v) - origin;
                is_same &= (offsets[k] - known[k]).norm_square() <= tolerance;
              }
          }
        if (!is_same)
          {
            known    = offsets;
            reversed = mask;
          }
        return is_same;
      }

    private:
      static constexpr unsigned int     n = 1 << dim;
      std::array<Tensor<1, dim>, n * n> known;
      unsigned int reversed = numbers::invalid_unsigned_int;
    };
  } // namespace



  template <typename Work>
  void
  LevelTransfer::for_each_cell(const Work &work) const
  {
    with_fixed_size(fine.dofs_per_cell, [&](const auto fixed_size) {
      const unsigned int n =
        fixed_size() > 0 ? fixed_size() : fine.dofs_per_cell;
      auto        scratch = make_cell_vector<fixed_size()>(n);
      std::size_t child   = 0;
      for (std::size_t cell = 0; cell < families.size(); ++cell)
        {
          const bool is_parent =
            families[cell] != numbers::invalid_unsigned_int;
          work(fine.slots_of(child),
               coarse.slots_of(cell),
               is_parent ?
                 &matrices[std::size_t(families[cell]) * n_children * n * n] :
                 nullptr,
               n,
               scratch);
          child += is_parent ? n_children : 1;
        }
    });
  }



  template <int dim>
  LevelTransfer::LevelTransfer(const Level<dim>         &fine_mesh,
                               const Level<dim>         &coarse_mesh,
                               const FiniteElement<dim> &fe,
                               const MPI_Comm           &communicator)
    : fine(*fine_mesh.dofs)
    , coarse(*coarse_mesh.dofs)
    , families(coarse.n_cells(), numbers::invalid_unsigned_int)
    , n_children(1 << dim)
    , inverse_counts(fine.numbering.make_vector())
    , weighted(inverse_counts)
  {
    const std::size_t             n      = fe.n_dofs_per_cell();
    const auto                    leaves = leaves_of(fe);
    std::deque<LeafTransfer<dim>> transfers;
    for (const Leaf<dim> &leaf : leaves)
      transfers.emplace_back(linear_mapping<dim>(),
                             *leaf.element,
                             *leaf.element);

    const auto append_matrices = [&](const auto &parent) {
      const std::size_t first = matrices.size();
      matrices.resize(first + n_children * n * n);
      for (unsigned int k = 0; k < leaves.size(); ++k)
        {
          const auto &dofs  = leaves[k].cell_dofs;
          const auto &local = transfers[k].to_children(parent);
          for (unsigned int c = 0; c < n_children; ++c)
            for (unsigned int i = 0; i < dofs.size(); ++i)
              for (unsigned int j = 0; j < dofs.size(); ++j)
                matrices[first + (c * n + dofs[i]) * n + dofs[j]] =
                  local[c](i, j);
        }
    };
    throw_on_all_ranks(communicator, [&]() {
      const bool needs_real_cells = is_for_plates(*leaves[0].element);
      if (!needs_real_cells)
        {
          Triangulation<dim> reference;
          GridGenerator::hyper_cube(reference);
          reference.refine_global();
          append_matrices(reference.begin(0));
        }

      FamilyShape<dim> shape;
      for (std::size_t cell = 0; cell < families.size(); ++cell)
        if (coarse_mesh.is_parent[cell])
          {
            if (needs_real_cells && !shape.repeats((*coarse_mesh.cells)[cell]))
              append_matrices((*coarse_mesh.cells)[cell]);
            families[cell] = matrices.size() / (n_children * n * n) - 1;
          }
    });
    matrices.shrink_to_fit();

    // A DoF that follows from several unknowns has no say. The others are
    // averaged in the sense of least squares.
    for (std::size_t cell = 0; cell < fine.n_cells(); ++cell)
      for (unsigned int i = 0; i < n; ++i)
        if (const auto slot = fine.slots_of(cell)[i]; fine.n_terms(slot) == 1)
          fine.for_each_term(slot, [&](const auto entry, const double weight) {
            inverse_counts.local_element(entry) += weight * weight;
          });
    inverse_counts.compress(VectorOperation::add);
    for (double &count : inverse_counts)
      count = count > 0 ? 1 / count : 0;
  }



  void
  LevelTransfer::prolongate(LevelVector       &result,
                            const LevelVector &source) const
  {
    result = 0;
    source.update_ghost_values();
    for_each_cell([&](const unsigned int *fine_slots,
                      const unsigned int *coarse_slots,
                      const double       *matrix,
                      const unsigned int  n,
                      auto               &x) {
      for (unsigned int j = 0; j < n; ++j)
        x[j] = coarse.read(coarse_slots[j], source.begin());
      for (unsigned int i = 0; i < (matrix ? n_children * n : n); ++i)
        if (fine.n_terms(fine_slots[i]) == 1)
          fine.add(fine_slots[i],
                   matrix ? std::inner_product(
                              x.begin(), x.begin() + n, matrix + i * n, 0.) :
                            x[i],
                   result.begin());
    });
    source.zero_out_ghost_values();
    result.compress(VectorOperation::add);
    result.scale(inverse_counts);
  }



  void
  LevelTransfer::restrict_and_add(LevelVector       &result,
                                  const LevelVector &source) const
  {
    weighted.copy_locally_owned_data_from(source);
    weighted.scale(inverse_counts);
    weighted.update_ghost_values();
    result.zero_out_ghost_values();
    for_each_cell([&](const unsigned int *fine_slots,
                      const unsigned int *coarse_slots,
                      const double       *matrix,
                      const unsigned int  n,
                      auto               &y) {
      std::fill_n(y.begin(), n, 0.);
      for (unsigned int i = 0; i < (matrix ? n_children * n : n); ++i)
        if (fine.n_terms(fine_slots[i]) == 1)
          {
            const double value = fine.read(fine_slots[i], weighted.begin());
            if (!matrix)
              y[i] = value;
            else
              for (unsigned int j = 0; j < n; ++j)
                y[j] += matrix[i * n + j] * value;
          }
      for (unsigned int j = 0; j < n; ++j)
        coarse.add(coarse_slots[j], y[j], result.begin());
    });
    weighted.zero_out_ghost_values();
    result.compress(VectorOperation::add);
  }



  std::vector<double>
  LevelTransfer::coarsen(const std::vector<double> &cell_matrices) const
  {
    const unsigned int  n_entries = packed_index(fine.dofs_per_cell, 0);
    std::vector<double> result(coarse.n_cells() * n_entries);
    const double       *child  = cell_matrices.data();
    double             *parent = result.data();
    for_each_cell([&](const unsigned int *,
                      const unsigned int *,
                      const double      *matrix,
                      const unsigned int n,
                      auto              &column) {
      if (!matrix)
        std::copy_n(std::exchange(child, child + n_entries), n_entries, parent);
      for (unsigned int c = 0; matrix && c < n_children;
           ++c, child += n_entries)
        for (unsigned int j = 0; j < n; ++j)
          {
            const double *const P = matrix + c * n * n;
            for (unsigned int k = 0; k < n; ++k)
              {
                column[k] = 0;
                for (unsigned int l = 0; l < n; ++l)
                  column[k] += child[packed_index(k, l)] * P[l * n + j];
              }
            for (unsigned int i = j; i < n; ++i)
              for (unsigned int k = 0; k < n; ++k)
                parent[packed_index(i, j)] += P[k * n + i] * column[k];
          }
      parent += n_entries;
    });
    return result;
  }



  template LevelTransfer::LevelTransfer(const Level<2> &,
                                        const Level<2> &,
                                        const FiniteElement<2> &,
                                        const MPI_Comm &);
  template LevelTransfer::LevelTransfer(const Level<3> &,
                                        const Level<3> &,
                                        const FiniteElement<3> &,
                                        const MPI_Comm &);
} // namespace ncfe::internal
