#include "constraint_writer.h"

namespace ncfe::internal
{
  void
  ConstraintWriter::set(const DoF dof, const Terms &terms)
  {
    if (!is_free(dof))
      return;
    constraints.add_line(dof);
    for (const auto &[master, weight] : terms)
      constraints.add_entry(dof, master, weight);
  }



  bool
  ConstraintWriter::depends_on(const Terms &terms, const DoF dof) const
  {
    return std::any_of(terms.begin(), terms.end(), [&](const auto &term) {
      return term.first == dof ||
             (is_bound(term.first) &&
              depends_on(*constraints.get_constraint_entries(term.first), dof));
    });
  }



  void
  ConstraintWriter::tie(const DoF dof, const Terms &terms)
  {
    if (terms.size() == 1 && std::abs(std::abs(terms[0].second) - 1) < 1e-10)
      identify(dof, terms[0].first, std::round(terms[0].second));
    else
      equate({{dof, 1.}}, terms);
  }



  void
  ConstraintWriter::equate(const Terms &left, const Terms &right)
  {
    Sum    difference;
    double scale = 0;
    for (const Terms *side : {&left, &right})
      for (const auto &[dof, weight] : *side)
        {
          if (!constraints.can_store_line(dof))
            return;
          expand(dof, side == &left ? weight : -weight, difference);
          scale = std::max(scale, std::abs(weight));
        }

    // What is smaller is the rounding of a relation that holds already.
    double best  = 1e-8 * scale;
    DoF    pivot = numbers::invalid_dof_index;
    for (const Terms *side : {&left, &right})
      for (const auto &term : *side)
        if (const auto found = difference.weights.find(term.first);
            found != difference.weights.end())
          if (const double merit =
                std::abs(found->second) * (side == &left ? 100 : 1);
              merit > best * (1 + 1e-9))
            std::tie(best, pivot) = std::pair(merit, term.first);
    if (pivot == numbers::invalid_dof_index)
      return;

    const double factor = -1 / difference.weights[pivot];
    constraints.add_line(pivot);
    constraints.set_inhomogeneity(pivot, factor * difference.constant);
    for (const auto &[dof, weight] : difference.weights)
      if (dof != pivot && std::abs(weight) > 1e-13 * scale)
        constraints.add_entry(pivot, dof, factor * weight);
  }



  void
  ConstraintWriter::expand(const DoF dof, const double weight, Sum &sum) const
  {
    if (!is_bound(dof))
      {
        sum.weights[dof] += weight;
        return;
      }
    sum.constant += weight * constraints.get_inhomogeneity(dof);
    for (const auto &[master, share] : *constraints.get_constraint_entries(dof))
      expand(master, weight * share, sum);
  }



  /**
   * Sets a = factor * b, for a factor of 1 or -1. The larger index is
   * constrained, so that all ranks choose alike and no cycle forms.
   */
  void
  ConstraintWriter::identify(DoF a, DoF b, double factor)
  {
    if (!constraints.can_store_line(a) || !constraints.can_store_line(b))
      return;
    for (DoF *dof : {&a, &b})
      while (constraints.is_identity_constrained(*dof) ||
             (constraints.is_constrained(*dof) &&
              constraints.get_constraint_entries(*dof)->size() == 1 &&
              constraints.get_constraint_entries(*dof)->front().second == -1))
        {
          const auto [master, sign] =
            constraints.get_constraint_entries(*dof)->front();
          if (constraints.is_inhomogeneously_constrained(*dof) ||
              !constraints.can_store_line(master))
            break;
          *dof = master;
          factor *= sign;
        }

    if (!is_free(a) || (is_free(b) && b > a))
      std::swap(a, b);
    if (a != b)
      set(a, {{b, factor}});
    else if (factor != 1)
      set(a, {});
  }
} // namespace ncfe::internal
