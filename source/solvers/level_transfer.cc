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



    template <unsigned int n>
    using Size = std::integral_constant<unsigned int, n>;

    template <typename Sums>
    [[gnu::always_inline]] inline void
    add_multiple(Sums &sums, const double factor, const double *const row)
    {
      for (std::size_t k = 0; k != sums.size(); ++k)
        sums[k] += factor * row[k];
    }
  } // namespace



  template <int dim>
  FamilyMatrices::FamilyMatrices(const Level<dim>         &coarse_mesh,
                                 const FiniteElement<dim> &fe,
                                 const MPI_Comm           &communicator)
    : families(coarse_mesh.cells->size(), no_parent)
    , n_children(1 << dim)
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
  }



  PackedMatrices<double>
  FamilyMatrices::coarsen(const PackedMatrices<double> &fine) const
  {
    const unsigned int n = fine.size;
    if (matrices.size() == n_children * n * n)
      return coarsen_in_lanes(fine);

    PackedMatrices<double> coarse(families.size(), n);
    std::vector<double>    column(n);
    for (std::size_t cell = 0, child = 0; cell < families.size(); ++cell)
      if (families[cell] == no_parent)
        coarse.copy(cell, fine.of(child++));
      else
        for (std::size_t c = 0; c < n_children; ++c, ++child)
          for (unsigned int j = 0; j < n; ++j)
            {
              const double *const P =
                &matrices[(std::size_t(families[cell]) * n_children + c) * n *
                          n];
              for (unsigned int k = 0; k < n; ++k)
                {
                  column[k] = 0;
                  for (unsigned int l = 0; l < n; ++l)
                    column[k] += fine(child, k, l) * P[l * n + j];
                }
              for (unsigned int i = j; i < n; ++i)
                for (unsigned int k = 0; k < n; ++k)
                  coarse.of(cell)[packed_index(i, j) * chunk_size] +=
                    P[k * n + i] * column[k];
            }
    return coarse;
  }



  PackedMatrices<double>
  FamilyMatrices::coarsen_in_lanes(const PackedMatrices<double> &fine) const
  {
    const unsigned int    n = fine.size;
    std::vector<EntryMap> maps(n_children);
    for (unsigned int c = 0; c < n_children; ++c)
      {
        std::vector<std::vector<double>> columns(n, std::vector<double>(n));
        for (unsigned int k = 0; k < n * n; ++k)
          columns[k % n][k / n] = matrices[c * n * n + k];
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int j = 0; j <= i; ++j)
            maps[c].add_product(columns[i], columns[j]);
      }

    PackedMatrices<double> coarse(families.size(), n),
      children(n_children * chunk_size, n);
    for (std::size_t first = 0, child = 0; first < families.size();
         first += chunk_size)
      {
        // Child c of the chunk's parents fills chunk c of the children.
        std::fill_n(children.of(0),
                    n_children * chunk_size * fine.n_entries,
                    0.);
        for (std::size_t cell = first;
             cell < std::min(first + chunk_size, families.size());
             ++cell)
          if (families[cell] == no_parent)
            coarse.copy(cell, fine.of(child++));
          else
            for (unsigned int c = 0; c < n_children; ++c)
              children.copy(c * chunk_size + cell - first, fine.of(child++));
        for (unsigned int c = 0; c < n_children; ++c)
          maps[c].add_to(coarse.of(first), children.of(c * chunk_size));
      }
    return coarse;
  }



  LevelTransfer::LevelTransfer(const CellDoFs       &fine,
                               const CellDoFs       &coarse,
                               const FamilyMatrices &source)
    : fine(fine)
    , coarse(coarse)
    , families(source.families)
    , n_children(source.n_children)
    , matrices(source.matrices)
    , inverse_counts(fine.numbering.make_vector())
  {
    // A DoF that follows from several unknowns has no say. The others are
    // averaged in the sense of least squares.
    std::for_each(fine.slots_of(0),
                  fine.slots_of(fine.n_cells()),
                  [&, counts = inverse_counts.begin()](const auto slot) {
                    if (fine.n_terms(slot) == 1)
                      fine.for_each_term(slot,
                                         [&](const auto k, const double w) {
                                           counts[k] += w * w;
                                         });
                  });
    inverse_counts.compress(VectorOperation::add);
    for (double &count : inverse_counts)
      count = count > 0 ? 1 / count : 0;
    inverse_counts.update_ghost_values();

    const unsigned int n = fine.dofs_per_cell, count = n_children * n;
    is_plain.resize(families.size());
    if (matrices.size() != count * n)
      return;
    for (unsigned int k = 0; k < count * n; ++k)
      transposed.push_back(matrices[k % count * n + k / count]);
    for (std::size_t cell = 0, child = 0; cell < families.size(); ++cell)
      {
        const std::size_t first = child;
        child += families[cell] == FamilyMatrices::no_parent ? 1 : n_children;
        is_plain[cell] = child > first + 1 && fine.are_free(first, n_children);
      }
  }



  template <typename Work>
  void
  LevelTransfer::with_sizes(const Work &work) const
  {
    const unsigned int n = fine.dofs_per_cell;
    if (n == 4 && n_children == 4)
      work(Size<4>(), Size<16>());
    else if (n == 6 && n_children == 8)
      work(Size<6>(), Size<48>());
    else
      work(Size<0>(), Size<0>());
  }



  template <unsigned int fixed_size, unsigned int fixed_count>
  void
  LevelTransfer::prolongate_locally(double *const       result,
                                    const double *const source) const
  {
    const unsigned int  n      = fine.dofs_per_cell;
    const double *const shares = inverse_counts.begin();
    const unsigned int *slots  = fine.slots_of(0);
    std::vector<double> x(n);
    for (std::size_t cell = 0; cell < families.size(); ++cell)
      {
        if (fixed_size > 0 && is_plain[cell])
          {
            __builtin_prefetch(slots + 256);
            std::array<double, fixed_count> values{};
            for (unsigned int j = 0; j != fixed_size; ++j)
              add_multiple(values,
                           coarse.read(coarse.slots_of(cell)[j], source),
                           &transposed[j * fixed_count]);
            for (const double value : values)
              {
                const unsigned int entry = *slots++;
                result[entry] += shares[entry] * value;
              }
            continue;
          }

        for (unsigned int j = 0; j < n; ++j)
          x[j] = coarse.read(coarse.slots_of(cell)[j], source);
        const double *const matrix = matrix_of(cell);
        for (unsigned int i = 0; i < (matrix ? n_children * n : n);
             ++i, ++slots)
          if (fine.n_terms(*slots) == 1)
            fine.for_each_term(*slots, [&](const auto k, const double w) {
              result[k] +=
                w * shares[k] *
                (matrix ?
                   std::inner_product(x.begin(), x.end(), matrix + i * n, 0.) :
                   x[i]);
            });
      }
  }



  template <unsigned int fixed_size, unsigned int fixed_count>
  void
  LevelTransfer::restrict_locally(double *const       result,
                                  const double *const source) const
  {
    const unsigned int  n      = fine.dofs_per_cell;
    const double *const shares = inverse_counts.begin();
    const unsigned int *slots  = fine.slots_of(0);
    std::vector<double> y(n);
    for (std::size_t cell = 0; cell < families.size(); ++cell)
      {
        if (fixed_size > 0 && is_plain[cell])
          {
            // Two sums halve the chain of additions.
            __builtin_prefetch(slots + 256);
            std::array<std::array<double, fixed_size>, 2> sums{};
#pragma GCC unroll 16
            for (unsigned int i = 0; i != fixed_count; ++i, ++slots)
              add_multiple(sums[i % 2],
                           shares[*slots] * source[*slots],
                           &matrices[i * fixed_size]);
            for (unsigned int j = 0; j != fixed_size; ++j)
              coarse.add(coarse.slots_of(cell)[j],
                         sums[0][j] + sums[1][j],
                         result);
            continue;
          }

        std::fill(y.begin(), y.end(), 0.);
        const double *const matrix = matrix_of(cell);
        for (unsigned int i = 0; i < (matrix ? n_children * n : n);
             ++i, ++slots)
          if (fine.n_terms(*slots) == 1)
            fine.for_each_term(*slots, [&](const auto k, const double w) {
              if (matrix)
                add_multiple(y, w * shares[k] * source[k], matrix + i * n);
              else
                y[i] = w * shares[k] * source[k];
            });
        for (unsigned int j = 0; j < n; ++j)
          coarse.add(coarse.slots_of(cell)[j], y[j], result);
      }
  }



  void
  LevelTransfer::prolongate(LevelVector       &result,
                            const LevelVector &source) const
  {
    result = 0;
    source.update_ghost_values();
    with_sizes([&](const auto size, const auto count) {
      prolongate_locally<size(), count()>(result.begin(), source.begin());
    });
    source.zero_out_ghost_values();
    result.compress(VectorOperation::add);
  }



  void LevelTransfer::restrict(LevelVector       &result,
                               const LevelVector &source) const
  {
    result = 0;
    source.update_ghost_values();
    with_sizes([&](const auto size, const auto count) {
      restrict_locally<size(), count()>(result.begin(), source.begin());
    });
    source.zero_out_ghost_values();
    result.compress(VectorOperation::add);
  }



  template FamilyMatrices::FamilyMatrices(const Level<2> &,
                                          const FiniteElement<2> &,
                                          const MPI_Comm &);
  template FamilyMatrices::FamilyMatrices(const Level<3> &,
                                          const FiniteElement<3> &,
                                          const MPI_Comm &);
} // namespace ncfe::internal
