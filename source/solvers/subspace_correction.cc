#include "subspace_correction.h"

namespace ncfe::internal
{
  namespace
  {
    double
    row_times(const SparseRows   &rows,
              const unsigned int  first,
              const unsigned int  end,
              const double *const vector)
    {
      double sum = 0;
#pragma GCC unroll 1
      for (unsigned int k = rows.starts[first], last = rows.starts[end];
           k < last;
           ++k)
        sum += rows.values[k] * vector[rows.columns[k]];
      return sum;
    }
  } // namespace



  void
  SubspaceCorrection::Level::set_matrix(const SparseRows &matrix)
  {
    const unsigned int n = matrix.size();
    halves.reserve(2 * std::size_t(n), matrix.values.size());
    inverse_diagonal.resize(n);
    residual.resize(n);
    for (unsigned int i = 0; i < n; ++i)
      {
        double diagonal = 0, excess = 0;
        matrix.for_each(i, [&](const unsigned int j, const double entry) {
          if (j < i)
            halves.add(j, entry);
          diagonal += j == i ? entry : 0;
          excess += j >= n ? std::abs(entry) : 0;
        });
        halves.end_row();

        // The sweeps converge if the diagonal exceeds the other ranks' share.
        excess = std::max(0., 1.5 * excess - diagonal);
        if (excess > 0)
          halves.add(i, -excess);
        matrix.for_each(i, [&](const unsigned int j, const double entry) {
          if (j > i)
            halves.add(j, entry);
        });
        halves.end_row();
        inverse_diagonal[i] = diagonal > 0 ? 1 / (diagonal + excess) : 0;
      }
  }



  SubspaceCorrection::SubspaceCorrection(
    SparseLevel                       subspace,
    const types::global_dof_index     largest_direct,
    const std::vector<SubspaceBasis> &given)
  {
    const double shift     = subspace.may_be_dependent ? 1e-12 : 0;
    const bool   is_direct = subspace.layout->size() <= largest_direct;
    for (SparseLevel current = std::move(subspace);;)
      {
        Level &level       = levels.emplace_back();
        level.prolongation = std::move(current.prolongation);
        level.rhs.reinit(current.layout);
        level.solution.reinit(current.layout);

        const types::global_dof_index size = current.layout->size();
        std::optional<SubspaceBasis>  coarse;
        if (!is_direct && size > 200)
          coarse.emplace(levels.size() <= given.size() ?
                           given[levels.size() - 1] :
                           coarsen_algebraically(current));
        if (!coarse || coarse->unknowns.n_global() > 0.9 * size)
          {
            coarsest = to_epetra(current.matrix, *current.layout, shift);
            factors.emplace(*coarsest);
            return;
          }
        level.set_matrix(current.matrix);
        if (coarse->unknowns.n_global() == 0)
          return;
        current =
          SparseLevel(current.matrix, *current.layout, std::move(*coarse));
      }
  }



  void
  SubspaceCorrection::add_from(const unsigned int  l,
                               double *const       solution,
                               const double *const residual) const
  {
    const Level      &level = levels[l];
    const SparseRows &P     = level.prolongation;
    level.rhs               = 0;
    double *const rhs       = level.rhs.begin();
    for (unsigned int i = 0; i < P.size(); ++i)
      P.for_each(i, [rhs, load = residual[i]](const auto j, const double w) {
        rhs[j] += w * load;
      });
    level.rhs.compress(VectorOperation::add);

    level.solution.zero_out_ghost_values();
    if (factors.has_value() && l + 1 == levels.size())
      solve_directly();
    else
      cycle(l);

    level.solution.update_ghost_values();
    for (unsigned int i = 0; i < P.size(); ++i)
      solution[i] += row_times(P, i, i + 1, level.solution.begin());
  }



  void
  SubspaceCorrection::cycle(const unsigned int l) const
  {
    const Level        &level   = levels[l];
    const unsigned int  n       = level.residual.size();
    const double *const b       = level.rhs.begin();
    const double *const inverse = level.inverse_diagonal.data();
    double *const       x       = level.solution.begin();

    // From zero, the sweep reads one half, and its residual the other.
    for (unsigned int i = 0; i < n; ++i)
      x[i] = inverse[i] * (b[i] - row_times(level.halves, 2 * i, 2 * i + 1, x));
    level.solution.update_ghost_values();
    for (unsigned int i = 0; i < n; ++i)
      level.residual[i] = -row_times(level.halves, 2 * i + 1, 2 * i + 2, x);
    level.solution.zero_out_ghost_values();

    if (l + 1 < levels.size())
      add_from(l + 1, x, level.residual.data());

    level.solution.update_ghost_values();
    for (unsigned int i = n; i-- > 0;)
      x[i] = inverse[i] * (b[i] - row_times(level.halves, 2 * i, 2 * i + 2, x));
    level.solution.zero_out_ghost_values();
  }



  void
  SubspaceCorrection::solve_directly() const
  {
    const Level &level = levels.back();
    factors.value().solve(level.solution.begin(), level.rhs.begin());
  }



  std::vector<types::global_dof_index>
  SubspaceCorrection::sizes() const
  {
    std::vector<types::global_dof_index> all;
    for (const Level &level : levels)
      all.push_back(level.rhs.size());
    return all;
  }



  double
  SubspaceCorrection::compliance() const
  {
    if (!factors)
      return 0;
    const Level &level = levels.back();
    level.rhs          = 1;
    solve_directly();
    return level.solution.linfty_norm() / level.rhs.size();
  }
} // namespace ncfe::internal
