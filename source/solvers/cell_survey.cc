#include <deal.II/base/symmetric_tensor.h>

#include <numeric>

#include "cell_embedding.h"
#include "cell_survey.h"
#include "condensation.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Class k reaches the aspect #plain_aspect times the root of two to the
     * power k. The last has no bound.
     */
    constexpr unsigned int n_classes    = 24;
    constexpr double       plain_aspect = 2;

    /**
     * The energies of the reference coordinates, and then of their products. A
     * distorted cell needs those to make a linear function.
     */
    struct SlopeEnergies
    {
      template <int dim>
      SlopeEnergies(const FiniteElement<dim> &fe, const Leaf<dim> &leaf)
      {
        const CellEmbedding<dim>         local(leaf);
        std::vector<std::vector<double>> functions;
        for (const unsigned int directions : {1, 2, 4, 3, 5, 6, 7})
          {
            std::vector<double> dofs(fe.n_dofs_per_cell());
            double              size = 0;
            for (unsigned int i = 0; i < leaf.cell_dofs.size(); ++i)
              {
                double &sum = dofs[leaf.cell_dofs[i]];
                for (unsigned int v = 0; v < 1 << dim; ++v)
                  sum += (std::bitset<dim>(v & directions).count() % 2 ? -0.5 :
                                                                         0.5) *
                         local.get_columns()[local.n_fields * v][i];
                size += std::abs(sum);
              }
            if (directions >= 1 << dim ||
                (size < 1e-10 && functions.size() >= dim))
              continue;
            functions.push_back(dofs);
            for (const std::vector<double> &other : functions)
              map.add_product(dofs, other);
          }
        n_functions = functions.size();
        rows.resize(packed_index(n_functions, 0));
      }

      /**
       * Of each pair of slopes, with the products that make them least.
       */
      const std::vector<ChunkRow> &
      of(const double *const matrices, const unsigned int dim)
      {
        std::fill(rows.begin(), rows.end(), ChunkRow());
        map.add_to(rows[0].lane, matrices);
        eliminate_last(rows, n_functions, dim);
        return rows;
      }

      EntryMap              map;
      unsigned int          n_functions = 0;
      std::vector<ChunkRow> rows;
    };



    /**
     * Takes energies whose trace is one.
     */
    template <int dim>
    unsigned int
    class_of(const SymmetricTensor<2, dim> &energies)
    {
      // Most cells need no eigenvalues: they lie near the mean, 1 / dim.
      constexpr double limit = plain_aspect * plain_aspect,
                       reach = (limit - 1) / (limit + 1) / dim;
      if (scalar_product(energies, energies) - 1. / dim < 2 * reach * reach)
        return 0;
      const auto values = eigenvalues(energies);
      if (!(values[dim - 1] > 0))
        return n_classes - 1;
      return std::clamp<double>(
        std::ceil(std::log2(values[0] / values[dim - 1] / limit) - 1e-6),
        0,
        n_classes - 1);
    }
  } // namespace



  template <int dim>
  CellSurvey::CellSurvey(const LevelMatrix        &matrix,
                         const FiniteElement<dim> &fe)
    : least_energy(std::numeric_limits<double>::max())
    , classes(matrix.dofs->n_cells())
  {
    std::vector<SlopeEnergies> components;
    for (const Leaf<dim> &leaf : leaves_of(fe))
      components.emplace_back(fe, leaf);
    for (std::size_t first = 0; first < classes.size(); first += chunk_size)
      {
        std::array<ChunkRow, packed_index(dim, 0)> rows{};
        for (SlopeEnergies &component : components)
          {
            const auto &own = component.of(matrix.matrices.of(first), dim);
            for (unsigned int k = 0; k < rows.size(); ++k)
              for (unsigned int lane = 0; lane < chunk_size; ++lane)
                rows[k].lane[lane] += own[k].lane[lane];
          }
        for (unsigned int lane = 0;
             lane < chunk_size && first + lane < classes.size();
             ++lane)
          {
            SymmetricTensor<2, dim> energies;
            for (unsigned int a = 0; a < dim; ++a)
              for (unsigned int b = 0; b <= a; ++b)
                energies[a][b] = rows[packed_index(a, b)].lane[lane];
            const double energy = trace(energies);
            largest_energy      = std::max(largest_energy, energy);
            least_energy        = std::min(least_energy, energy);
            classes[first + lane] =
              energy > 0 ? class_of(energies / energy) : 0;
          }
      }
    choose(dim,
           matrix.dofs->numbering.get_partitioner().get_mpi_communicator());
  }



  void
  CellSurvey::choose(const unsigned int dim, const MPI_Comm &communicator)
  {
    largest_energy = Utilities::MPI::max(largest_energy, communicator);
    least_energy   = Utilities::MPI::min(least_energy, communicator);

    // The number of cells from each class on.
    std::vector<double> from(n_classes + 3);
    for (const unsigned int k : classes)
      ++from[k];
    std::partial_sum(from.rbegin(), from.rend(), from.rbegin());
    Utilities::MPI::sum(from, communicator, from);
    n_cells = from[0];

    // The unit is a cell's share in a solve with the plain smoother. A direct
    // solver costs about 25 times that in 2D. In 3D its share grows with the
    // size, unless the cells form a thin layer.
    double least_cost = std::numeric_limits<double>::max();
    for (unsigned int k = 0; k + 1 < n_classes; ++k)
      {
        // CG makes up for a few cells of up to twice the aspect.
        const double left =
          from[k + 3] == 0 && from[k + 1] < 0.05 * n_cells ? 0 : from[k + 1];
        const double factor = std::pow(2., k / 2.),
                     growth = dim == 3 ? 1 + left * left / n_cells / 2000 : 1,
                     cost   = (left == n_cells ? 0 : factor * n_cells) +
                            (left > 0 ? 0.5 * n_cells + 25 * growth * left : 0);
        if (cost < least_cost)
          {
            least_cost    = cost;
            degree_factor = factor;
            n_stretched   = left;
            last_smoothed = k;
          }
      }
  }



  SubspaceBasis
  CellSurvey::stretched_unknowns(const CellDoFs &dofs) const
  {
    return select_entries(dofs.mark_entries({}, [this](const std::size_t cell) {
      return classes[cell] > last_smoothed;
    }));
  }



  template CellSurvey::CellSurvey(const LevelMatrix &,
                                  const FiniteElement<2> &);
  template CellSurvey::CellSurvey(const LevelMatrix &,
                                  const FiniteElement<3> &);
} // namespace ncfe::internal
