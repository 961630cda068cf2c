#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_rotated_q1.h>

#include "cell_survey.h"
#include "coarsening.h"
#include "hierarchy.h"
#include "v_cycle.h"
#include "vertex_subspaces.h"

namespace ncfe::internal
{
  namespace
  {
    /**
     * Up to here, a factorization costs less than algebraic levels would.
     */
    constexpr types::global_dof_index largest_direct = 2000,
                                      always_direct =
                                        numbers::invalid_dof_index;

    template <int dim>
    class CycleBuilder
    {
    public:
      CycleBuilder(const CellOperator<dim>                     &form,
                   const FieldBlock<dim>                       &block,
                   const PreconditionMultigrid::AdditionalData &data,
                   const VCycle::Matrix                        &finest)
        : form(form)
        , block(block)
        , data(data)
        , finest(finest)
        , fe(*block.fe)
        , is_plate(has_plate(fe))
        , n_kept(fe.n_dofs_per_cell())
      {
        if (!is_plate && PreconditionMultigrid::supports(fe))
          survey.emplace(*finest, fe);

        // What is left of an element with mesh levels is its face means.
        const unsigned int n_outer =
          n_kept - fe.template n_dofs_per_object<dim>();
        if (survey && fe.n_components() == 1 && n_outer < n_kept &&
            (!has_mesh_levels(fe) || n_outer == 2 * dim) &&
            Condensation::is_possible(*block.dofs, n_outer))
          n_kept = n_outer;
      }

      std::unique_ptr<const VCycle>
      build() const
      {
        auto            cycle = std::make_unique<VCycle>(finest, n_kept);
        const CellDoFs &dofs  = *cycle->get_coarsest()->dofs;
        if (finest->m() <= coarse_size() ||
            (survey && survey->n_stretched == survey->n_cells))
          cycle->add_correction(select_entries(dofs.mark_entries()),
                                always_direct);
        else
          {
            if (survey && survey->n_stretched > 0)
              cycle->add_exact_block(survey->stretched_unknowns(dofs));
            if (has_mesh_levels(fe))
              add_mesh_levels(*cycle);
            else if (survey)
              add_vertex_levels(*cycle);
            else
              add_algebraic_levels(*cycle);
          }
        cycle->close();
        if (survey && allows_rounding(*survey, *cycle))
          cycle->round_matrices(1 / survey->largest_energy);
        return cycle;
      }

    private:
      /**
       * What single precision adds to a correction has the relative energy of
       * the condition number times the square of that precision.
       */
      bool
      allows_rounding(const CellSurvey &cells, const VCycle &cycle) const
      {
        return cells.n_stretched == 0 && cells.degree_factor < 8 &&
               fe.degree <= 8 &&
               cells.least_energy > 1e-4 * cells.largest_energy &&
               cells.largest_energy * cycle.compliance() < 1e8;
      }

      static bool
      has_plate(const FiniteElement<dim> &fe)
      {
        const auto leaves = leaves_of(fe);
        return std::any_of(leaves.begin(), leaves.end(), [](const auto &leaf) {
          return is_for_plates(*leaf.element);
        });
      }

      /**
       * Interpolation must then follow the coefficient, and not the mesh.
       */
      bool
      has_jumps() const
      {
        return survey && fe.n_components() == 1 &&
               survey->largest_energy > 300 * survey->least_energy;
      }

      unsigned int
      coarse_size() const
      {
        return std::max(data.coarse_size, 50u);
      }

      unsigned int
      smoothing_degree() const
      {
        if (data.smoothing_degree > 0)
          return data.smoothing_degree;
        if (!survey)
          return 8;

        // The vertices miss a share of the spectrum that grows with the order,
        // and is largest for odd orders without DoFs at vertices.
        const unsigned int order =
          complete_degree_of(*leaves_of(fe)[0].element);
        return std::lround(survey->degree_factor *
                           (order % 2 == 1 && fe.n_dofs_per_vertex() == 0 ?
                              2 * order + 2 :
                            order == 1 ? 4 :
                                         std::max(order + 1, 2 * order - 2)));
      }

      void
      add_vertex_levels(VCycle &cycle) const
      {
        cycle.add_smoother({smoothing_degree(), true});
        const VertexMesh<dim> vertices(
          {form.cells, cycle.get_coarsest()->dofs});
        std::vector<SubspaceBasis> given;
        if (!has_jumps())
          given = vertices.coarser_levels();
        for (SubspaceBasis &basis : vertices.subspaces(fe))
          cycle.add_correction(std::move(basis), 200, given);
      }

      void
      add_mesh_levels(VCycle &cycle) const
      {
        const MPI_Comm communicator = communicator_of(form.dof_handler);
        const FE_RotatedQ1<dim>   face_means;
        const FiniteElement<dim> &element =
          n_kept < fe.n_dofs_per_cell() ? face_means : fe;
        auto       matrix = cycle.get_coarsest();
        Level<dim> mesh{form.cells, matrix->dofs};
        while (matrix->m() > coarse_size() && !has_jumps())
          {
            Level<dim> coarse = coarsen(mesh, element, communicator);
            if (!coarse.dofs ||
                coarse.dofs->numbering.get_partitioner().size() == 0)
              break;

            const FamilyMatrices families(coarse, element, communicator);
            std::string          ignored_defect;
            matrix = is_plate && form.serves_any_level ?
                       integrate_level(form,
                                       coarse,
                                       block.components,
                                       ignored_defect) :
                       std::make_shared<LevelMatrix>(
                         coarse.dofs, families.coarsen(matrix->matrices));
            cycle.add_smoother({smoothing_degree(), is_plate});
            cycle.add_level(matrix, families);
            mesh = std::move(coarse);
          }

        // The sweeps of the algebraic levels do not serve stretched cells.
        if (mesh.cells == form.cells && survey &&
            (survey->n_stretched > 0 || survey->degree_factor > 1.5))
          cycle.add_smoother({smoothing_degree(), false});
        add_algebraic_levels(cycle);
      }

      void
      add_algebraic_levels(VCycle &cycle) const
      {
        // They know neither bending nor rigid motions.
        const LevelMatrix &matrix = *cycle.get_coarsest();
        if (is_plate ||
            matrix.m() <= (fe.n_components() > 1 ? 10 : 1) * largest_direct)
          return cycle.add_correction(
            select_entries(matrix.dofs->mark_entries()), always_direct);
        if (fe.n_components() == 1)
          return cycle.add_correction(
            select_entries(matrix.dofs->mark_entries()), 0);
        for (const Leaf<dim> &leaf : leaves_of(fe))
          cycle.add_correction(
            select_entries(matrix.dofs->mark_entries(leaf.cell_dofs)), 0);
      }

      const CellOperator<dim>                    &form;
      const FieldBlock<dim>                      &block;
      const PreconditionMultigrid::AdditionalData data;
      const VCycle::Matrix                        finest;
      const FiniteElement<dim>                   &fe;
      const bool                                  is_plate;
      std::optional<CellSurvey>                   survey;

      /// The DoFs of each cell that are not condensed.
      unsigned int n_kept;
    };
  } // namespace



  template <int dim>
  Hierarchy::Hierarchy(const CellOperator<dim>                     &form,
                       const FieldBlock<dim>                       &block,
                       const PreconditionMultigrid::AdditionalData &data)
  {
    matrix =
      integrate_level(form, {form.cells, block.dofs}, block.components, defect);
    levels = CycleBuilder<dim>(form, block, data, matrix).build();
  }



  Hierarchy::~Hierarchy() = default;



  void
  Hierarchy::cycle(double *const result, const double *const source) const
  {
    levels->apply(result, source);
  }



  std::vector<types::global_dof_index>
  Hierarchy::sizes() const
  {
    return levels->sizes();
  }



  template Hierarchy::Hierarchy(const CellOperator<2> &,
                                const FieldBlock<2> &,
                                const PreconditionMultigrid::AdditionalData &);
  template Hierarchy::Hierarchy(const CellOperator<3> &,
                                const FieldBlock<3> &,
                                const PreconditionMultigrid::AdditionalData &);
} // namespace ncfe::internal
