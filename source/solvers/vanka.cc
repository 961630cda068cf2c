#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_dgq.h>

#include <ncfe/dofs/stamp.h>
#include <ncfe/fe/components.h>
#include <ncfe/fe/fe_dgp_unmapped.h>
#include <ncfe/solvers/vanka.h>

#include <deque>

#include "flow_levels.h"
#include "matrix_rows.h"
#include "vanka_level.h"
#include "vertex_subspaces.h"

namespace ncfe
{
  struct PreconditionVanka::Implementation
  {
    template <int dim>
    Implementation(const TrilinosWrappers::SparseMatrix &matrix,
                   const internal::CellOperator<dim>    &form,
                   const AdditionalData                 &data)
      : stamp(form.dof_handler)
      , n_sweeps(data.n_sweeps)
      , correction(data.correction)
    {
      stamp.watch(form.constraints);
      levels.emplace_back(form.dofs, matrix);
      if (internal::has_frame(form.dof_handler.get_fe_collection()))
        {
          const internal::VertexMesh<dim> vertices({form.cells, form.dofs});
          const auto                      coarser = vertices.coarser_levels();
          for (auto &field : vertices.null_fields(form.dof_handler.get_fe()))
            levels[0].add_subspace(std::move(field), coarser);
        }

      if (correction)
        {
          levels[0].invert_cells();
          residual.reinit(form.dof_handler.locally_owned_dofs(),
                          matrix.get_mpi_communicator());
          update = residual;
          return;
        }

      internal::FlowLevel<dim> flow(form, matrix);
      for (bool goes_on = flow.level.dofs != form.dofs || flow.coarsen();
           goes_on;)
        {
          levels.back().invert_cells();
          prolongations.push_back(std::move(flow.prolongation));
          const internal::FlowLevel<dim> present = flow;
          goes_on = flow.level.dofs->numbering.get_partitioner().size() >
                      data.coarse_size &&
                    flow.coarsen();
          levels.emplace_back(present.level.dofs, present.assemble(!goes_on));
        }
      levels.back().factorize();
    }

    void
    restrict_residual(const unsigned int number) const
    {
      const internal::VankaLevel &fine   = levels[number],
                                 &coarse = levels[number + 1];

      fine.scratch.update_ghost_values();
      coarse.rhs.zero_out_ghost_values();
      coarse.rhs = 0;
      for (unsigned int row = 0; row < prolongations[number].size(); ++row)
        prolongations[number].for_each(
          row, [&](const unsigned int column, const double weight) {
            coarse.rhs.local_element(column) +=
              weight * fine.scratch.local_element(row);
          });
      coarse.rhs.compress(VectorOperation::add);
      fine.scratch.zero_out_ghost_values();
    }

    void
    add_correction(const unsigned int number) const
    {
      const internal::VankaLevel &fine   = levels[number],
                                 &coarse = levels[number + 1];
      std::copy(coarse.solution.begin(),
                coarse.solution.end(),
                coarse.scratch.begin());
      coarse.scratch.update_ghost_values();
      for (unsigned int row = 0; row < prolongations[number].size(); ++row)
        {
          double sum = 0;
          prolongations[number].for_each(
            row, [&](const unsigned int column, const double weight) {
              sum += weight * coarse.scratch.local_element(column);
            });
          fine.scratch.local_element(row) = sum;
        }
      coarse.scratch.zero_out_ghost_values();
      fine.scratch.compress(VectorOperation::add);
      std::transform(fine.scratch.begin(),
                     fine.scratch.end(),
                     fine.solution.begin(),
                     fine.solution.begin(),
                     std::plus<>());
    }

    /**
     * By a W-cycle, since the levels are not nested.
     */
    void
    correct_on_coarser_level(const unsigned int number) const
    {
      restrict_residual(number);
      levels[number + 1].solution = 0;
      cycle(number + 1);
      if (number + 2 < levels.size())
        cycle(number + 1);
      add_correction(number);
    }

    void
    correct_as_given() const
    {
      const internal::VankaLevel &level = levels[0];
      if (level.has_subspaces())
        level.compute_residual();
      std::copy(level.scratch.begin(), level.scratch.end(), residual.begin());
      correction(update, residual);
      std::transform(update.begin(),
                     update.end(),
                     level.solution.begin(),
                     level.solution.begin(),
                     std::plus<>());
    }

    void
    cycle(const unsigned int number) const
    {
      const internal::VankaLevel &level = levels[number];
      if (!correction && number + 1 == levels.size())
        return level.solve();

      level.rhs.update_ghost_values();
      for (unsigned int sweep = 0; sweep < n_sweeps; ++sweep)
        level.smooth(sweep % 2 == 0);
      level.compute_residual();
      level.correct_in_subspaces();
      correction ? correct_as_given() : correct_on_coarser_level(number);
      for (unsigned int sweep = n_sweeps; sweep < 2 * n_sweeps; ++sweep)
        level.smooth(sweep % 2 == 0);
    }

    internal::Stamp    stamp;
    const unsigned int n_sweeps;

    const decltype(AdditionalData::correction) correction;
    mutable internal::TrilinosVector           residual, update;

    /// From the finest on.
    std::deque<internal::VankaLevel>  levels;
    std::vector<internal::SparseRows> prolongations;
  };



  PreconditionVanka::PreconditionVanka() = default;



  PreconditionVanka::~PreconditionVanka() = default;



  template <int dim>
  bool
  PreconditionVanka::supports(const FiniteElement<dim> &fe)
  {
    const auto leaves = internal::leaves_of(fe);
    if (leaves.size() != dim + 1 || !leaves[0].nonconforming ||
        !leaves[0].nonconforming->get_definition().pressure_degree)
      return false;
    for (unsigned int c = 1; c < dim; ++c)
      if (leaves[c].element->get_name() != leaves[0].element->get_name())
        return false;
    const FiniteElement<dim> *const pressure = leaves[dim].element;
    return dynamic_cast<const FE_DGPUnmapped<dim> *>(pressure) ||
           dynamic_cast<const FE_DGP<dim> *>(pressure) ||
           (dynamic_cast<const FE_DGQ<dim> *>(pressure) &&
            pressure->degree == 0);
  }



  template <int dim>
  void
  PreconditionVanka::initialize(const TrilinosWrappers::SparseMatrix &matrix,
                                const Assembler<dim>                 &assembler,
                                const AdditionalData                 &data)
  {
    implementation.reset();
    const internal::CellOperator<dim> form = assembler.cell_operator();
    AssertThrow(supports(form.dof_handler.get_fe()),
                ExcMessage("PreconditionVanka does not serve " +
                           form.dof_handler.get_fe().get_name() +
                           ". Take a velocity of this library and then its "
                           "make_pressure_element(), or use "
                           "PreconditionSaddlePoint."));
    AssertThrow(data.n_sweeps > 0,
                ExcMessage("PreconditionVanka needs at least one sweep."));
    internal::require_rows_of(form.dof_handler, matrix);
    implementation = std::make_unique<Implementation>(matrix, form, data);
  }



  void
  PreconditionVanka::apply(const ArrayView<double>       &result,
                           const ArrayView<const double> &source) const
  {
    AssertThrow(implementation,
                ExcMessage("Call initialize() on the preconditioner first."));
    implementation->stamp.require_current("PreconditionVanka",
                                          "Call initialize() again.");
    const internal::VankaLevel &finest = implementation->levels[0];
    AssertThrow(source.size() == finest.rhs.locally_owned_size() &&
                  result.size() == source.size(),
                ExcMessage("The vectors must hold the locally owned DoFs, and "
                           "no ghost entries."));
    finest.rhs.zero_out_ghost_values();
    std::copy(source.begin(), source.end(), finest.rhs.begin());
    finest.solution = 0;
    implementation->cycle(0);
    finest.solve_constrained_rows();
    std::copy(finest.solution.begin(), finest.solution.end(), result.begin());
  }



  unsigned int
  PreconditionVanka::n_levels() const
  {
    return implementation ? implementation->levels.size() : 0;
  }



#define NCFE_INSTANTIATE(dim)                                            \
  template bool PreconditionVanka::supports(const FiniteElement<dim> &); \
  template void PreconditionVanka::initialize(                           \
    const TrilinosWrappers::SparseMatrix &,                              \
    const Assembler<dim> &,                                              \
    const AdditionalData &)

  NCFE_INSTANTIATE(2);
  NCFE_INSTANTIATE(3);
#undef NCFE_INSTANTIATE
} // namespace ncfe
