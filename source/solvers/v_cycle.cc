#include "v_cycle.h"

namespace ncfe::internal
{
  template <typename Number>
  VCycle<Number>::VCycle(const Matrix      &finest,
                         const double       scale,
                         const unsigned int n_kept)
    : scale(std::is_same_v<Number, float> ? scale : 1)
    , unused_entries(finest->unused_entries)
  {
    if (n_kept < finest->dofs->dofs_per_cell)
      condensation.emplace(*finest, n_kept, this->scale);
    add_stage(condensation ? condensation->take_matrix() : finest);
  }



  template <typename Number>
  void
  VCycle<Number>::add_stage(const Matrix &matrix)
  {
    coarsest     = matrix;
    Stage &stage = stages.emplace_back();
    stage.dofs   = matrix->dofs;
    stage.dofs->numbering.reinit(stage.solution);
    stage.dofs->numbering.reinit(stage.residual);
  }



  template <typename Number>
  void
  VCycle<Number>::add_smoother(const Settings settings)
  {
    Stage &stage = stages.back();
    if constexpr (std::is_same_v<Number, float>)
      stage.matrix = std::make_shared<LevelMatrix<float>>(*coarsest, scale);
    else
      stage.matrix = coarsest;
    stage.smoother.emplace(*stage.matrix, settings);
    stage.dofs->numbering.reinit(stage.update);
  }



  template <typename Number>
  void
  VCycle<Number>::add_correction(SubspaceBasis                 basis,
                                 const types::global_dof_index largest_direct,
                                 const std::vector<SubspaceBasis> &given)
  {
    if (basis.unknowns.n_global() > 0)
      stages.back().corrections.emplace_back(
        *coarsest, std::move(basis), scale, largest_direct, given);
  }



  template <typename Number>
  void
  VCycle<Number>::add_level(const Matrix         &matrix,
                            const FamilyMatrices &families)
  {
    stages.back().transfer.emplace(*coarsest->dofs, *matrix->dofs, families);
    add_stage(matrix);
  }



  template <typename Number>
  void
  VCycle<Number>::add_exact_block(SubspaceBasis basis)
  {
    block.emplace(*coarsest,
                  std::move(basis),
                  scale,
                  numbers::invalid_dof_index);
    coarsest->dofs->numbering.reinit(of_block);
  }



  template <typename Number>
  void
  VCycle<Number>::cycle(const unsigned int s) const
  {
    const Stage           &stage = stages[s];
    GhostedVector<Number> &correction =
      stage.smoother ? stage.update : stage.solution;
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
    for (const SubspaceCorrection<Number> &subspace : stage.corrections)
      subspace.add(correction.begin(), stage.residual.begin());

    if (stage.smoother)
      stage.smoother->resume(stage.solution, stage.residual, stage.update);
  }



  template <typename Number>
  void
  VCycle<Number>::cycle_around_block() const
  {
    const Stage &top = stages[0];
    of_block         = 0;
    block.value().add(of_block.begin(), top.residual.begin());
    top.matrix->add_product(top.residual, -1, of_block);
    cycle(0);
    top.matrix->add_product(top.residual, -1, top.update);
    top.solution += of_block;
    block.value().add(top.solution.begin(), top.residual.begin());
  }



  template <typename Number>
  void
  VCycle<Number>::apply(double *const result, const double *const source) const
  {
    const Stage       &top  = stages[0];
    const unsigned int size = top.dofs->numbering.n_owned();

    // The source may be in any units, too.
    double unit = 1;
    if constexpr (std::is_same_v<Number, float>)
      {
        std::array<double, 4> largest{};
        for (unsigned int i = 0; i < size; i += 4)
          for (unsigned int k = 0; k < 4; ++k)
            largest[k] =
              std::max(largest[k], std::abs(source[std::min(i + k, size - 1)]));
        unit = Utilities::MPI::max(
          std::max({largest[0], largest[1], largest[2], largest[3], 1e-290}),
          top.residual.get_mpi_communicator());
      }

    // The result may be the source.
    std::vector<double> of_unused;
    for (const unsigned int entry : unused_entries)
      of_unused.push_back(source[entry]);
    std::transform(source,
                   source + size,
                   top.residual.begin(),
                   [factor = 1 / unit](const double r) { return factor * r; });
    if (condensation)
      condensation->eliminate(top.residual);
    block ? cycle_around_block() : cycle(0);
    if (condensation)
      condensation->substitute(top.solution, top.residual);
    std::transform(top.solution.begin(),
                   top.solution.end(),
                   result,
                   [factor = scale * unit](const double x) {
                     return factor * x;
                   });
    for (std::size_t k = 0; k < of_unused.size(); ++k)
      result[unused_entries[k]] = of_unused[k];
  }



  template <typename Number>
  std::vector<types::global_dof_index>
  VCycle<Number>::sizes() const
  {
    std::vector<types::global_dof_index> all;
    for (const SubspaceCorrection<Number> &subspace : stages.back().corrections)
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



  template <typename Number>
  double
  VCycle<Number>::condition() const
  {
    double largest = 0;
    for (const SubspaceCorrection<Number> &subspace : stages.back().corrections)
      largest = std::max(largest, subspace.compliance());
    return largest * stages[0].solution.size();
  }



  template class VCycle<float>;
  template class VCycle<double>;
} // namespace ncfe::internal
