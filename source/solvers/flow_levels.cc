#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_rotated_q1.h>
#include <ncfe/fe/sampled_functionals.h>

#include "coarsening.h"
#include "flow_levels.h"
#include "level_transfer.h"
#include "sparse_level.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * The DoFs that an element gives to the functions of a FlowLevel on a cell.
     */
    template <int dim>
    class FlowEmbedding
    {
    public:
      struct Term
      {
        unsigned int function;
        double       weight;
      };

      explicit FlowEmbedding(const FiniteElement<dim> &fe)
        : leaves(leaves_of(fe))
        , velocity(functionals_of(*leaves[0].element).value(),
                   QGauss<1>(leaves[0].element->degree + 2))
        , geometry(linear_mapping<dim>())
        , rows(fe.n_dofs_per_cell())
      {
        if (leaves[dim].nonconforming)
          pressure.emplace(functionals_of(*leaves[dim].element).value(),
                           QGauss<1>(leaves[dim].element->degree + 2));
        rows[leaves[dim].cell_dofs[0]] = {{2 * dim * dim, 1.}};
      }

      /**
       * By the element's DoF.
       */
      const std::vector<std::vector<Term>> &
      on(const typename Triangulation<dim>::cell_iterator &cell)
      {
        if (const unsigned int mask = velocity.reversal().mask_of(cell);
            std::exchange(reversed, mask) != mask)
          embed_velocity();
        if (!pressure)
          return rows;

        pressure->reinit(geometry(cell));
        for (unsigned int i = 0; i < leaves[dim].cell_dofs.size(); ++i)
          rows[leaves[dim].cell_dofs[i]] = {
            {2 * dim * dim,
             pressure->apply(
               i, [](unsigned int) { return 1.; }, no_gradient)}};
        return rows;
      }

    private:
      static Tensor<1, dim>
      no_gradient(unsigned int)
      {
        return {};
      }

      /**
       * The function of mapped rotated Q1 that has the mean one on face @p f.
       */
      static double
      face_function(const unsigned int f, const Point<dim> &unit_point)
      {
        const auto   xi  = MultilinearCell<dim>::reference_point(unit_point);
        const double own = xi[f / 2];
        return 0.5 / dim + (f % 2 ? 0.5 : -0.5) * own +
               0.75 * (own * own - MultilinearCell<dim>::dot(xi, xi) / dim);
      }

      void
      embed_velocity()
      {
        std::vector<double> column(leaves[0].cell_dofs.size());
        for (unsigned int c = 0; c < dim; ++c)
          for (const unsigned int dof : leaves[c].cell_dofs)
            rows[dof].clear();
        for (unsigned int f = 0; f < 2 * dim; ++f)
          {
            for (unsigned int i = 0; i < column.size(); ++i)
              column[i] = velocity.apply(
                i,
                [&](const unsigned int q) {
                  return face_function(f, velocity.unit_points()[q]);
                },
                no_gradient);
            velocity.reversal().apply(reversed, column);
            for (unsigned int i = 0; i < column.size(); ++i)
              for (unsigned int c = 0; c < dim && std::abs(column[i]) > 1e-10;
                   ++c)
                rows[leaves[c].cell_dofs[i]].push_back(
                  {dim * f + c, column[i]});
          }
      }

      const std::vector<Leaf<dim>>           leaves;
      const SampledFunctionals<dim>          velocity;
      std::optional<SampledFunctionals<dim>> pressure;
      const GeometryReader<dim>              geometry;

      std::vector<std::vector<Term>> rows;
      unsigned int                   reversed = numbers::invalid_unsigned_int;
    };



    /**
     * Collects what coarse cells give to the free DoFs of fine ones, and
     * averages that.
     */
    class RowAverager
    {
    public:
      RowAverager(const CellDoFs &fine, const CellDoFs &coarse)
        : fine(fine)
        , coarse(coarse)
        , counts(fine.numbering.make_vector())
      {
        for (std::size_t k = 0; k < fine.n_cells() * fine.dofs_per_cell; ++k)
          if (const unsigned int slot = fine.slots_of(0)[k]; fine.is_free(slot))
            ++counts.local_element(slot);
        counts.compress(VectorOperation::add);
        counts.update_ghost_values();
      }

      void
      add(const unsigned int fine_slot,
          const unsigned int coarse_slot,
          const double       weight)
      {
        if (fine.is_free(fine_slot) && std::abs(weight) > 1e-10)
          coarse.for_each_term(
            coarse_slot, [&](const unsigned int entry, const double a) {
              entries.push_back({fine_slot,
                                 entry,
                                 a * weight / counts.local_element(fine_slot)});
            });
      }

      SparseRows
      finish() const
      {
        return sum_entries(entries,
                           fine.numbering.size(),
                           coarse.numbering.size());
      }

    private:
      const CellDoFs         &fine, &coarse;
      LevelVector             counts;
      LargeArray<SparseEntry> entries;
    };
  } // namespace



  template <int dim>
  FlowLevel<dim>::FlowLevel(const CellOperator<dim>              &form,
                            const TrilinosWrappers::SparseMatrix &matrix)
    : level{form.cells, form.dofs}
    , communicator(communicator_of(form.dof_handler))
    , matrices(form.cells->size(), CellMatrix{})
  {
    const FiniteElement<dim> &fe   = form.dof_handler.get_fe();
    const CellDoFs           &fine = *form.dofs;
    const unsigned int        n    = fe.n_dofs_per_cell();
    FlowEmbedding<dim>        embedding(fe);

    std::vector<std::array<double, size>> half(n);
    form.visit_matrices([&](const std::size_t cell, const double *entries) {
      const auto &rows = embedding.on((*form.cells)[cell]);
      for (unsigned int i = 0; i < n; ++i)
        {
          half[i].fill(0);
          for (unsigned int j = 0; j < n; ++j)
            for (const auto [function, weight] : rows[j])
              half[i][function] += weight * entries[i * n + j];
          for (const auto [function, weight] : rows[i])
            for (unsigned int k = 0; k < size; ++k)
              matrices[cell][function][k] += weight * half[i][k];
        }
    });

    const auto dofs          = fine.numbering.all_dofs();
    const auto pressure_dofs = leaves_of(fe)[dim].cell_dofs;
    for (std::size_t cell = 0; cell < matrices.size(); ++cell)
      if (const unsigned int slot = fine.slots_of(cell)[pressure_dofs[0]];
          fine.is_free(slot))
        matrices[cell][pressure][pressure] = matrix.el(dofs[slot], dofs[slot]);
    if (n == size)
      return;

    number_unknowns(fine, fe);
    RowAverager averager(fine, *level.dofs);
    for (std::size_t cell = 0; cell < matrices.size(); ++cell)
      {
        const auto &rows = embedding.on((*form.cells)[cell]);
        for (unsigned int i = 0; i < n; ++i)
          for (const auto [function, weight] : rows[i])
            averager.add(fine.slots_of(cell)[i],
                         level.dofs->slots_of(cell)[function],
                         weight);
      }
    prolongation = averager.finish();
  }



  template <int dim>
  void
  FlowLevel<dim>::number_unknowns(const CellDoFs           &fine,
                                  const FiniteElement<dim> &fe)
  {
    // Each is named after a DoF inside its face, and has its constraint.
    const auto                leaves = leaves_of(fe);
    const FiniteElement<dim> &scalar = *leaves[0].element;
    std::vector<unsigned int> namesakes;
    for (unsigned int f = 0; f < n_faces; ++f)
      for (unsigned int c = 0; c < dim; ++c)
        namesakes.push_back(
          leaves[c]
            .cell_dofs[(scalar.n_dofs_per_vertex() << dim) +
                       f * scalar.template n_dofs_per_object<dim - 1>()]);
    namesakes.push_back(leaves[dim].cell_dofs[0]);

    // The component of each, plus one.
    LevelVector components   = fine.numbering.make_vector();
    const auto  component_of = [](const unsigned int k) {
      return k == pressure ? dim : k % dim;
    };
    for (std::size_t cell = 0; cell < fine.n_cells(); ++cell)
      for (unsigned int k = 0; k < size; ++k)
        if (const unsigned int slot = fine.slots_of(cell)[namesakes[k]];
            fine.is_free(slot))
          components.local_element(slot) = component_of(k) + 1;
    components.compress(VectorOperation::max);
    CoarseUnknowns chosen(components);
    components.update_ghost_values();

    const Unknowns   &unknowns = chosen.basis.unknowns;
    CellDoFs::Builder builder;
    CellDoFs::Combination<types::global_dof_index> combination;
    for (std::size_t cell = 0; cell < fine.n_cells(); ++cell)
      for (unsigned int k = 0; k < size; ++k)
        {
          // Without the other DoFs, a hanging face must still keep constants.
          const unsigned int slot   = fine.slots_of(cell)[namesakes[k]];
          const auto         is_own = [&](const unsigned int entry) {
            return components.local_element(entry) == component_of(k) + 1;
          };
          double sum = 0;
          fine.for_each_term(slot,
                             [&](const unsigned int entry,
                                 const double       weight) {
                               sum += is_own(entry) * weight;
                             });
          combination.clear();
          fine.for_each_term(
            slot, [&](const unsigned int entry, const double weight) {
              if (chosen.contain(entry))
                combination.emplace_back(
                  unknowns.global(chosen.column_of(entry)),
                  is_own(entry) && sum != 0 ? weight / sum : weight);
            });
          builder.add(combination);
        }

    IndexSet owned(unknowns.n_global());
    if (unknowns.n_owned > 0)
      owned.add_range(unknowns.global(0),
                      unknowns.global(0) + unknowns.n_owned);
    level.dofs = std::make_shared<CellDoFs>(
      builder, fine.n_cells(), size, owned, communicator);
  }



  template <int dim>
  void
  FlowLevel<dim>::add_child(const CellMatrix   &of_child,
                            const unsigned int  child,
                            const double *const weights,
                            CellMatrix         &sum)
  {
    CellMatrix half{};
    for (unsigned int i = 0; i < pressure; ++i)
      for (unsigned int j = 0; j < pressure; ++j)
        for (unsigned int f = 0; f < n_faces; ++f)
          half[i][dim * f + j % dim] +=
            of_child[i][j] * weights[j / dim * n_faces + f];
    for (unsigned int i = 0; i < pressure; ++i)
      for (unsigned int f = 0; f < n_faces; ++f)
        for (unsigned int j = 0; j < pressure; ++j)
          sum[dim * f + i % dim][j] +=
            weights[i / dim * n_faces + f] * half[i][j];

    // The areas of a face's parts add up, so that both of its sides agree on
    // the flux even where vertices were moved.
    for (unsigned int i = 0; i <= pressure; ++i)
      if (const unsigned int f = i / dim; i == pressure)
        sum[i][i] += of_child[i][i];
      else if (((child >> (f / 2)) & 1) == f % 2)
        {
          sum[i][pressure] += of_child[i][pressure];
          sum[pressure][i] += of_child[pressure][i];
        }
  }



  template <int dim>
  bool
  FlowLevel<dim>::coarsen()
  {
    const FE_RotatedQ1<dim> face_means;
    const Level<dim>        coarse =
      internal::coarsen<dim>(level,
                             FESystem<dim>(face_means, dim, FE_DGQ<dim>(0), 1),
                             communicator);
    if (!coarse.dofs)
      return false;

    const FamilyMatrices    families(coarse, face_means, communicator);
    std::vector<CellMatrix> sums(coarse.cells->size(), CellMatrix{});
    RowAverager             averager(*level.dofs, *coarse.dofs);
    for (std::size_t cell = 0, next = 0; cell < sums.size(); ++cell)
      {
        const unsigned int *const slots = coarse.dofs->slots_of(cell);
        if (!coarse.is_parent[cell])
          {
            for (unsigned int i = 0; i < size; ++i)
              averager.add(level.dofs->slots_of(next)[i], slots[i], 1);
            sums[cell] = matrices[next++];
            continue;
          }
        for (unsigned int child = 0; child < 1 << dim; ++child, ++next)
          {
            const double *const weights =
              &families.matrices[((families.families[cell] << dim) + child) *
                                 n_faces * n_faces];
            add_child(matrices[next], child, weights, sums[cell]);
            const unsigned int *const fine_slots = level.dofs->slots_of(next);
            for (unsigned int i = 0; i < pressure; ++i)
              for (unsigned int f = 0; f < n_faces; ++f)
                averager.add(fine_slots[i],
                             slots[dim * f + i % dim],
                             weights[i / dim * n_faces + f]);
            averager.add(fine_slots[pressure], slots[pressure], 1);
          }
      }
    prolongation = averager.finish();
    matrices     = std::move(sums);
    level        = coarse;
    return true;
  }



  template <int dim>
  void
  FlowLevel<dim>::add_upwinding(CellMatrix &matrix)
  {
    for (unsigned int f = 0; f < n_faces; ++f)
      for (unsigned int g = 0; g < f; ++g)
        {
          double skew = 0, diagonal = 0;
          for (unsigned int c = 0; c < dim; ++c)
            {
              const unsigned int i = dim * f + c, j = dim * g + c;
              skew += (matrix[i][j] - matrix[j][i]) / (2 * dim);
              diagonal += (matrix[i][i] + matrix[j][j]) / (2 * dim);
            }
          const double diffusion =
            std::max(0., std::abs(skew) - 0.3 * std::max(diagonal, 0.));
          for (unsigned int c = 0; c < dim; ++c)
            {
              const unsigned int i = dim * f + c, j = dim * g + c;
              matrix[i][i] += diffusion;
              matrix[j][j] += diffusion;
              matrix[i][j] -= diffusion;
              matrix[j][i] -= diffusion;
            }
        }
  }



  template <int dim>
  SparseRows
  FlowLevel<dim>::assemble(const bool coarsest) const
  {
    const CellDoFs         &dofs = *level.dofs;
    LargeArray<SparseEntry> entries;
    entries.reserve(matrices.size() * size * size);
    for (std::size_t cell = 0; cell < matrices.size(); ++cell)
      {
        CellMatrix matrix = matrices[cell];
        add_upwinding(matrix);
        double areas = 0, stiffness = 0;
        for (unsigned int i = 0; i < pressure; ++i)
          {
            areas += std::abs(matrix[i][pressure] * matrix[pressure][i]);
            stiffness += std::abs(matrix[i][i]);
          }
        if (coarsest && stiffness > 0)
          matrix[pressure][pressure] -= 1e-10 * areas / stiffness;

        const unsigned int *const slots = dofs.slots_of(cell);
        for (unsigned int i = 0; i < size; ++i)
          dofs.for_each_term(
            slots[i], [&](const unsigned int row, const double a) {
              for (unsigned int j = 0; j < size; ++j)
                if (matrix[i][j] != 0)
                  dofs.for_each_term(
                    slots[j], [&](const unsigned int column, const double b) {
                      entries.push_back({row, column, a * b * matrix[i][j]});
                    });
            });
      }
    return sum_entries(entries, dofs.numbering.size(), dofs.numbering.size());
  }



  template class FlowLevel<2>;
  template class FlowLevel<3>;
} // namespace ncfe::internal
