#include <deal.II/base/symmetric_tensor.h>

#include <numeric>

#include "cell_embedding.h"
#include "cell_survey.h"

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
     * For each pair of directions, by packed_index(), the energy of the
     * reference coordinates. There is one map per component.
     */
    template <int dim>
    std::vector<EntryMap>
    energies_of_slopes(const FiniteElement<dim> &fe)
    {
      std::vector<EntryMap> maps;
      for (const Leaf<dim> &leaf : leaves_of(fe))
        {
          const CellEmbedding<dim>             local(leaf);
          std::array<std::vector<double>, dim> slopes;
          EntryMap                            &map = maps.emplace_back();
          for (unsigned int a = 0; a < dim; ++a)
            {
              slopes[a].resize(fe.n_dofs_per_cell());
              for (unsigned int v = 0; v < 1 << dim; ++v)
                for (unsigned int i = 0; i < leaf.cell_dofs.size(); ++i)
                  slopes[a][leaf.cell_dofs[i]] +=
                    (((v >> a) & 1) - 0.5) *
                    local.get_columns()[local.n_fields * v][i];
              for (unsigned int b = 0; b <= a; ++b)
                map.add_product(slopes[a], slopes[b]);
            }
        }
      return maps;
    }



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
  CellSurvey::CellSurvey(const LevelMatrix<double> &matrix,
                         const FiniteElement<dim>  &fe)
    : least_energy(std::numeric_limits<double>::max())
    , classes(matrix.dofs->n_cells())
  {
    const std::vector<EntryMap> maps = energies_of_slopes(fe);
    for (std::size_t first = 0; first < classes.size(); first += chunk_size)
      {
        std::array<ChunkRow, packed_index(dim, 0)> rows{};
        for (const EntryMap &map : maps)
          map.add_to(rows[0].lane, matrix.matrices.of(first));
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
    return select_entries(dofs, {}, [this](const std::size_t cell) {
      return classes[cell] > last_smoothed;
    });
  }



  template CellSurvey::CellSurvey(const LevelMatrix<double> &,
                                  const FiniteElement<2> &);
  template CellSurvey::CellSurvey(const LevelMatrix<double> &,
                                  const FiniteElement<3> &);
} // namespace ncfe::internal
