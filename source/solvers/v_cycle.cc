#include "v_cycle.h"

namespace ncfe::internal
{
  VCycle::VCycle(const Matrix &finest, const unsigned int n_kept)
    : unused_entries(finest->unused_entries)
  {
    if (n_kept < finest->dofs->dofs_per_cell)
      condensation.emplace(*finest, n_kept);
    add_stage(condensation ? condensation->take_matrix() : finest);
  }



  void
  VCycle::add_stage(const Matrix &matrix)
  {
    coarsest     = matrix;
    Stage &stage = stages.emplace_back();
    stage.dofs   = matrix->dofs;
    stage.dofs->numbering.reinit(stage.solution);
    stage.dofs->numbering.reinit(stage.residual);
  }



  void
  VCycle::add_smoother(const Chebyshev::Settings settings)
  {
    Stage &stage = stages.back();
    stage.smoother.emplace(coarsest, settings);
    stage.dofs->numbering.reinit(stage.update);
  }



  void
  VCycle::add_correction(SubspaceBasis                     basis,
                         const types::global_dof_index     largest_direct,
                         const std::vector<SubspaceBasis> &given)
  {
    if (basis.unknowns.n_global() > 0)
      stages.back().corrections.emplace_back(
        SparseLevel(*coarsest, std::move(basis)), largest_direct, given);
  }



  void
  VCycle::add_level(const Matrix &matrix, const FamilyMatrices &families)
  {
    stages.back().transfer.emplace(*coarsest->dofs, *matrix->dofs, families);
    add_stage(matrix);
  }



  void
  VCycle::add_exact_block(SubspaceBasis basis)
  {
    block.emplace(SparseLevel(*coarsest, std::move(basis)),
                  numbers::invalid_dof_index);
    coarsest->dofs->numbering.reinit(of_block);
  }



  void
  VCycle::round_matrices(const double scale)
  {
    for (Stage &stage : stages)
      if (stage.smoother)
        stage.smoother->round_matrix(scale);
  }



  void
  VCycle::cycle(const unsigned int s) const
  {
    const Stage &stage      = stages[s];
    LevelVector &correction = stage.smoother ? stage.update : stage.solution;
    if (stage.smoother)
      stage.smoother->start(stage.solution, stage.residual, stage.update);

    if (stage.transfer)
      {
        stage.transfer->restrict(stages[s + 1].residual, stage.residual);
        cycle(s + 1);
        stage.transfer->prolongate(correction, stages[s + 1].solution);
      }
    else
      correction = 0;
    for (const SubspaceCorrection &subspace : stage.corrections)
      subspace.add(correction.begin(), stage.residual.begin());

    if (stage.smoother)
      stage.smoother->resume(stage.solution, stage.residual, stage.update);
  }



  void
  VCycle::cycle_around_block() const
  {
    const Stage &top = stages[0];
    of_block         = 0;
    block.value().add(of_block.begin(), top.residual.begin());
    top.smoother.value().subtract_product(top.residual, of_block);
    cycle(0);
    top.smoother.value().subtract_product(top.residual, top.update);
    top.solution += of_block;
    block.value().add(top.solution.begin(), top.residual.begin());
  }



  void
  VCycle::apply(double *const result, const double *const source) const
  {
    const Stage &top = stages[0];

    // The result may be the source.
    std::vector<double> of_unused;
    of_unused.reserve(unused_entries.size());
    for (const unsigned int entry : unused_entries)
      of_unused.push_back(source[entry]);
    std::copy_n(source,
                top.residual.locally_owned_size(),
                top.residual.begin());
    if (condensation)
      condensation->eliminate(top.residual);
    block ? cycle_around_block() : cycle(0);
    if (condensation)
      condensation->substitute(top.solution, top.residual);
    std::copy(top.solution.begin(), top.solution.end(), result);
    for (std::size_t k = 0; k < of_unused.size(); ++k)
      result[unused_entries[k]] = of_unused[k];
  }



  std::vector<types::global_dof_index>
  VCycle::sizes() const
  {
    std::vector<types::global_dof_index> all;
    for (const SubspaceCorrection &subspace : stages.back().corrections)
      {
        const auto own = subspace.sizes();
        all.resize(std::max(all.size(), own.size()));
        for (unsigned int l = 0; l < own.size(); ++l)
          all[l] += own[l];
      }

    // Without a smoother, the last stage is the first of those.
    if (!stages.back().smoother && !all.empty())
      all.erase(all.begin());
    std::reverse(all.begin(), all.end());
    for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage)
      all.push_back(stage->solution.size());
    return all;
  }



  double
  VCycle::compliance() const
  {
    double largest = 0;
    for (const SubspaceCorrection &subspace : stages.back().corrections)
      largest = std::max(largest, subspace.compliance());
    return largest * stages[0].solution.size();
  }
} // namespace ncfe::internal
