#include <ncfe/base/threads.h>

#include <atomic>
#include <numeric>

#include "cell_matrices.h"
#include "chunk_loop.h"

namespace ncfe::internal
{
  template <int dim>
  std::vector<unsigned int>
  cell_dofs_in(const FiniteElement<dim> &fe, const ComponentRange components)
  {
    std::vector<unsigned int> dofs;
    for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
      if (fe.get_nonzero_components(i).first_selected_component() -
            components.first <
          components.count)
        dofs.push_back(i);
    return dofs;
  }



  template <int dim>
  bool
  add_cell_matrices(const Pass<dim>                 &pass,
                    const std::vector<unsigned int> &cell_dofs,
                    PackedMatrices<double>          &packed)
  {
    // Each with its place in the lower triangle and its row of the blocks.
    using Entries = std::vector<std::pair<unsigned int, unsigned int>>;
    Entries    lower, upper;
    const auto number_of = [&](const unsigned int i) {
      return std::lower_bound(cell_dofs.begin(), cell_dofs.end(), i) -
             cell_dofs.begin();
    };
    for (const auto &[i, j, row] : pass.form.matrix_entries)
      for (Entries *half : {&lower, &upper})
        if (half == &lower ? i >= j : i <= j)
          half->emplace_back(packed_index(number_of(i), number_of(j)), row);
    std::sort(lower.begin(), lower.end());
    std::sort(upper.begin(), upper.end());
    const bool is_certain = lower == upper;

    const std::size_t n            = packed_index(cell_dofs.size(), 0);
    std::atomic<bool> is_symmetric = true;
    const auto add = [&](double *const matrix, const double *const lane) {
      for (const auto &[place, row] : lower)
        matrix[place * chunk_size] += lane[row * chunk_size];
      if (is_certain)
        return;

      std::vector<double> skew(n);
      double              size = 0;
      for (const Entries *half : {&lower, &upper})
        for (const auto &[place, row] : *half)
          {
            skew[place] +=
              (half == &lower ? 0.5 : -0.5) * lane[row * chunk_size];
            size = std::max(size, std::abs(lane[row * chunk_size]));
          }
      for (std::size_t k = 0; k < n; ++k)
        {
          matrix[k * chunk_size] -= skew[k];
          if (std::abs(skew[k]) > 1e-12 * size)
            is_symmetric = false;
        }
    };

    const auto take =
      [&](const Chunk &chunk, const LaneMask lanes, const ChunkRow *rows) {
        const unsigned int first = chunk.items[0];
        if (!is_certain || pass.items.faces || first % chunk_size != 0 ||
            lanes != (LaneMask(1) << chunk_size) - 1 ||
            chunk.items.back() != first + chunk_size - 1)
          return for_each_lane(lanes, [&](const unsigned int lane) {
            add(packed.of(pass.items.cell(chunk.items[lane], 0)),
                rows->lane + lane);
          });
        for (const auto &[place, row] : lower)
          {
            const ChunkRow source = rows[row];
            double *const  sums   = packed.of(first) + place * chunk_size;
            for (unsigned int lane = 0; lane < chunk_size; ++lane)
              sums[lane] += source.lane[lane];
          }
      };
    const auto run =
      [&](unsigned int, const std::size_t begin, const std::size_t end) {
        ChunkLoop<dim> loop(pass, take);
        loop.add(begin * chunk_size,
                 std::min(end * chunk_size, pass.items.size()));
        loop.flush();
      };

    // Faces may share a cell.
    if (pass.items.faces)
      run(0, 0, pass.items.size());
    else
      ThreadPlan(packed.n_chunks, chunk_size).run(run);
    return is_symmetric;
  }



  template <int dim>
  void
  visit_cell_matrices(const Pass<dim>                         &pass,
                      const typename CellOperator<dim>::Visit &visit)
  {
    if (pass.form.is_void())
      return;
    const unsigned int  n = pass.integration.fe.n_dofs_per_cell();
    std::vector<double> matrix(n * n);
    ChunkLoop<dim>      loop(
      pass,
      [&](const Chunk &chunk, const LaneMask lanes, const ChunkRow *rows) {
        for_each_lane(lanes, [&](const unsigned int lane) {
          std::fill(matrix.begin(), matrix.end(), 0.);
          for (const auto &[i, j, row] : pass.form.matrix_entries)
            matrix[i * n + j] += rows[row].lane[lane];
          visit(pass.items.cell(chunk.items[lane], 0), matrix.data());
        });
      });
    loop.add(0, pass.items.size());
    loop.flush();
  }



  template <int dim>
  std::vector<unsigned int>
  find_twins(const std::map<Domain, Terms<dim>> &terms,
             const FiniteElement<dim>           &fe,
             const ComponentRange                components)
  {
    // The blocks of each component on each domain.
    std::vector<std::map<Domain, std::vector<unsigned int>>> blocks(
      components.count);
    for (const auto &[domain, of_domain] : terms)
      {
        const LoweredForm<dim> form(of_domain,
                                    fe,
                                    {true,
                                     Wanted::Vector::none,
                                     components.first,
                                     components.first + components.count,
                                     true});
        for (const auto &[pair, of_pair] : form.couplings)
          for (const unsigned int b : of_pair)
            if (domain == Domain::interior_faces ||
                form.blocks[b].products.empty())
              continue;
            else if (pair.first != pair.second)
              return {};
            else
              blocks[pair.first - components.first][domain].push_back(b);
      }

    std::vector<unsigned int> twins;
    twins.reserve(blocks.size());
    for (const auto &of_component : blocks)
      twins.push_back(std::find(blocks.begin(), blocks.end(), of_component) -
                      blocks.begin());
    return twins;
  }



#define NCFE_INSTANTIATE(dim)                                                               \
  template std::vector<unsigned int> cell_dofs_in(const FiniteElement<dim> &,               \
                                                  ComponentRange);                          \
  template bool                      add_cell_matrices(const Pass<dim> &,                   \
                                                       const std::vector<unsigned int> &,   \
                                                       PackedMatrices<double> &);           \
  template void                      visit_cell_matrices(const Pass<dim> &,                 \
                                                         const CellOperator<dim>::Visit &); \
  template std::vector<unsigned int> find_twins(                                            \
    const std::map<Domain, Terms<(dim)>> &,                                                 \
    const FiniteElement<dim> &,                                                             \
    ComponentRange)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe::internal
